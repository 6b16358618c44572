"""Decide whether two expressions are equal on a domain.

Nothing here reads a clock, so the same question always gets the same answer.
"""

import enum
import itertools
from collections.abc import Iterator, Mapping
from typing import Any

import mpmath
import sympy as sp

from ruinx.symbolic.evaluation import Evaluator, NoValue
from ruinx.symbolic.points import Point, Region, markers
from ruinx.symbolic.proof import vanishes
from ruinx.symbolic.verdict import Counterexample, Verdict

DIGITS = 30

_PRECISIONS = (50, 120, 400)
_PRECISIONS_OF_INTEGRALS = (40, 70)
_FEWEST_POINTS = 6


class Outcome(enum.Enum):
    """How two values compare, if they are not known to differ."""

    AGREE = enum.auto()
    UNKNOWN = enum.auto()


def decide(
    lhs: Any,
    rhs: Any,
    domain: Mapping[Any, Any] | None = None,
    *,
    where: Any = True,
    prove: bool = True,
) -> Verdict:
    """Prove, confirm or refute that two expressions are equal.

    Parameters
    ----------
    lhs, rhs : sympy.Expr
        They may hold integrals, sums and derivatives, which are evaluated numerically.
    domain : dict, optional
        An interval or a finite set for each symbol whose assumptions do not give its range.
    where : sympy.Boolean, optional
        A further condition on the points.
    prove : bool
        Whether to look for a proof.
    """
    *_, verdict = verdicts(lhs, rhs, domain, where=where, prove=prove)
    return verdict


def verdicts(
    lhs: Any,
    rhs: Any,
    domain: Mapping[Any, Any] | None = None,
    *,
    where: Any = True,
    prove: bool = True,
    thorough: bool = False,
    complement: bool = False,
) -> Iterator[Verdict]:
    """Yield ever better verdicts, each of which may stand if time runs out.

    A `thorough` search takes more points, and then goes on looking for a proof without end. With
    `complement`, 1 − lhs must also agree with 1 − rhs, which matters far out in a CDF.
    """
    lhs, rhs = exact(lhs), exact(rhs)
    proved = Verdict("proved", "the difference simplifies to 0")
    if lhs == rhs:
        yield proved
        return
    region = Region(lhs.free_symbols | rhs.free_symbols, domain, where)
    search = _Search(lhs, rhs, region, complement)
    # Numbers come first: most wrong formulas fail at once, and they guard against a false proof.
    refuted = search.run(region.scattered(1 if search.slow else 3, 0.5))
    if refuted is None and thorough:
        refuted = search.run(search.points(thorough))
        if refuted is None:
            yield search.verdict()
    if refuted is not None:
        yield refuted
    elif prove and _proves(lhs - rhs, region, persist=thorough):
        # A proof holds inside the ranges, so their closed ends are still to be tried.
        refuted = None if thorough or search.slow else search.run(region.ends())
        yield proved if refuted is None else refuted
    elif not thorough:
        refuted = search.run(search.points(thorough))
        yield search.verdict() if refuted is None else refuted


def exact(expression: Any) -> Any:
    """Return an expression in which each float is the decimal that it prints as."""
    expression = sp.Add(expression)
    return expression.xreplace({f: sp.Rational(_decimal(f)) for f in expression.atoms(sp.Float)})


def _decimal(number: Any) -> str:
    return repr(float(number)) if number._prec <= 53 else str(number)


def _proves(difference: Any, region: Region, persist: bool) -> bool:
    try:
        return vanishes(difference, region.sets, persist=persist)
    except (ArithmeticError, ValueError, TypeError, NotImplementedError, sp.PolynomialError):
        # SymPy gives up in many ways, and none of them says anything about the identity.
        return False


