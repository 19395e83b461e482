"""Find a short formula in the signs of some polynomials that is true on just the stable samples.

A set of samples is held as the bits of a whole number.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

Samples = set[tuple[tuple[int, ...], bool]]  # each has its signs, and whether it is stable
RELATIONS = {">=": (0, 1), "<=": (-1, 0), "==": (0,), ">": (1,), "<": (-1,), "!=": (-1, 1)}


class Atom(NamedTuple):
    """One inequality, and the samples where it is true."""

    relation: sp.Basic
    true: int


def _atoms(polys: Sequence[sp.Poly], signs: Sequence[tuple[int, ...]]) -> list[Atom]:
    """The simplest first. Of several that are true on the same samples, only that is kept."""
    found: dict[int, sp.Basic] = {}
    order = sorted(range(len(polys)), key=lambda n: (polys[n].total_degree(), polys[n].length()))
    for n, (name, allowed) in itertools.product(order, RELATIONS.items()):
        true = sum(1 << k for k, sign in enumerate(signs) if sign[n] in allowed)
        found.setdefault(true, sp.Rel(polys[n].as_expr(), 0, name))
    return [Atom(relation, true) for true, relation in found.items()]


def _together(atoms: Sequence[Atom], samples: int) -> int:
    for atom in atoms:
        samples &= atom.true
    return samples


def _fewest(atoms: Sequence[Atom], unstable: int) -> list[Atom]:
    """Few of the atoms that together shut these samples out, as all of them do."""
    for size in range(4 if len(atoms) < 40 else 3):
        for chosen in itertools.combinations(atoms, size):
            if not _together(chosen, unstable):
                return list(chosen)
    kept = list(atoms)
    for atom in reversed(atoms):
        if not _together([other for other in kept if other != atom], unstable):
            kept.remove(atom)
    return kept


def _case(atoms: Sequence[Atom], wanted: int, unstable: int) -> list[Atom]:
    """Atoms that shut every unstable sample out, and keep many of the `wanted` in."""
    chosen, left = [], unstable

    def merit(atom: Atom) -> int:
        return (wanted & atom.true).bit_count() ** 2 * (left & ~atom.true).bit_count()

    while left:
        chosen.append(max(atoms, key=merit))
        wanted, left = wanted & chosen[-1].true, left & chosen[-1].true
    return _fewest([atom for atom in atoms if not wanted & ~atom.true], unstable)


def separating(polys: Sequence[sp.Poly], samples: Samples) -> sp.Basic | None:
    """None if a stable sample and an unstable one have the same signs."""
    listed = sorted(samples)
    signs = [sign for sign, _ in listed]
    if len(set(signs)) < len(signs):
        return None
    stable = sum(1 << k for k, (_, holds) in enumerate(listed) if holds)
    unstable = (1 << len(listed)) - 1 - stable
    if not stable:
        return sp.false
    atoms = _atoms(polys, signs)
    always = [atom for atom in atoms if not stable & ~atom.true]
    rest = _together(always, unstable)  # what those cannot shut out
    cases, wanted = [], stable
    while wanted:
        cases.append(_case(atoms, wanted, rest))
        wanted &= ~_together(cases[-1], stable)
    for case in list(cases):
        if not stable & ~_either([other for other in cases if other is not case], stable):
            cases.remove(case)
    common = _fewest(always, _either(cases, unstable))
    options = (sp.And(*(atom.relation for atom in case)) for case in cases)
    return sp.And(*(atom.relation for atom in common), sp.Or(*options))


def _either(cases: Sequence[Sequence[Atom]], samples: int) -> int:
    found = 0
    for case in cases:
        found |= _together(case, samples)
    return found
