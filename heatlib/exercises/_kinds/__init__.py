"""The kinds of answer. Each knows which forms are equivalent, and what to say of a wrong one."""

from ._base import Custom, Either, Kind
from ._choice import Choice
from ._expressions import AmplificationFactor, Expression, SeriesCoefficients
from ._numbers import Numbers
from ._program import Program
from ._range import Range
from ._stencils import DifferenceEquation, DifferenceFormula
from ._systems import LinearSystem, StepMatrices
from ._table import VolumeTable

__all__ = [
    "AmplificationFactor",
    "Choice",
    "SeriesCoefficients",
    "Custom",
    "DifferenceEquation",
    "Either",
    "Expression",
    "DifferenceFormula",
    "Program",
    "Kind",
    "LinearSystem",
    "Numbers",
    "Range",
    "StepMatrices",
    "VolumeTable",
]
