"""`heatlib print`, judged by reading its PDFs back with pypdf."""

import base64
import io
import json
import re
import shutil
import socket
import unicodedata
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image
from pypdf import PdfReader, PdfWriter

from heatlib.cli import main
from heatlib.coursework._printing import cells, formulas, pandoc, sheet
from heatlib.coursework._printing.document import typeset
from heatlib.coursework._printing.parts import Part, Piece
from heatlib.exercises import practice

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
MARGIN = 2 / 2.54 * 72


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(capsys):
    def run(*arguments):
        status = main(["print", *map(str, arguments)])
        out, err = capsys.readouterr()
        return status, out.splitlines(), err

    return run


@pytest.fixture
def printed(run):
    """Print these cells, and give the PDF and the warnings."""

    def printed(*given):
        made = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in given]
        nbformat.write(new_notebook(cells=made), "own.ipynb")
        status, paths, err = run("own.ipynb")
        assert (status, paths) == (0, ["own.pdf"]), err
        return PdfReader("own.pdf"), err

    return printed


def plain(text):
    """With letters for the italics of formulas, and single spaces."""
    return " ".join(unicodedata.normalize("NFKC", text).replace("\u200b", "").split())


def text_of(pdf):
    pdf = pdf if isinstance(pdf, PdfReader) else PdfReader(pdf)
    return plain(" ".join(page.extract_text() for page in pdf.pages))


def placed(pdf):
    """Each run of text, with the place at which it starts. The height is from the bottom."""
    found = []

    def visit(text, outer, inner, font, size):
        x = inner[4] * outer[0] + inner[5] * outer[2] + outer[4]
        y = inner[4] * outer[1] + inner[5] * outer[3] + outer[5]
        if plain(text):
            found.append((plain(text), x, y))

    for page in pdf.pages:
        page.extract_text(visitor_text=visit)
    return found


def where(pdf, word):
    (place,) = [(x, y) for text, x, y in placed(pdf) if word in text]
    return place


def pictures_in(pdf):
    return [found.image.convert("RGB") for page in pdf.pages for found in page.images]


def png(colour, size=(120, 60), **options):
    data = io.BytesIO()
    Image.new("RGB", size, colour).save(data, "PNG", **options)
    return base64.b64encode(data.getvalue()).decode()


def showing(data, source="", **metadata):
    return new_code_cell(source, outputs=[new_output("display_data", data)], metadata=metadata)


def read(name):
    return nbformat.read(NOTEBOOKS / name, as_version=4)


# ---- Sheets


def test_a_sheet_has_its_statements_drawings_and_points_and_no_code(run):
    assert run("06") == (0, ["06_heat_1d-sheet.pdf"], "")
    pdf = PdfReader("06_heat_1d-sheet.pdf")
    text = text_of(pdf)
    assert text.startswith("06 · The heat equation in one dimension: exercises Name 4 exercises")
    assert re.search(r"3-32 · From the equation to the matrix ✍ ?1 point A thin bar obeys", text)
    assert "A metal bar, 8 cm long" in text and "125.36 126.53 127.10" in text
    for absent in ["import", "sp.", "check", "hint", "In words", "In code", "as_matrices", "T["]:
        assert absent not in text
    drawings = [NOTEBOOKS / f"figures/exercises/{n}.png" for n in ("3-32", "L06-1", "L06-3")]
    assert [p.tobytes() for p in pictures_in(pdf)] == [
        Image.open(path).convert("RGB").tobytes() for path in drawings
    ]
    for number, page in enumerate(pdf.pages, start=1):
        assert f"Page {number} of {len(pdf.pages)}" in plain(page.extract_text())
        assert not page.get("/Annots")


def test_points_and_shared_conventions_are_printed_but_not_how_to_type(run):
    run("exercises/15")
    text = text_of("15_convection_diffusion-sheet.pdf")
    assert "6 exercises, 10 points" in text and re.search(r"central scheme ✍ ?3 points", text)
    assert "The cells are numbered from the left." in text
    assert "phi_1" not in text and ".diff(" not in text


