"""Values of SymPy expressions at high precision, in a way that shows their rounding error.

Every sum and every function value is shaken by a little seeded noise, just above the working
precision. Two evaluations then differ by about the error of either. Raising the precision cannot
show that by itself: 1 − (1 − 1e-500) is exactly 0 at 50 digits and at 100.

The tree is walked directly, so no code is made from names that a user chose.
"""

import random
from collections.abc import Callable, Iterator
from typing import Any

import sympy as sp
from mpmath.libmp import NoConvergence

from ruinx.precision import context

Values = dict[Any, Any]

_GUARD_BITS = 10
# mpmath would labour for ever over exp(exp(1e9)); these are the sizes, in bits, that it is given.
_LARGEST_EXPONENT = 1000
_LARGEST_ARGUMENT = 140

_SAME_NAME = """
    exp log sin cos tan cot sinh cosh tanh coth asin acos atan acot asinh acosh atanh atan2 sign
    floor re im arg gamma loggamma factorial binomial beta erf erfc erfi erfinv expint besseli
    besselj besselk bessely polylog zeta harmonic
"""
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: lambda ctx, *a, name=name: getattr(ctx, name)(*a) for name in _SAME_NAME.split()},
    "Abs": lambda ctx, z: abs(z),
    "ceiling": lambda ctx, z: ctx.ceil(z),
    "Max": lambda ctx, *a: max(a),
    "Min": lambda ctx, *a: min(a),
    "Heaviside": lambda ctx, z, middle: middle if z == 0 else ctx.mpf(z > 0),
    "erfcinv": lambda ctx, z: _erfcinv(ctx, z),
    "Ei": lambda ctx, z: ctx.ei(z),
    "LambertW": lambda ctx, z, branch=0: ctx.lambertw(z, int(branch)),
    "lowergamma": lambda ctx, a, z: ctx.gammainc(a, 0, z),
    "uppergamma": lambda ctx, a, z: ctx.gammainc(a, z),
    "polygamma": lambda ctx, n, z: ctx.psi(int(n), z),
    "RisingFactorial": lambda ctx, a, n: ctx.rf(a, n),
    "FallingFactorial": lambda ctx, a, n: ctx.ff(a, n),
    "betainc": lambda ctx, a, b, low, high: ctx.betainc(a, b, low, high),
    "betainc_regularized": lambda ctx, *a: ctx.betainc(*a, regularized=True),
    "hyper": lambda ctx, tops, bottoms, z: ctx.hyper(tops, bottoms, z),
    "meijerg": lambda ctx, tops, bottoms, z: ctx.meijerg(tops, bottoms, z),
    "exp_polar": lambda ctx, z: ctx.exp(z),
}
_EXACT = {"Abs", "sign", "floor", "ceiling", "Max", "Min", "Heaviside", "re", "im"}
_ANY_SIZE = _EXACT | {"log", "atan", "asinh", "acosh", "LambertW", "loggamma"}


class NoValue(Exception):
    """The expression has no value at this point, or none that can be computed."""


