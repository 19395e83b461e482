"""Help pandoc with the TeX that MathJax shows, and that pandoc would refuse or get wrong.

`adapted` comes before pandoc, and `finished` after it.
"""

from __future__ import annotations

import re


def _braces(depth: int) -> str:
    """A pattern for a group in braces, which may hold others."""
    inner = f"|{_braces(depth - 1)}" if depth else ""
    return rf"\{{(?:\\.|[^{{}}\\]{inner})*+\}}"


GROUP = _braces(7)
STEP = rf"(?:\\.|[^{{}}\\]|{GROUP})"  # one step along, at the same depth of braces
ARGUMENT = rf"\s*(?:{GROUP}|\\[a-zA-Z]++|\w)"
ENVIRONMENT = r"\\begin\{(?P<name>\w+\*?)\}.*?\\end\{(?P=name)\}"
ARRAY = rf"\\begin\{{array\}}\s*({GROUP})"
ROWS = r"align(?:ed|at|edat)?\*?|split|gather(?:ed)?\*?|eqnarray\*?|multline\*?"
DEFINITION = re.compile(
    r"\\(?:(?:re)?newcommand|DeclareMathOperator)\*?\s*(?:\{\\\w+\}|\\\w+)\s*(?:\[[^]]*\])*\s*"
    + GROUP
)
PLAIN_DEFINITION = re.compile(r"\\def\s*(\\[a-zA-Z]+)\s*((?:#\d)*)")
DELIMITER = re.compile(r"\\(left|right)(?![a-zA-Z])\s*(\\[a-zA-Z]+|\\.|.)")
PAIRS = ["()", "[]", "||", r"\{\}", r"\|\|"]
SIGNS = {".": "", r"\{": r"\text{sign brace.l}", r"\}": r"\text{sign brace.r}"}
# Each of these is replaced by something that means the same.
REWRITES = [
    (r"\\label\s*\{[^}]*\}|\\(?:notag|nonumber|hline)\b|\\require\{\w+\}", ""),
    (r"\\(?:tiny|scriptsize|footnotesize|small|normalsize|large|Large|LARGE|huge|Huge)\b", ""),
    (r"\\textcolor\s*\{[^}]*\}", ""),
    (r"\\tag\*\s*\{([^}]*)\}", r"\\qquad\\text{\1}"),
    (r"\\tag\s*\{([^}]*)\}", r"\\qquad\\text{(\1)}"),
    (rf"\\(rm|bf|it|cal|sf|tt)(?![a-zA-Z])((?:(?!&|\\\\|\\end|\\right){STEP})*)", r"\\math\1{\2}"),
    (rf"(?:^|(?<=\{{))({STEP}*?)\\over(?![a-zA-Z])({STEP}*)", r"\\frac{\1}{\2}"),
    (r"(\d+)\{,\}(\d+)", r"\\text{\1,\2}"),  # a decimal comma
    (r"\\hspace\*?\{\s*(\d*)(\d)\s*mm\s*\}", r"\\hspace{0\1.\2cm}"),
    (ARRAY, r"\\begin{matrix}"),
    (r"\\end\{array\}", r"\\end{matrix}"),
]


def _call(function: str, tex: str) -> str:
    r"""TeX that ends as a call of a Typst function. It passes through pandoc as a \cancel."""
    return rf"{{\cancel{{\text{{call {function}}}{tex}}}}}"


def adapted(tex: str, definitions: list[str]) -> str:
    """A formula for pandoc, or "" if it only defines macros. These are added to `definitions`."""
    tex = re.sub(r"(\\.)|%[^\n]*", r"\1", tex)  # comments
    tex = PLAIN_DEFINITION.sub(lambda d: rf"\newcommand{{{d[1]}}}[{d[2].count('#')}]", tex)
    definitions += map(_rewritten, DEFINITION.findall(tex))
    tex = DEFINITION.sub("", tex)
    tex = re.sub(r"\\(?:begin|end)\{equation\*?\}|^\s*\\displaystyle\b", "", tex)
    if not tex.strip():
        return ""
    tex = _rewritten(tex)
    if r"\\" in re.sub(f"{ENVIRONMENT}|{GROUP}", "", tex, flags=re.DOTALL):
        tex = rf"\begin{{gathered}}{tex}\end{{gathered}}"
    return "".join(definitions) + tex


def _rewritten(tex: str) -> str:
    for pattern, replacement in REWRITES:
        tex = re.sub(pattern, replacement, tex, flags=re.DOTALL)
    return _fractions(_unpaired(_blocks(tex)))


