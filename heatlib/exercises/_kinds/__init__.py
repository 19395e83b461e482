"""The kinds of answer. Each knows which forms are equivalent, and what to say of a wrong one."""

from ._base import Custom, Either, Kind
from ._expressions import Amplification, Coefficients, Expression
from ._function import Function
from ._plain import Choice, Numbers
from ._range import Range
from ._stencils import DifferenceEquation, Formula
from ._systems import LinearSystem, StepMatrices
from ._table import VolumeTable

__all__ = [
    "Amplification",
    "Choice",
    "Coefficients",
    "Custom",
    "DifferenceEquation",
    "Either",
    "Expression",
    "Formula",
    "Function",
    "Kind",
    "LinearSystem",
    "Numbers",
    "Range",
    "StepMatrices",
    "VolumeTable",
]
