"""One datum of a problem: a number, an array, a sympy expression or a function."""

from __future__ import annotations

import inspect
import math
import zlib
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ._checks import brief, is_sympy, numbers
from ._functions import Function

AXES = "xyz"
VARIABLES = {"x", "r", "y", "z", "t", "T"}


def rational(value: Any) -> Any:
    """`value` in exact arithmetic: the float 0.1 becomes 1/10."""
    import sympy as sp

    if is_sympy(value):
        return value.xreplace({f: rational(float(f)) for f in value.atoms(sp.Float)})
    if isinstance(value, float | np.floating):
        # 0.1 * 3 and 1 / 3 are floats for 3/10 and 1/3.
        simple = sp.Rational(float(value)).limit_denominator(10**4)
        near = math.isclose(simple, value, rel_tol=1e-15)
        return simple if near else sp.Rational(f"{value:.15g}")
    return sp.sympify(int(value) if isinstance(value, bool | np.bool_) else value, strict=True)


def rationals(values: Any) -> np.ndarray:
    return np.asarray(np.frompyfunc(rational, 1, 1)(np.asarray(values, dtype=object)), dtype=object)


class Beside(list[np.ndarray]):
    """Exact coordinates a hair away from those of `rim`: a value there is a one-sided limit."""

    rim: Sequence[np.ndarray]


def _trial(value: Any) -> float:
    """A sympy value as a float, with a trial number for each symbol. It is nan if that fails."""
    value = rational(value)
    trial = {s: 0.37 + zlib.crc32(s.name.encode()) % 997 / 2003 for s in value.free_symbols}
    try:
        return float(value.subs(trial))
    except TypeError:
        return math.nan


def _floats(*arrays: np.ndarray) -> list[np.ndarray]:
    return [np.vectorize(_trial, otypes=[float])(a) if a.dtype == object else a for a in arrays]


def has_limit(on: np.ndarray, near: np.ndarray, far: np.ndarray) -> np.ndarray:
    """Where a function is much the same a hair from a point as farther off, but not on it.

    That is so beside a jump. It is not beside a pole, nor where round-off spoils the value `near`.
    """
    on, near, far = _floats(on, near, far)
    with np.errstate(invalid="ignore"):
        return abs(near - far) < 0.05 * abs(near - on)


def without_hair(value: Any) -> Any:
    """An exact value that was taken a hair from a point, with its fractions made simple again."""
    import sympy as sp

    simple = {r: r.limit_denominator(10**5) for r in value.atoms(sp.Rational)}
    return value.xreplace({r: s for r, s in simple.items() if abs(s - r) <= 1e-10 * max(abs(r), 1)})


