"""What the statements and hints of several kinds say alike."""

from __future__ import annotations

from collections.abc import Sequence

ELIMINATION = [
    "Check your equations first. Then use the first to clear its unknown from the others, and go "
    "on in the same way with the second.",
    "The last equation ends with one unknown. Solve it, and substitute back. Keep five figures "
    "until the end.",
]
WALLS = [
    "A held wall is half a cell from the centre. A fluid is half a cell and a film away, in "
    "series. Either lets in a conductance times a difference of temperature.",
    "A flux $q$ through a face of area $A$ adds $qA$ to $S_u$, and nothing to $S_P$. An insulated "
    "wall adds nothing to either.",
]
SWAPPED = "The two time levels are swapped."
POSITIVE = "That keeps ξ ≥ 0. Stability asks only that ξ ≥ −1."


def on_screen(text: str) -> str:
    """Words about typing, which `heatlib print` leaves off the paper."""
    return f'<span class="screen">{text}</span>'


def factor_and_range(example: float) -> str:
    """How to give an amplification factor, and a range such as the one up to `example`."""
    return on_screen(
        'Write the factor in the symbols `lam, phase = sp.symbols("lambda phase")`. Type the range '
        f'in quotes, in the form `"0 < lam <= {example}"`, `"always"` or `"never"`.'
    )


def how_to_type(numbers: Sequence[int], base: str = "T") -> str:
    """How to give the equations of the unknowns that have these numbers."""
    first, second, last = (f"{base}[{numbers[n]}]" for n in (0, 1, -1))
    return on_screen(
        f'With `{base} = sp.IndexedBase("{base}")`, the unknowns are `{first}` to `{last}`, as in '
        f"the drawing. Type the equations as a list, such as "
        f"`[sp.Eq(3 * {first}, {second} + 80), ...]`."
    )