class Evaluator:
    """Evaluates expressions with a private mpmath context and its own stream of noise."""

    def __init__(self) -> None:
        self.ctx = context(15)
        self._random = random.Random(0)
        self._symbols: dict[Any, frozenset[Any]] = {}

    def __call__(self, expression: Any, point: Values, digits: int) -> Any:
        """Return a value, or a truth value, at a point whose coordinates are SymPy numbers."""
        self.ctx.dps = digits
        self.ctx.prec += _GUARD_BITS
        try:
            values = {symbol: self._value(value, {}) for symbol, value in point.items()}
            result = self._value(expression, values)
        except (
            ArithmeticError,
            ValueError,
            TypeError,
            NoConvergence,
            NotImplementedError,
        ) as error:
            raise NoValue from error
        if not isinstance(result, bool) and self.ctx.isnan(result):
            raise NoValue
        return result

    def _value(self, node: Any, known: Values) -> Any:
        if (result := known.get(node)) is None:
            result = known[node] = self._compute(node, known)
        return result

    def _compute(self, node: Any, known: Values) -> Any:
        ctx = self.ctx
        if node.is_Atom:
            return self._atom(node)
        if isinstance(node, sp.Piecewise):
            for piece, condition in node.args:
                if self._value(condition, known):
                    return self._value(piece, known)
            raise NoValue
        if isinstance(node, sp.Integral | sp.Sum):
            return self._over_limits(node, known)
        if isinstance(node, sp.Derivative | sp.Subs | sp.Limit | sp.Product):
            if (done := node.doit(integrals=False)).has(type(node)):
                raise NoValue
            return self._value(done, known)
        args = [self._value(arg, known) for arg in node.args]
        if node.is_Add:
            size = max(map(ctx.mag, args))
            return ctx.fsum(args) + (self._noise(size) if isinstance(size, int) else 0)
        if node.is_Mul:
            return ctx.fprod(args)
        if node.is_Pow:
            return self._power(*args)
        if isinstance(node, sp.Tuple):
            return args
        if node.is_Relational:
            return self._relation(node.rel_op, *args)
        if isinstance(node, sp.And | sp.Or | sp.Not):
            return {sp.And: all(args), sp.Or: any(args), sp.Not: not args[0]}[type(node)]
        return self._function(type(node).__name__, args)

    def _atom(self, node: Any) -> Any:
        if node.is_Rational:
            return self.ctx.mpf(node.p) / node.q
        if isinstance(node, sp.logic.boolalg.BooleanAtom):
            return bool(node)
        if node is sp.I:
            return self.ctx.j
        if node.is_Symbol or node in (sp.nan, sp.zoo):
            raise NoValue
        return self.ctx.make_mpf(node._as_mpf_val(self.ctx.prec))

    def _noise(self, size: int) -> Any:
        """Return a random number near the rounding error of a value below 2**size."""
        whole = self._random.getrandbits(31) * 2 + 1 - 2**31
        return self.ctx.ldexp(whole, size - self.ctx.prec + _GUARD_BITS - 31)

    def _shaken(self, value: Any) -> Any:
        if not self.ctx.isfinite(value):
            raise NoValue
        return value + self._noise(self.ctx.mag(value)) if value else value

    def _power(self, base: Any, exponent: Any) -> Any:
        if self.ctx.mag(exponent) > _LARGEST_ARGUMENT:
            raise NoValue
        return self._shaken(base**exponent)

    def _relation(self, operator: str, left: Any, right: Any) -> bool:
        ctx = self.ctx
        close = ctx.isfinite(left - right) and ctx.almosteq(
            left, right, ctx.ldexp(1, 3 * _GUARD_BITS - ctx.prec), 0
        )
        if close or left == right:
            return operator in ("==", "<=", ">=")
        return operator == "!=" or (operator != "==" and (left < right) == ("<" in operator))

    def _function(self, name: str, args: list[Any]) -> Any:
        if name not in _FUNCTIONS:
            raise NoValue
        if name not in _ANY_SIZE:
            limit = _LARGEST_EXPONENT if name == "exp" else _LARGEST_ARGUMENT
            if any(self.ctx.mag(arg) > limit for arg in args if not isinstance(arg, list)):
                raise NoValue
        value = _FUNCTIONS[name](self.ctx, *args)
        return value if name in _EXACT else self._shaken(value)

    def _over_limits(self, node: Any, known: Values) -> Any:
        """Return an integral or a sum, taking its outermost variable first."""
        *inner, outer = node.limits
        if len(outer) != 3:
            raise NoValue
        variable, low, high = outer
        body = node.func(node.function, *inner) if inner else node.function
        fixed = {part: value for part, value in known.items() if variable not in self._free(part)}

        def term(at: Any) -> Any:
            values = fixed | {variable: at}
            result = self._value(body, values)
            if len(fixed) < len(values):
                fixed.update((p, v) for p, v in values.items() if variable not in self._free(p))
            return result

        ends = self._value(low, known), self._value(high, known)
        value, error = (series if isinstance(node, sp.Sum) else integral)(self.ctx, term, *ends)
        return self._shaken(value + error * self._random.uniform(-1, 1))

    def _free(self, node: Any) -> frozenset[Any]:
        if (symbols := self._symbols.get(node)) is None:
            symbols = self._symbols[node] = frozenset(node.free_symbols)
        return symbols