def differs(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Where the values on two sides of a hair are too far apart for a continuous function."""
    a, b = _floats(a, b)
    with np.errstate(invalid="ignore"):
        gap, low, high = abs(a - b), a.min(), a.max()
    if not math.isfinite(high - low):
        known = np.append(a[np.isfinite(a)], 0)
        low, high = known.min(), known.max()
    # A smooth function changes by a millionth of its range over far more than a hair.
    return gap > 1e-6 * (high - low) + 1e-10 * max(-low, high)


class Value:
    """A checked datum that can be evaluated at any points.

    `depends` holds the variables that it uses, among x, y, z, t and T, and `symbols` any other
    sympy symbols. `axes` is "x", "xy", "xyz", "r" or "rz", and `free` the other variables allowed.
    `sign` is "positive" or "non-negative" for data that must be so. `within` gives other
    bounds: the least, the greatest, and those in words. With `gaps`, an array may hold nan where it
    is never read, as a solution's `values` do in a cutout.
    """

    def __init__(
        self,
        name: str,
        given: Any,
        axes: str,
        *,
        sign: str | None = None,
        free: str = "tT",
        within: tuple[float, float, str] | None = None,
        gaps: bool = False,
    ) -> None:
        self.gaps = gaps
        self.name, self.given, self.sign, self.within = name, given, sign, within
        # Each name that may be used, and the variable that it stands for.
        self._meaning = {"r": "x"} | dict(zip(axes, AXES))
        self._meaning |= {variable: variable for variable in AXES[: len(axes)] + free}
        self.array: np.ndarray | None = None  # a number is an array with no axes
        self.symbols: set[Any] = set()
        self.sympy = False  # a sympy constant or parameter, which asks for exact arithmetic
        self.arguments: list[str] = []
        self._random: bool | None = None
        self._expression = is_sympy(given)
        if self._expression:
            self.given = given.expr if hasattr(given, "signature") else given  # a Lambda's body
            self._read_expression(self.given)
        elif callable(given):
            self._read_signature(given)
        else:
            self._read_array(given)
        if extra := [argument for argument in self.arguments if argument not in self._meaning]:
            raise ValueError(
                f"{name} depends on {extra[0]}, but in this {len(axes)}D problem it may only "
                f"depend on {', '.join(axes + free)}. Rename or remove it."
            )
        self.depends = {self._meaning[argument] for argument in self.arguments}
        if len(self.depends) < len(self.arguments):
            raise ValueError(
                f"{name} depends on {', '.join(self.arguments)}, two of which name the same axis "
                "(r is x, and a cylinder's z is y). Use one name for it."
            )

    def _read_expression(self, expression: Any) -> None:
        names = {symbol.name for symbol in expression.free_symbols}
        self.arguments = sorted(names & VARIABLES)
        if self.arguments:
            self.symbols = {s for s in expression.free_symbols if s.name not in VARIABLES}
            self.sympy = bool(self.symbols)
        else:
            self._read_array(expression)

    def _read_signature(self, function: Callable[..., Any]) -> None:
        if isinstance(function, np.vectorize):
            function = function.pyfunc
        # np.sin or a spline calls its argument x, whether it was made for a position, t or T.
        library = type(function).__module__.partition(".")[0] in ("numpy", "scipy")
        if library or inspect.isbuiltin(function):
            if "y" in self._meaning or self.name != "initial":
                raise TypeError(
                    f"{self.name}={brief(function)} does not say what it depends on. "
                    "Name the variable, as in lambda x: f(x), lambda t: f(t) or lambda T: f(T)."
                )
            self.arguments, self._call = ["x"], function
            return
        by_position = []
        for name, parameter in inspect.signature(function).parameters.items():
            optional = parameter.default is not parameter.empty
            if optional and (name not in self._meaning or (self.name, name) == ("initial", "t")):
                continue  # such as the k of lambda x, k=k: ...
            if optional and name in ("r", "t", "T"):
                raise ValueError(
                    f"The function given for {self.name} has a default for {name}, so {name} could "
                    "be the variable or a constant. Remove the default, or rename the constant."
                )
            if name not in VARIABLES:
                raise ValueError(
                    f"The function given for {self.name} has a parameter {name!r}. Parameter names "
                    "say what a value depends on: use x (or r), y, z, t (time) or T (temperature)."
                )
            self.arguments.append(name)
            by_position.append(parameter.kind is parameter.POSITIONAL_ONLY)
        if "DiracDelta" in getattr(getattr(function, "__code__", None), "co_names", ()):
            raise self._point_source()
        parameters = list(inspect.signature(function).parameters.values())[: len(self.arguments)]
        in_order = [p.name for p in parameters if p.kind < p.VAR_POSITIONAL] == self.arguments
        lead, names = sum(by_position), self.arguments
        self._call = (
            self.given
            if in_order and function is self.given
            else lambda *v: function(*v[:lead], **dict(zip(names[lead:], v[lead:])))
        )

    def _read_array(self, given: Any) -> None:
        try:
            raw = np.array(given)
        except ValueError:
            raw = numbers(self.name, given)  # ragged: this raises the clear error
        symbolic = [v for v in raw.flat if is_sympy(v)] if raw.dtype == object else []
        self.sympy = bool(symbolic)
        self.symbols = set().union(*(v.free_symbols for v in symbolic))
        self._raw = raw
        if self.symbols:
            self.array = raw
            if self.sign and any(rational(v).is_negative for v in raw.flat):
                raise ValueError(f"{self.name}={brief(given)} is negative. It must be {self.sign}.")
        else:
            self.array = numbers(self.name, given, finite=not self.gaps)
            if not self.gaps:
                self._check(self.array, {})

    def _point_source(self) -> ValueError:
        return ValueError(
            f"{self.name} holds a DiracDelta, which has no value at a point. Spread it over a cell "
            "of width dx that starts on a grid line x0: lambda x: Q / dx * (x0 < x < x0 + dx). "
            "In time, spread it over one step in the same way, and a latent heat over a band of T."
        )

    @cached_property
    def _call(self) -> Callable[..., Any]:  # a function sets its own; this is for an expression
        import sympy as sp

        if self.given.has(sp.DiracDelta):
            raise self._point_source()
        if unknown := self.given.atoms(sp.core.function.AppliedUndef):
            raise ValueError(
                f"{self.name} holds {min(unknown, key=str)}, which has no formula. Give one to "
                "solve the problem, or use assemble with exact=True to see the system."
            )
        variables = [sp.Symbol(name) for name in self.arguments]
        plain = self.given.xreplace({s: sp.Symbol(s.name) for s in self.given.free_symbols})
        return sp.lambdify(variables, plain, ["scipy", "numpy"])

    @cached_property
    def function(self) -> Function:
        return Function(self.name, self._call)

    @property
    def constant(self) -> Any:
        """The value if it is one number (or one symbol) everywhere and always, else None."""
        return self.array[()] if self.array is not None and self.array.ndim == 0 else None

    @property
    def varies_in_space(self) -> bool:
        """Whether it is a function of position. An array is not: it has no values off its grid."""
        return not self.depends.isdisjoint(AXES)

    @cached_property
    def is_zero(self) -> bool:
        return self.array is not None and not self.symbols and not self.array.any()

    @property
    def is_field(self) -> bool:
        """Whether it was given as an array, and so belongs to one grid."""
        return self.array is not None and self.array.ndim > 0

    def __call__(
        self,
        coords: Sequence[Any],
        t: Any = 0.0,
        T: Any = None,
        pick: Callable[[np.ndarray], np.ndarray] | None = None,
    ) -> np.ndarray:
        """The values at the points `coords`. An array is sampled there by `pick`.

        If it depends on t, a list of times gives one row for each. Coordinates of dtype object,
        which hold sympy numbers, give exact values.
        """
        if isinstance(coords, Beside) and self.depends:
            near, on = self(list(coords), t, T), self(coords.rim, t, T)
            return np.where(differs(near, on), near, on)  # the tidy value, where there is no jump
        coords = [np.asarray(x) for x in coords]
        shape, exact = np.broadcast(*coords).shape, coords[0].dtype == object
        if self.symbols and not exact:
            raise ValueError(
                f"{self.name} holds the symbol {min(self.symbols, key=str)}. Give it a number to "
                "solve the problem, or use assemble to see the system with its symbols."
            )
        if self.array is not None:
            array = rationals(self._raw) if exact else self.array
            if array.ndim and pick is None:
                raise ValueError(
                    f"{self.name} is an array, which has values only on its own grid. "
                    "Give a number or a function."
                )
            picked = pick(array) if pick and array.ndim else array
            if self.gaps and not exact:
                self._check(picked, {})
            return (
                picked if picked.shape == shape and array.ndim else np.broadcast_to(picked, shape)
            )
        inputs, shape = self._inputs(coords, t, T, shape)
        if exact:
            return np.broadcast_to(self._exactly(inputs), shape)
        result = self.function(inputs, shape)
        self._check(result, inputs)
        return result

    def probe(self, coords: Sequence[Any], t: Any = 0.0, T: Any = None) -> np.ndarray | None:
        """A function's values where the method does not need them: unchecked, None if it fails."""
        try:
            return self.function(*self._inputs(coords, t, T, np.broadcast(*coords).shape))
        except Exception:
            return None

    def is_random(self, coords: Sequence[Any], t: Any = 0.0, T: Any = None) -> bool:
        """Whether it is noise, which differs from call to call. One trial settles that."""
        if self._random is None:
            first, second = self.probe(coords, t, T), self.probe(coords, t, T)
            known = first is not None and second is not None
            self._random = known and not np.array_equal(first, second, equal_nan=True)  # type: ignore[arg-type]
        return self._random

    def _inputs(
        self, coords: Sequence[Any], t: Any, T: Any, shape: tuple[int, ...]
    ) -> tuple[dict[str, Any], tuple[int, ...]]:
        """The function's arguments by name, and the shape of its result."""
        if "t" in self.depends and isinstance(t, np.ndarray):
            t, shape = t.reshape(-1, *[1] * len(shape)), (len(t), *shape)
        known = dict(zip(AXES, coords), t=t, T=T)
        return {name: known[self._meaning[name]] for name in self.arguments}, shape

    def _exactly(self, inputs: dict[str, Any]) -> np.ndarray:
        def at(*point: Any) -> Any:
            if self._expression:
                by_name = dict(zip(inputs, point))
                swap = {s: by_name.get(s.name, s) for s in self.given.free_symbols}
                return rational(self.given.subs(swap, simultaneous=True))
            try:
                return rational(np.asarray(self._call(*point))[()])
            except (TypeError, AttributeError):  # np.sin and math.sin take no symbols
                if any(rational(v).free_symbols for v in point):
                    raise TypeError(
                        f"The function given for {self.name} cannot take symbols. "
                        "Write it as a sympy expression, such as sp.sin(x)."
                    ) from None
                return rational(float(self._call(*map(float, point))))

        if not inputs:
            return rationals(self._call())
        result = np.asarray(np.frompyfunc(at, len(inputs), 1)(*inputs.values()), dtype=object)
        if not any(v.free_symbols for v in result.flat):
            self._check(numbers(self.name, result, finite=False), inputs)
        return result

    def _check(self, values: np.ndarray, inputs: dict[str, Any]) -> None:
        good = np.isfinite(values)
        if self.sign:
            good &= values > 0 if self.sign == "positive" else values >= 0
        if self.within:
            good &= (self.within[0] <= values) & (values <= self.within[1])
        if good.all():
            return
        first = int(np.argmin(good))
        where = ", ".join(
            f"{name} = {float(np.broadcast_to(v, values.shape).flat[first]):.6g}"
            for name, v in inputs.items()
        )
        rule = self.within[2] if self.within else self.sign
        raise ValueError(
            f"{self.name} is {values.flat[first]:.6g}{' at ' + where if where else ''}. "
            f"Give a value that is finite{' and ' + rule if rule else ''} everywhere."
        )