def _blocks(tex: str) -> str:
    """Space the columns of each environment, and keep its rows apart from what stands beside it."""

    def block(found: re.Match[str]) -> str:
        name = found["name"]
        begin, end = rf"\begin{{{name}}}", rf"\end{{{name}}}"
        rows = _blocks(found[0].removeprefix(begin).removesuffix(end))
        if name == "cases" and "&" not in rows:  # Pandoc would let the rows out of the brace.
            rows = re.sub(r"\\\\(?=\s*\S)", r"& \\\\", rows.strip().removesuffix(r"\\")) + "&"
        if name.startswith("align") or name == "cases":
            rows = _with_gaps(rows, every=1 if name == "cases" else 2)
        if name in ("matrix", "smallmatrix"):  # Only one with brackets keeps its columns.
            return _call("bare", rf"\begin{{bmatrix}}{rows}\end{{bmatrix}}")
        is_alone = found[0] == tex.strip()
        if re.fullmatch(ROWS, name) and not is_alone:
            return _call("stacked", begin + rows + end)
        return begin + rows + end

    return re.sub(ENVIRONMENT, block, tex, flags=re.DOTALL)


def _with_gaps(rows: str, every: int) -> str:
    """Rows with the gap that TeX leaves after each column, or each pair of columns."""
    column = 0

    def spaced(token: re.Match[str]) -> str:
        nonlocal column
        if token[0] == r"\\":
            column = 0
        elif token[0] == "&":
            column += 1
            return "&" if column % every else r"\quad &"
        return token[0]

    return re.sub(rf"{ENVIRONMENT}|\\.|&", spaced, rows, flags=re.DOTALL)


def _unpaired(tex: str) -> str:
    r"""Make unlike delimiters grow, as in `\left\{ ... \right.` or `\left[ ... \right[`."""
    opened = []
    for right in DELIMITER.finditer(tex):
        if right[1] == "left":
            opened.append(right)
        elif opened and (left := opened.pop())[2] + right[2] not in PAIRS:
            before, after = (SIGNS.get(side[2], side[2]) for side in (left, right))
            grown = _call("lr", f"{before} {{{tex[left.end() : right.start()]}}} {after}")
            return _unpaired(tex[: left.start()] + grown + tex[right.end() :])
    return tex


def _fractions(tex: str) -> str:
    r"""Keep \tfrac small, and put an exponent on the whole of a fraction or a power."""
    for command, function in [("tfrac", "inline"), ("dfrac", "display")]:
        pattern = re.compile(rf"\\{command}({ARGUMENT}{ARGUMENT})", re.DOTALL)
        while found := pattern.search(tex):
            sized = _call(function, rf"\frac{found[1]}")
            tex = tex[: found.start()] + sized + tex[found.end() :]

    def grouped(found: re.Match[str]) -> str:
        return _call("grouped", found[0]) if re.search(r"\\frac|\^", found[0]) else found[0]

    base = rf"(?:\\frac{ARGUMENT}{ARGUMENT}|(?<![a-zA-Z}}_^]){GROUP})(?=\s*[_^'])"
    return re.sub(base, grouped, tex, flags=re.DOTALL)


def can_wrap(source: str) -> bool:
    """Whether this is one line of short terms, which may be broken between them."""
    if re.search(r"\\begin|\\boxed|\\\\", source):
        return False
    unbreakable = re.compile(rf"\\left.*?\\right|{GROUP}", re.DOTALL)
    outline = unbreakable.sub(lambda group: "x" * len(group[0]), source)
    return max(map(len, re.split(r"[-+=]", outline))) < 90


def finished(typst: str, source: str) -> str:
    """Pandoc's Typst for the formula `source`, as it is to be printed."""
    typst = re.sub(r'cancel\(upright\("call (\w+)"\) ?', r"\1(", typst)
    typst = re.sub(r'upright\("sign (brace\.[lr])"\)', r"\1", typst)
    typst = typst.replace('bare(mat(delim: "["', "grouped(mat(delim: #none")
    typst = re.sub(r"(?<=[^\\$]) (?=\\\|)|(?<=\\\|) (?!\$)", "", typst)  # spaces round a bar
    typst = re.sub(r"#scale\(x: (\d+%), y: \1\)\[(\\.)\]", r"stretch(\2, size: #\1)", typst)
    # Pandoc rounds the spaces \; and \! down to whole ems.
    typst = typst.replace("#h(0em)", "thick").replace("#h(-1em)", "#h(-0.17em)")
    typst = typst.replace("#box(stroke: black, inset: 3pt,", "#box(stroke: 0.5pt, inset: 0.4em,")
    return _with_rules(typst, source)


def _with_rules(typst: str, source: str) -> str:
    """Put back the rules and the alignment of an array."""
    array = re.search(rf"{ARRAY}(.*)\\end\{{array\}}", source, re.DOTALL)
    if not array or typst.count("mat(") != 1:
        return typst
    columns, rows = re.sub(r"[^lcr|]", "", array[1]).strip("|"), array[2].split(r"\\")
    upright = [n - columns.count("|", 0, n) for n, letter in enumerate(columns) if letter == "|"]
    level = [n for n, row in enumerate(rows) if n and re.search(r"\\hline\s*\S", row)]
    vline, hline = ("".join(f"{n}," for n in places) for places in (upright, level))
    side = {"l": "left", "r": "right", "c": "center"}[max("clr", key=columns.count)]
    rules = f"#(vline: ({vline}), hline: ({hline}), stroke: 0.4pt)"
    return typst.replace("mat(", f"mat(align: #{side}, augment: {rules}, ")