@pytest.mark.parametrize("stripped", [False, True])
def test_nothing_that_a_student_typed_is_printed(run, stripped):
    notebook = read("exercises/02_classification.ipynb")
    notebook.cells[0].source += "\n\n<!-- heatlib: SECRET -->"
    for cell in notebook.cells:
        if cell.id.startswith(("answer-", "words-")):
            cell.source = "SECRET"
        if cell.cell_type == "code":
            cell.outputs = [new_output("stream", text="SECRET")]
    statement = next(cell for cell in notebook.cells if cell.id == "statement-1-01")
    notebook.cells.insert(1, new_markdown_cell("SECRET copy", metadata=statement.metadata))
    notebook.cells.append(new_markdown_cell("SECRET copy", metadata=statement.metadata))
    notebook.cells.append(new_markdown_cell("SECRET"))
    for cell in [notebook, *notebook.cells] * stripped:
        cell.metadata = {}
    nbformat.write(notebook, "mine.ipynb")
    assert run("mine.ipynb") == (0, ["mine-sheet.pdf"], "")
    text = text_of("mine-sheet.pdf")
    assert "SECRET" not in text
    assert text.index("a subscript is") < text.index("Types that") < text.index("Four discrim")


def test_data_that_stand_only_in_code_are_reported(run):
    notebook = read("exercises/02_classification.ipynb")
    notebook.cells[2].source += "\nk, known = 45.5, 16"  # The sheet has a 16.
    nbformat.write(notebook, "mine.ipynb")
    assert "cell 3: code is not printed, and only this cell has 45.5." in run("mine.ipynb")[2]


def test_practice_does_not_say_how_to_type():
    statements = [practice(kind, 1).statement for kind in ("rod matrix", "stability")]
    made = [new_markdown_cell(text, id=f"statement-{n}") for n, text in enumerate(statements)]
    notebook = new_notebook(cells=[new_markdown_cell("# Quiz", id="title"), *made])
    text = text_of(io.BytesIO(typeset([sheet.questions(notebook, "quiz", None)], "", "a4")))
    assert "with a ghost node" in text and "amplification factor" in text
    assert "sp." not in text and "Type the" not in text


# ---- Lessons, and other notebooks


def test_a_lesson_has_its_prose_code_outputs_and_every_picture(run):
    assert run("lessons/13", "--paper", "letter") == (0, ["13_fvm_1d.pdf"], "")
    pdf, lesson = PdfReader("13_fvm_1d.pdf"), read("13_fvm_1d.ipynb")
    text = text_of(pdf)
    assert tuple(pdf.pages[0].mediabox)[2:] == (612, 792)
    for present in ["The wall of a kiln", "def solve_table(table):", "T = [140. 220. 300. 380."]:
        assert present in text
    assert "Answer Only that of cell 5." in text
    outputs = [output for cell in lesson.cells for output in cell.get("outputs", [])]
    drawn = sum("image/png" in output.get("data", {}) for output in outputs)
    assert len(pictures_in(pdf)) == drawn + json.dumps(lesson).count("](figures/")
    assert not any(page.get("/Annots") for page in pdf.pages)


def test_the_projects_briefs_are_known_by_name(run):
    assert run("project/briefs") == (0, ["briefs.pdf"], "")
    assert "A heated floor" in text_of(PdfReader("briefs.pdf"))


def test_every_formula_of_the_workbook_is_typeset_without_a_complaint():
    """All in one document, which is much quicker than printing each notebook."""
    paths = [*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("solutions/*.ipynb")]
    paths += NOTEBOOKS.glob("project/*.ipynb")
    parts = [cells.whole(nbformat.read(path, as_version=4), path.name) for path in paths]
    texts = [piece.text for part in parts for piece in part.pieces if piece.kind == "markdown"]
    taken = [formulas.take_out(text, []) for text in texts]
    assert not [rest for rest, _ in taken if "$" in rest]
    sources = sorted({formula.source for _, found in taken for formula in found})
    assert len(paths) == 42 and len(sources) > 2000
    groups = [" ".join(sources[n : n + 50]) for n in range(0, len(sources), 50)]
    parts.append(Part("all", "", [Piece("markdown", group, 1) for group in groups]))
    typeset(parts[-1:], "", "a4")
    assert [complaint for part in parts for complaint in part.complaints] == []


def test_no_sheet_loses_data_or_speaks_of_sympy():
    paths = list(NOTEBOOKS.glob("exercises/*.ipynb"))
    parts = [sheet.questions(nbformat.read(p, as_version=4), p.name, p.parent) for p in paths]
    assert len(parts) == 18 and not any(part.complaints for part in parts)
    texts = [piece.text for part in parts for piece in part.pieces]
    prose, _ = pandoc.convert([formulas.take_out(text, [])[0] for text in texts], [])
    about_typing = r"`sp\.|as_matrices|solve_equations|[Ii]n code|`check`|`T\[n"
    assert re.findall(about_typing, " ".join(found.typst for found in prose.values())) == []


