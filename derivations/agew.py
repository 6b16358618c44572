"""AGEW: the gamma generator on an exponentiated Weibull (Paksaranuwat 2016)."""

from functools import cache
from typing import Any

from sympy import Integer, Rational, binomial, exp, factorial, gamma, lowergamma, symbols

from derivations.exponentiated_weibull import alpha, amount, beta, tau, whole_moment
from derivations.exponentiated_weibull import exponentiated_weibull as base
from derivations.framework import Formula, generate, named, plain, prove, refute
from derivations.framework.family import Family, k, t, x
from derivations.framework.transform import G
from derivations.gamma_generated import delta, gamma_generated
from ruinx.symbolic.printers.special import log1mexp, log_hazard

agew = Family(
    delta,
    *base.parameters,
    pdf=base.pdf * gamma_generated.slope.subs(G, base.cdf),
    cdf=gamma_generated.cdf.subs(G, base.cdf),
    sf=gamma_generated.sf.subs(G, base.cdf),
    change=base.change,
)

odds = named("odds", base.log_odds)
agew.stable(
    logpdf=base.logpdf + gamma_generated.log_slope.subs(t, odds),
    log_odds=gamma_generated.log_odds.subs(t, odds),
)
agew.inverse(amount(log_hazard(-gamma_generated.from_log_odds)))

# Sub-models.
agew.check("δ = 1 is the exponentiated Weibull", agew.cdf.subs(delta, 1), base.cdf)
agew.check(
    "δ = α = 1 is the Weibull", agew.sf.subs({delta: 1, alpha: 1}), exp(-((tau * x) ** beta))
)
agew.check(
    "α = β = 1 is the gamma",
    agew.cdf.subs({alpha: 1, beta: 1}),
    lowergamma(delta, tau * x) / gamma(delta),
)

# Sampling: solve −log(1 − W) = z for a gamma variable z.
z, w, m, n = symbols("z w m n", positive=True)
claim = (-log1mexp(named("level", log1mexp(-z) / alpha))) ** (1 / beta) / tau
agew.check("the sampler solves −log(1 − W) = z", base.cdf.subs(x, plain(claim)), 1 - exp(-z))
doc = "Return a claim, from z of law Gamma(delta, 1)."
generate(Formula("from_gamma", (z, *agew.parameters), claim, doc), targets=["cython"])

# Theorem 3.3. With −log(1 − w) = w (1 + w Σ aₛ wˢ), let bₛ be the coefficients of (Σ aₛ wˢ)ᵐ.
ORDER = 5
a = [Rational(1, s + 2) for s in range(ORDER + 1)]
series = sum(a[s] * w**s for s in range(ORDER + 1))


@cache
def b(s: int, m: Any) -> Any:
    if s == 0:
        return a[0] ** m
    return sum((j * (m + 1) - s) * a[j] * b(s - j, m) for j in range(1, s + 1)) / (s * a[0])


def coefficient(expression: Any, s: int) -> Any:
    return expression.diff(w, s).subs(w, 0) / factorial(s)


for s in range(1, ORDER + 1):
    prove(f"the recursion gives the coefficient of order {s}", b(s, m), coefficient(series**m, s))
# For s = 1 the printed sum has one term, (m (1 + 1) − 1) a₁ b₀.
printed = (2 * m - 1) * a[1] * b(0, m) / a[0]
refute(
    "the printed recursion, with k and m swapped, gives it too", printed, coefficient(series**m, 1)
)

prove(
    "n Wⁿ⁻¹ times the base's density is the base's density with α n for α",
    n * base.cdf ** (n - 1) * base.pdf,
    base.pdf.subs(alpha, alpha * n),
)
for d in (2, 3, 4):
    # The weights c of Theorem 3.3, each times n wⁿ⁻¹ with n = δ + s + m.
    terms = sum(
        binomial(d - 1, j) * b(s, Integer(j)) / gamma(d) * w ** (d + s + j - 1)
        for j in range(d)
        for s in range(ORDER + 1 - j)
    )
    prove(
        f"for δ = {d} the series is the density's, up to order {ORDER}",
        terms,
        gamma_generated.slope.subs({G: w, delta: d}).series(w, 0, d + ORDER).removeO(),
    )

# Theorem 3.4 sums the base's moments with those weights. Each scales as τ^(−k), as must the sum.
second = whole_moment(2).subs(k, 2)
prove("a second moment has τ² below the line", second, second.subs(tau, 1) / tau**2)
refute("it has τ, as the printed variance does", second, second.subs(tau, 1) / tau)
