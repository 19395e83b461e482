"""`check`, `hint` and `draw`, as a student meets them."""

import matplotlib.pyplot as plt
import pytest

from heatlib import Dirichlet, Problem
from heatlib.exercises import CheckFailed, Exercise, check, draw, hint, outline
from heatlib.exercises._kinds import Numbers

RIGHT = {"alpha": [1.20e-5, 5e-7, 1.75e-7], "quickest": "cork", "t_c": 324}


@pytest.mark.parametrize("blank", [..., None, [1, ..., 3]])
def test_a_blank_is_not_answered_yet(blank):
    result = check("L01-1", **dict.fromkeys(RIGHT, blank))
    assert repr(result) == "Exercise L01-1: not answered yet." and not result.passed
    result = check("L01-1", t_c=324, alpha=blank)
    assert "right so far" in repr(result) and not result.passed


def test_any_subset_may_be_given():
    result = check("l01-1", t_c=324)
    assert result.passed and result and not result.complete
    assert "Still to check: alpha, quickest." in repr(result)
    assert not check("L01-1").passed


def test_feedback_keeps_the_answer_back():
    assert "32" not in repr(check("L01-1", t_c=300))


def test_an_unknown_id_or_part():
    with pytest.raises(ValueError, match="'2-99' is not known. Did you mean"):
        check("2-99", T=1)
    with pytest.raises(TypeError, match="in quotes"):
        check(3 - 20)
    with pytest.raises(TypeError, match="no part 'T_c'. Its parts are: alpha, quickest, t_c"):
        check("L01-1", T_c=...)


@pytest.mark.parametrize("switch", [("HEATLIB_STRICT", "1"), ("NBGRADER_EXECUTION", "autograde")])
def test_a_strict_check_wants_every_part_right(switch, monkeypatch):
    monkeypatch.setenv(*switch)
    assert check("L01-1", **RIGHT).complete
    for answers in (RIGHT | {"t_c": 1}, RIGHT | {"t_c": ...}, {"t_c": 324}, {}):
        with pytest.raises(CheckFailed, match="t_c"):
            check("L01-1", **answers)


def test_an_exercise_of_ones_own_is_lazy_and_gives_hints_one_at_a_time():
    calls = []
    own = Exercise("own", lambda: calls.append(1) or [Numbers("T", 5)], hints=["One.", "Two."])
    said = [repr(hint(own)) for _ in range(3)]
    assert said == ["Hint 1 of 2: One.", "Hint 2 of 2: Two.", "Hint 1 of 2: One."] and not calls
    assert check(own, T=5).passed and not own.check(T=6).passed and calls == [1]
    with pytest.raises(ValueError, match="has 2 hints"):
        hint(own, 3)


def test_draw():
    ax = plt.subplots()[1]
    draw("2-03", ax)
    assert sorted(text.get_text() for text in ax.texts) == [*["T = 0"] * 3, "T = 2", "∇²T = 0"]
    with pytest.raises(ValueError, match="no drawing"):
        draw("1-01")


def test_an_outline_may_have_data_that_vary():
    rod = Problem(1, conductivity=lambda T: 1 + T, left=Dirichlet(lambda t: t), right=Dirichlet(0))
    assert {"T = f(t)", "k(T)"} <= {text.get_text() for text in outline(rod, "k(T)")(None).texts}


def test_hints_for_one_part():
    hints = {"a": ["First a.", "Both."], "a b": ["Both."], "c": ["Only c."]}
    key = [Numbers(name, 1) for name in "abc"]
    own = Exercise("own", lambda: key, hints=hints, aliases={"old": "c"})
    assert own.hints == ["First a.", "Both.", "Only c."]
    assert [repr(hint(own, "a")) for _ in range(3)] == [
        "Hint 1 of 2 for a: First a.",
        "Hint 2 of 2 for a: Both.",
        "Hint 1 of 2 for a: First a.",
    ]
    assert "Only c." in repr(hint(own, "old")) and "Only c." in repr(hint(own, number=3))
    assert repr(own.check(a=1, c=2)).endswith('run hint("own", "c").')
    with pytest.raises(TypeError, match="no part 'd'"):
        hint(own, "d")
    with pytest.raises(ValueError, match="hints or aliases for d"):
        Exercise("own", lambda: key, hints={"d": ["None."]}).check(a=1)


def test_a_renamed_part_answers_to_both_names():
    own = Exercise("own", lambda: [Numbers("new", 5)], aliases={"old": "new"})
    assert own.check(old=5).complete and own.check(new=5, old=...).complete
    assert list(own.check(old=6).feedback) == ["old"]
    with pytest.raises(TypeError, match="given twice"):
        own.check(old=5, new=6)