def test_outputs_are_printed_and_nothing_is_run(printed):
    stream = [new_output("stream", text=text) for text in ("\x1b[31m10%\r", "100% do", "ne\n")]
    film = png(
        "red",
        save_all=True,
        append_images=[Image.new("RGB", (120, 60), c) for c in "blue lime".split()],
    )
    pdf, warnings = printed(
        new_code_cell("open('ran', 'w')", outputs=stream),
        new_code_cell("1 / 0", outputs=[new_output("error", ename="Oops", evalue="by zero")]),
        showing({"text/markdown": "**Right**", "text/plain": "unwanted"}),
        showing({"text/latex": r"$\displaystyle \alpha$", "text/plain": "unwanted"}),
        showing(
            {
                "text/html": "<table>\n\n    <tr><td>steel</td></tr></table>",
                "text/plain": "unwanted",
            }
        ),
        showing({"image/png": film, "text/plain": "unwanted"}, "unwanted()", tags=["hide-input"]),
    )
    assert text_of(pdf) == (
        "open('ran', 'w') 100% done 1 / 0 Oops: by zero Right α steel "
        "One frame of an animation Page 1 of 1"
    )
    assert [picture.getpixel((0, 0)) for picture in pictures_in(pdf)] == [(0, 0, 255)]
    assert warnings == "" and not Path("ran").exists()


def test_a_lecturers_markdown_prints_as_jupyterlab_shows_it(printed):
    Image.new("RGB", (90, 70), "red").save("ma photo.jpg")
    Path("a.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="40">'
        '<text y="20">Chaud</text></svg>'
    )
    pdf, warnings = printed(
        "```\nnever $closed$",
        r"L'été à 20 °C coûte \$5, `$x$` #a @b c//d <b>gras</b> <!-- caché --> ✓ ✗ محمد",
        r"$\newcommand{\half}{\frac{7}{8}}$ Soit $ \beta $ et ${\rm d}\gamma = 1{,}5$",
        "\\begin{align}\n\\omega &= \\half \\tag{4}\n\\end{align}",
        '<center><img src="ma photo.jpg" width="100"></center>\n\n![](a.svg)',
        new_markdown_cell(
            "![](attachment:p.png)", attachments={"p.png": {"image/png": png("red")}}
        ),
        "<details><summary>Réponse</summary>\n\nOui\n\n</details>\n\n[site](https://example.org)",
    )
    text = text_of(pdf)
    assert warnings == ""
    assert text.startswith("never $closed$ L'été à 20 °C coûte $5, $x$ #a @b c//d gras ✓ ✗")
    assert re.search(r"Soit ?β ?et ?d ?γ ?= ?1,5 ?ω ?= ?7 ?8 ?\(4\) Chaud Réponse Oui", text)
    assert set("محمد") <= set(text) and "caché" not in text
    assert sorted(picture.size for picture in pictures_in(pdf)) == [(90, 70), (120, 60)]
    assert where(pdf, "Oui")[0] > where(pdf, "site")[0] + 5
    assert [link["/A"]["/URI"] for link in pdf.pages[0]["/Annots"]] == ["https://example.org"]


def test_formulas_that_pandoc_alone_would_garble(printed):
    pdf, _ = printed(
        r"$$\frac{\text{top}}{\text{under}}^{\text{power}}$$",
        r"$$\left\{\begin{aligned} &\text{one} \\ &\text{two} \end{aligned}\right. \text{beside}$$",
        r"$$\begin{array}{l|l} \text{NW} & 1 \\ \hline 2 & \text{SE} \end{array}$$",
        r"$$7\;\;8 \hspace{12mm} 9$$",
    )
    assert "7 8 9" in text_of(pdf)
    assert where(pdf, "power")[1] > where(pdf, "top")[1]
    assert where(pdf, "one")[1] > where(pdf, "beside")[1] > where(pdf, "two")[1]
    (west, north), (east, south) = where(pdf, "NW"), where(pdf, "SE")
    assert east > west + 25 and north > south + 10  # NW is 19.6 pt wide.