class _Search:
    """Compares two expressions point by point, and keeps count."""

    def __init__(self, lhs: Any, rhs: Any, region: Region, complement: bool) -> None:
        self.lhs, self.rhs, self.region, self.complement = lhs, rhs, region, complement
        self.slow = lhs.has(sp.Integral, sp.Sum) or rhs.has(sp.Integral, sp.Sum)
        self.counts = dict.fromkeys(Outcome, 0)
        self.evaluate = Evaluator()

    def points(self, thorough: bool) -> Iterator[Point]:
        region = self.region
        if not region.sets:
            return
        found = markers(self.lhs, thorough) | markers(self.rhs, False)
        if self.slow:
            yield from region.scattered(7, 0.5)
            if thorough:
                yield from itertools.islice(region.landmarks(found, 1), 20)
                yield from region.scattered(4, 2)
            return
        yield from region.scattered(40 if thorough else 12, 0.7)
        yield from region.landmarks(found, 3 if thorough else 1)
        yield from region.scattered(60 if thorough else 12, 2)
        yield from region.ends()
        if thorough:
            yield from region.extremes()

    def run(self, points: Iterator[Point]) -> Verdict | None:
        """Return a refutation at the first of the points that gives one."""
        for point in points:
            outcome = self._compare(self.lhs, self.rhs, point)
            if outcome is Outcome.AGREE and self.complement:
                rest = self._compare(1 - self.lhs, 1 - self.rhs, point)
                if not isinstance(rest, Outcome):
                    return self._refuted("one minus the formula is wrong", point, rest)
            if not isinstance(outcome, Outcome):
                return self._refuted("the two sides differ", point, outcome)
            self.counts[outcome] += 1
        return None

    def verdict(self) -> Verdict:
        agreed, total = self.counts[Outcome.AGREE], sum(self.counts.values())
        if 2 * agreed > total and agreed >= (_FEWEST_POINTS if self.region.sets else 1):
            places = f" at {agreed} points" if self.region.sets else ""
            reason = f"the two sides agree to {DIGITS} digits{places}"
            return Verdict("confirmed", reason, points=agreed if self.region.sets else 1)
        reason = f"only {agreed} of {total} points could be evaluated to {DIGITS} digits"
        return Verdict("undecided", reason, points=agreed)

    def _refuted(self, reason: str, point: Point, values: tuple[Any, Any]) -> Verdict:
        found = Counterexample({s.name: v for s, v in point.items()}, *map(portable, values))
        return Verdict("refuted", reason, found, self.counts[Outcome.AGREE])

    def _compare(self, lhs: Any, rhs: Any, point: Point) -> Outcome | tuple[Any, Any]:
        """Return how the sides compare at a point, or their values if they certainly differ."""
        earlier: list[Any] = [None, None]
        for digits in _PRECISIONS_OF_INTEGRALS if self.slow else _PRECISIONS:
            try:
                a, b = (self.evaluate(side, point, digits) for side in (lhs, rhs))
                if a == b or (_finite(a - b) and abs(a - b) <= abs(b) / 10**DIGITS):
                    return Outcome.AGREE
                again = [self.evaluate(side, point, digits) for side in (lhs, rhs)]
            except NoValue:
                continue
            if not _finite(a - b):
                return a, b
            errors = abs(a - again[0]), abs(b - again[1])
            sides = list(zip((a, b), errors, earlier, strict=True))
            settled = [error <= abs(value) / 10**15 for value, error, _ in sides]
            # What is only noise, and shrinks with the noise, is 0 as far as can be told.
            zero = [old is not None and abs(value) < old / 10**20 for value, _, old in sides]
            if all(s or z for s, z in zip(settled, zero, strict=True)):
                doubt = sum(abs(v) if z else e for (v, e, _), z in zip(sides, zero, strict=True))
                if abs(a - b) > 10**8 * doubt:
                    return (0 * a if zero[0] else a), (0 * b if zero[1] else b)
                if any(zero) and 0 in (a, b):
                    return Outcome.AGREE
            earlier = [abs(a), abs(b)]
        return Outcome.UNKNOWN


def _finite(value: Any) -> bool:
    return bool(value.context.isfinite(value))


def portable(value: Any) -> Any:
    """Return a private context's number as an ordinary one, without an imaginary part of noise."""
    if abs(value.imag) > abs(value.real) / 10**DIGITS:
        return mpmath.mp.make_mpc(value._mpc_)
    return mpmath.mp.make_mpf(value.real._mpf_)
