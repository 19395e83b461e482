"""The loop that all the iterative methods share: when to stop, and when to give up."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg.blas import dnrm2 as norm

from .._checks import count, number
from .._progress import progress
from ..errors import ConvergenceError
from ._matrix import vector

MOST_ITERATIONS = 1_000_000

Correction = Callable[[np.ndarray], np.ndarray]  # r -> M⁻¹r, where M is an easy stand-in for A
Iterates = Iterator[tuple[np.ndarray, np.ndarray]]  # each x with its residual, the guess first
Method = Callable[[np.ndarray, np.ndarray], Iterates]  # called with b and the guess


@dataclass(frozen=True, repr=False, eq=False)
class IterationResult:
    """The last iterate `x`, and `residuals`: ‖D⁻¹(b − A·x)‖ / ‖D⁻¹b‖ from the guess on.

    When b is zero, the residuals are relative to the first.

    >>> IterationResult(np.zeros(3), np.array([1, 0.1, 0.01]))
    IterationResult(3 unknowns, 2 iterations)
    """

    x: np.ndarray
    residuals: np.ndarray

    @property
    def iterations(self) -> int:
        """The number of sweeps, steps or cycles taken."""
        return len(self.residuals) - 1

    def __repr__(self) -> str:
        return f"IterationResult({len(self.x)} unknowns, {self.iterations} iterations)"


def stationary(A: sparse.csr_array, *corrections: Correction) -> Method:
    """The method x ← x + M⁻¹(b − A·x). One iteration applies each correction in turn."""

    def iterates(b: np.ndarray, x: np.ndarray) -> Iterates:
        r = b - A @ x
        while True:
            yield x, r
            for correction in corrections:
                x = x + correction(r)
                r = b - A @ x

    return iterates


def iterate(
    name: str, method: Method, b: np.ndarray, guess: Any, tol: Any, limit: Any, patience: int = 0
) -> IterationResult:
    """Run `method` on a system of unit diagonal. Progress is reviewed every `patience` steps."""
    guess = 0 if guess is None else guess
    x = vector("guess", guess if np.ndim(guess) else [number("guess", guess)] * len(b), len(b))
    if tol is None and limit is None:
        raise ValueError("tol=None never stops. Give the number of sweeps as max_iterations.")
    if tol is not None and not 0 < (tol := number("tol", tol)) < 1:
        raise ValueError(f"tol={tol} must lie between 0 and 1. For fixed sweeps, give tol=None.")
    most = MOST_ITERATIONS if limit is None else count("max_iterations", limit, least=0)
    patience = patience or 1000 + 2 * len(b)

    history: list[float] = []
    unit, size, gain = norm(b), 0.0 if b.any() else abs(x).max(), 0.0
    steps, base = method(b, x), None
    with np.errstate(all="ignore"):
        for done in progress(itertools.count(), name):
            if (step := next(steps, None)) is None:
                why = "has broken down: A is singular or not definite"
                break
            x, r = step if base is None else (base + step[0], step[1])
            unit = unit or norm(r) or 1.0
            history.append(norm(r) / unit)
            if not history[-1] < (math.inf if tol is None else 1e30 * (1 + history[0])):
                why = "diverges: A is probably not diagonally dominant"
                break
            if tol is None and done == most:
                return IterationResult(x, np.array(history))
            if tol is not None and history[-1] <= tol:
                gain = gain or _inverse_norm(method, len(b), patience)
                if not gain * np.finfo(float).eps < tol**0.5:
                    why = "cannot vouch for x: A is too near to singular for this method and tol"
                    break
                if gain * abs(r).max() <= tol**0.5 * max(abs(x).max(), size):
                    return IterationResult(x, np.array(history))
                if base is None:  # go on with the correction alone, clear of the round-off in x
                    steps, base = itertools.islice(method(r, 0 * x), 1, None), x
            if done == most:
                why = f"has not converged within max_iterations={most}"
                break
            if limit is None and _hopeless(history, patience, tol):
                why = "has stalled: A is nearly singular, or round-off is larger than tol"
                break
    raise ConvergenceError(
        f"{name} {why}. The relative residual is {history[-1]:.1e} after {len(history) - 1} "
        "iterations. Try a faster method or a direct solver; this error's .history and .last "
        "hold the residuals and the last iterate.",
        history,
        x,
    )


def _hopeless(history: list[float], patience: int, goal: float) -> bool:
    """Whether, at its recent rate, the residual would miss `goal` after MOST_ITERATIONS more."""
    if len(history) % patience or len(history) < 2 * patience:
        return False
    before, now = min(history[-2 * patience : -patience]), min(history[-patience:])
    return not now < before or now * (now / before) ** (MOST_ITERATIONS / patience) > goal


def _inverse_norm(method: Method, n: int, patience: int) -> float:
    """‖A⁻¹‖, the most by which the error can exceed the residual, from a rough solve of A·y = 1.

    In conduction A⁻¹ has no negative entry, so A·y ≥ 1/2 in every row proves ‖A⁻¹‖∞ ≤ 2·max y.
    For other matrices this is an estimate.
    """
    history = []
    for y, r in itertools.islice(method(np.ones(n), np.zeros(n)), MOST_ITERATIONS):
        if abs(r).max() <= 0.5:
            return 2 * abs(y).max()
        history.append(norm(r) / math.sqrt(n))
        if not history[-1] < 1e30 or _hopeless(history, patience, 0.5):
            break
    return math.inf