def test_nothing_runs_off_the_page(printed):
    matrix = r"\begin{bmatrix}" + "1000 &" * 30 + r"\\" + "0 &" * 30 + r"\text{END}\end{bmatrix}"
    table = "|heading" * 25 + "|\n" + "|-" * 25 + "|\n" + "|123" * 24 + "|**END**|"
    pdf, _ = printed(
        f"$${matrix}$$",
        f"${matrix}$",
        "$$" + "x + " * 200 + r"\text{END}$$",
        table,
        "w" * 300 + "**END**",
        new_code_cell(f"x = {'y' * 300}  # END"),
        showing({"text/plain": "9" * 400 + "✓END"}),
    )
    assert text_of(pdf).count("END") == 7
    width = float(pdf.pages[0].mediabox.width)
    assert width == pytest.approx(210 / 25.4 * 72, abs=0.1)
    assert all(MARGIN - 1 < x < width - MARGIN for _, x, _ in placed(pdf))
    assert max(len(word) for text, _, _ in placed(pdf) for word in text.split()) < 110


def test_what_cannot_be_printed_is_reported_with_its_cell(printed):
    Path("broken.png").write_text("no picture")
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"http://127.0.0.1:{server.getsockname()[1]}/a.png"
        pdf, warnings = printed(
            "Fine: $x$",
            r"$\nosuch{x}$",
            f"![]({address})",
            f'<iframe src="{address}"></iframe>',
            "![](absent.png)",
            "![](broken.png)",
            showing({"text/html": "<script>draw()</script>"}),
            "\U0001e900\U00016fe4\U00018b00",  # scripts that hardly any font has
        )
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    found = dict(re.findall(r"own.ipynb, cell (\d): (.*)", warnings))
    assert "1" not in found and r"$\nosuch{x}$ cannot be typeset" in found["2"]
    assert "not fetched" in found["3"] and "needs a browser" in found["4"]
    assert "is missing" in found["5"] and "cannot be read" in found["6"]
    assert "needs a browser" in found["7"]
    assert ("8" in found) == (b"\x00\x00" in shown_glyphs(pdf))
    assert r"$\nosuch{x}$" in text_of(pdf) and "Picture: absent.png" in text_of(pdf)


def shown_glyphs(pdf):
    """The two-byte numbers of the glyphs on the first page. Glyph 0 is the empty box."""
    operations = pdf.pages[0].get_contents().operations
    shown = [args[0] if op == b"TJ" else args for args, op in operations if op in (b"TJ", b"Tj")]
    strings = [s.original_bytes for items in shown for s in items if hasattr(s, "original_bytes")]
    return {string[n : n + 2] for string in strings for n in range(0, len(string), 2)}


# ---- Names and files


def test_a_lesson_its_sheet_and_its_solutions_have_different_names(run):
    for folder in (".", "exercises", "solutions"):
        Path("w", folder).mkdir(parents=True, exist_ok=True)
        nbformat.write(new_notebook(cells=[new_markdown_cell(folder)]), f"w/{folder}/02.ipynb")
    shutil.copy(NOTEBOOKS / "exercises/02_classification.ipynb", "w/exercises/02.ipynb")
    paths = run("w/02.ipynb", "w/exercises/02.ipynb", "w/solutions/02.ipynb", "-o", "a/b")[1]
    assert list(map(Path, paths)) == [
        Path("a/b", name) for name in ("02.pdf", "02-sheet.pdf", "02-solutions.pdf")
    ]
    assert set(Path("a/b").iterdir()) == set(map(Path, paths))


def test_a_solution_by_its_short_name_keeps_what_is_said_of_code(run):
    assert run("solutions/2", "-o", "key.pdf") == (0, ["key.pdf"], "")
    text = text_of("key.pdf")
    assert "02 · Classification: solutions" in text and 'is typed as "x = 5"' in text