def series(ctx: Any, term: Callable[[Any], Any], low: Any, high: Any) -> tuple[Any, Any]:
    """Return a sum and its error; an infinite one must converge geometrically."""
    total = largest = ctx.zero
    negligible = 0
    for index in range(5000):
        if low + index > high + 0.5:
            return total, largest * ctx.eps * 2**_GUARD_BITS
        value = term(ctx.nint(low) + index)
        total, largest = total + value, max(largest, abs(value))
        negligible = negligible + 1 if abs(value) < largest * ctx.eps else 0
        if negligible > 10 and high == ctx.inf:
            return total, largest * ctx.eps * 2**_GUARD_BITS
    raise NoValue


def integral(ctx: Any, function: Callable[[Any], Any], low: Any, high: Any) -> tuple[Any, Any]:
    """Return an integral and its error, by the double exponential rule.

    mpmath's own rule keeps its nodes one rounding error from the ends and aims at an absolute
    error. It therefore loses most digits of ∫ x^(−0.7) dx, and all those of a tiny integral.
    """
    if low >= high:
        value, error = integral(ctx, function, high, low) if low > high else (ctx.zero, ctx.zero)
        return -value, error
    tolerance = ctx.ldexp(1, 2 * _GUARD_BITS - ctx.prec)

    def term(t: float) -> Any:
        z = ctx.exp(2 * ctx.sinh(t))
        weight = 2 * z * ctx.cosh(t)
        if ctx.isinf(low) and ctx.isinf(high):
            return (function(z) + function(-z)) * weight
        end, offset = (high, -z) if ctx.isinf(low) else (low, z)
        if ctx.isfinite(high - low):
            weight *= (high - low) / (1 + z) ** 2
            end, offset = (low, z) if t < 0 else (high, -1)
            offset *= (high - low) / (1 + z)
        lost = max(0, ctx.mag(end) - ctx.mag(offset)) if end else 0
        with ctx.extraprec(lost):
            return function(end + offset) * weight

    step, terms = 0.25, {0.0: term(0.0)}
    for direction in (step, -step):
        terms |= _outwards(term, direction, abs(terms[0.0]), tolerance)
    total, change = step * ctx.fsum(terms.values()), ctx.inf
    for _ in range(7):
        size = step * ctx.fsum(terms.values(), absolute=True)
        kept = [t for t, value in terms.items() if abs(value) >= tolerance * size] or [0.0]
        first, last = max(min(kept) - step, min(terms)), min(max(kept) + step, max(terms))
        for index in range(round((last - first) / step)):
            terms[t] = term(t := first + (index + 0.5) * step)
        step /= 2
        before, total = total, step * ctx.fsum(terms.values())
        earlier, change = change, abs(total - before)
        # Each halving nearly doubles the digits, once the rule has begun to converge.
        if change <= tolerance * size or (
            change < 1e-8 * earlier < ctx.inf and change**2 <= tolerance * size * earlier
        ):
            return total, tolerance * size
    return total, 10 * max(change, earlier)


def _outwards(
    term: Callable[[float], Any], step: float, largest: Any, tolerance: Any
) -> Iterator[tuple[float, Any]]:
    """Yield the terms on one side, until they no longer count."""
    for index in range(1, 31):
        value = term(index * step)
        yield index * step, value
        largest = max(largest, abs(value))
        if index >= 8 and abs(value) < tolerance * largest:
            return
    if largest:
        raise NoValue


def _erfcinv(ctx: Any, z: Any) -> Any:
    if z > 1:
        return -_erfcinv(ctx, 2 - z)
    if z > 1e-5:
        with ctx.extradps(6):
            return ctx.erfinv(1 - z)
    if z <= 0:
        raise NoValue
    level = ctx.log(z)
    root = ctx.sqrt(-level)
    for _ in range(ctx.prec.bit_length() + 4):
        tail = ctx.erfc(root)
        root += (ctx.log(tail) - level) * tail * ctx.exp(root**2) * ctx.sqrt(ctx.pi) / 2
    return root
