"""Cramér–Lundberg with exponential claims, within a horizon.

Take the mean claim and the mean wait as the units, so that the premium is c = 1 + loading, and
write N(m) for independent Poisson counts of mean m. Reflecting the paths of the dual queue gives

    ψ(u, t) = P(N(t) > N(ct + u)) + exp(−(1 − 1/c) u) P(N(ct) > N(t + u/c) + 1)/c.

Both terms are positive, for any premium. The usual integral of cosines cancels when ψ is small.
The checks below show that this solves the equation which the first instant of time imposes,

    ψ_t = c ψ_u − ψ + exp(−u) + ∫₀ᵘ ψ(u − x, t) exp(−x) dx,   ψ(u, 0) = 0.
"""

from typing import Any

from sympy import Function, besseli, diff, exp, log, simplify, sqrt, symbols

from derivations.framework import Formula, generate, named, prove
from derivations.ruin_exponential import u

a, b, c, t, loading = symbols("a b c t loading", positive=True)


def difference(k: int, a: Any, b: Any) -> Any:
    """Return P(N(a) − N(b) = k)."""
    return exp(-a - b) * sqrt(a / b) ** k * besseli(abs(k), 2 * sqrt(a) * sqrt(b))


class Lead(Function):
    """P(N(a) − N(b) ≥ k). One more count on either side moves the difference by 1."""

    def fdiff(self, argindex: int = 1) -> Any:
        k, a, b = self.args
        return difference(k - 1, a, b) if argindex == 2 else -difference(k, a, b)


def reduced(expression: Any) -> Any:
    """Write each Bessel function by those of orders 0 and 1, and give equal arguments one form."""
    expression = expression.replace(besseli, lambda n, z: besseli(n, simplify(z)))
    return expression.replace(besseli, lambda n, z: besseli(n, z).expand(func=True))


for k in (1, 2):
    prove(
        f"P(N(a) − N(b) ≥ {k}) has slopes that fit together",
        reduced(diff(Lead(k, a, b).fdiff(2), b)),
        reduced(diff(Lead(k, a, b).fdiff(3), a)),
    )

weight = exp(-(1 - 1 / c) * u) / c
psi = Lead(1, t, c * t + u) + weight * Lead(2, c * t, t + u / c)

# Applying 1 + d/du to the equation removes its integral; the equation at u = 0 restores it.
residual = diff(psi, t) - c * diff(psi, u) + psi
prove(
    "ψ solves the differentiated equation", reduced(diff(residual, u) + residual - psi).expand(), 0
)
rest = 1 - Lead(1, t, c * t) - difference(0, t, c * t) - difference(-1, t, c * t)
prove(
    "ψ solves the equation at u = 0",
    reduced(residual.subs(u, 0).subs(Lead(2, c * t, t), rest)).expand(),
    1,
)

# Each race is a pair of means and their gap, which floats get without a cancelling difference.
gap = named("gap", loading * t)
forms = (t, c * t + u, gap + u, -loading * u / c - log(c), c * t, t + u / c, u / c - gap)
for first, second, stable in (forms[:3], forms[4:]):
    prove(
        "a gap is the difference of its means",
        stable.subs(c, 1 + loading),
        (second - first).subs(c, 1 + loading),
    )
prove(
    "the weight has this logarithm", exp(forms[3]).subs(c, 1 + loading), weight.subs(c, 1 + loading)
)
arguments = (u, t, c, loading)
generate(
    Formula("first_race", arguments, forms[:3], "Return the first term's means and their gap."),
    Formula("second_race", arguments, forms[4:], "Return the second term's means and their gap."),
    Formula("log_weight", arguments, forms[3], "Return the logarithm of the second term's weight."),
)
