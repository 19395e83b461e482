import pytest

from heatlib.exercises import check


@pytest.fixture
def holds():
    """`holds(id, right, wrongs)` holds a key against answers that were found without it.

    `right` has every part. Each of `wrongs` is (the parts to change, a phrase of the feedback).
    """

    def holds(name, right, wrongs):
        result = check(name, **right)
        assert result.complete, result
        assert wrongs, f"{name} needs a wrong answer"
        for changes, phrase in wrongs:
            result = check(name, **right | changes)
            assert "not right yet" in repr(result) and not result.passed, changes
            assert phrase and phrase in repr(result), result

    return holds