def test_only_an_untouched_pdf_of_ours_is_replaced(printed, run):
    printed("first")
    assert "second" in text_of(printed("second")[0])
    annotated = PdfWriter("own.pdf", incremental=True)
    annotated.add_blank_page()
    for content in (annotated.write(io.BytesIO())[1].getvalue(), b"someone's own"):
        Path("own.pdf").write_bytes(content)
        status, paths, err = run("02", "own.ipynb")
        assert (status, paths) == (1, []) and "own.pdf exists" in err and "--output" in err
        assert Path("own.pdf").read_bytes() == content
        assert sorted(path.name for path in Path().iterdir()) == ["own.ipynb", "own.pdf"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["02", "99"], "'99' is not known"),
        (["mine/02_classification.ipynb"], "is not known"),
        (["exercises/A"], "lessons/A"),
        (["02", "a/notes.txt"], "not a notebook"),
        (["02", "a"], "assignment"),
        (["02", "03", "-o", "both.pdf"], "Give --output a folder"),
        (["02", "-o", "a/notes.txt"], "is a file"),
        (["a/n.ipynb", "b/n.ipynb"], "Two PDFs would both be n.pdf"),
        (["02", "b/n.ipynb", "-o", "new"], "n.ipynb, cell 2 cannot be typeset"),
    ],
)
def test_bad_input_is_explained_and_nothing_is_written(run, arguments, message):
    broken = {"image/svg+xml": '<svg xmlns="http://www.w3.org/2000/svg" width="0" height="0"/>'}
    for folder in "ab":
        Path(folder).mkdir()
        notebook = new_notebook(cells=[new_markdown_cell("Fine"), showing(broken)])
        nbformat.write(notebook, f"{folder}/n.ipynb")
    Path("a/notes.txt").write_text("notes")
    before = set(Path().rglob("*"))
    status, paths, err = run(*arguments)
    assert (status, paths) == (1, []) and message in err
    assert set(Path().rglob("*")) == before


def test_without_the_extra_it_says_what_to_install(run, monkeypatch):
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    status, _, err = run("06")
    assert status == 1 and 'pip install ".[print]"' in err


# ---- Assignments


def test_each_handout_starts_on_a_front_and_has_its_name_on_every_page():
    lengths = {"Amina": 1, "Benoît": 2, "Chloé": 3, "Dan": 1}
    parts = [
        Part(name, "quiz", [Piece("code", "x\n" * (70 * pages - 35), 1)], student=name)
        for name, pages in lengths.items()
    ]
    pdf = PdfReader(io.BytesIO(typeset(parts, "quiz", "a4", two_sided=True)))
    texts = [plain(page.extract_text()) for page in pdf.pages]
    owners = [[name for name in lengths if name in text] for text in texts]
    assert owners == [["Amina"]] * 2 + [["Benoît"]] * 2 + [["Chloé"]] * 4 + [["Dan"]]
    numbers = ["".join(re.findall(r"Page (\d of \d)", text)) for text in texts]
    assert numbers == ["1 of 1", "", "1 of 2", "2 of 2", "1 of 3", "2 of 3", "3 of 3", "", "1 of 1"]


def test_an_assignment_gives_its_handouts_and_a_separate_key(run, capsys):
    students = ["Zoé Martin", "Amina Saidi"]
    Path("class.txt").write_text("\n".join(students), encoding="utf-8")
    assert main(["release", "quiz", "1-02", "finite-volume-table", "--students", "class.txt"]) == 0
    capsys.readouterr()
    status, paths, warnings = run("quiz")
    assert (status, warnings) == (0, "")
    assert list(map(Path, paths)) == [Path("quiz/print/handouts.pdf"), Path("quiz/print/key.pdf")]
    handouts, key = map(PdfReader, paths)
    fronts = [plain(page.extract_text()) for page in handouts.pages[::2]]
    common, *own_keys = text_of(key).split("quiz: key for ")
    assert "Four discriminants" in common and "Solution" in common
    for student, front in zip(students, fronts, strict=True):
        assert student in front and "Four discriminants" in front and "2 exercises" in front
        own_key = " ".join(text for text in own_keys if text.startswith(student))
        statement = practice("finite-volume table", f"quiz {student}").statement
        for number in re.findall(r"\d+(?:\.\d+)?", statement):
            assert number in front and number in own_key
        assert "Solution" in own_key
    for absent in ["Solution", "Name", "heatlib", "practice("]:
        assert absent not in text_of(handouts)
    assert len(pictures_in(handouts)) == 2


def test_cases_with_one_column_stay_in_their_brace_and_a_last_table_keeps_its_last_row(printed):
    cases = r"$$\begin{cases} \text{upper} \\ \text{lower} \end{cases}$$"
    pdf, warnings = printed(cases, "| a | b |\n|---|---|\n| 3 | 4 |")
    (_, first, _), (_, second, _) = (
        next(run for run in placed(pdf) if row in run[0]) for row in ("upper", "lower")
    )
    assert first == pytest.approx(second) and "|" not in text_of(pdf) and not warnings
