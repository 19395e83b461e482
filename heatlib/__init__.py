"""Numerical methods for the heat equation: the library behind the workbook."""

from .convergence import convergence_study

__all__ = ["convergence_study"]
