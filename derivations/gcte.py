"""GCTE: a gamma claim whose rate is CTE (Hengcharoensuk and Moumeesri 2025)."""

from typing import Any

from sympy import Eq, Interval, Piecewise, Symbol, exp, gamma, integrate, limit, log, oo, symbols

from derivations.cte import cte, isf, p, small_root, theta, weights
from derivations.framework import Formula, generate, named, plain, prove, refute
from derivations.framework.family import (
    Family,
    beta_prime_density,
    gamma_density,
    gradient,
    k,
    q,
    x,
    y,
)
from ruinx.symbolic.printers.special import (
    expm1,
    exprel,
    exprel2,
    gammaln,
    log1mexp,
    log1p_ratio,
    log1prel,
    log1prel2,
    log_blend,
    log_poch,
    log_ratio,
)

alpha = Symbol("alpha", positive=True)
rate, c, z = symbols("rate c z", positive=True)

# The prior is a sum of exponential densities, so one integral serves each of its terms.
mixed = integrate(gamma_density(alpha, rate, at=x) * c * exp(-c * rate), (rate, 0, oo))
prior = sum(w * n * theta * exp(-n * theta * rate) for n, w in weights.items())
prove("the prior has these terms", prior, cte.pdf.subs(x, rate))

poles = {1: 1 - p, 2: 6 * p, 3: -6 * p}
pdf = (
    theta
    * alpha
    * x ** (alpha - 1)
    * sum(w / (n * theta + x) ** (alpha + 1) for n, w in poles.items())
)
mixture = sum(w * mixed.subs(c, n * theta) for n, w in weights.items())
prove("the mixing integral gives the density", mixture, pdf)

# The paper says that the CDF has no closed form.
cdf = sum(w * (x / (n * theta + x)) ** alpha for n, w in weights.items())
gcte = Family(alpha, theta, p, pdf=pdf, cdf=cdf, domain={p: Interval(-1, 1)})

# With y = 1/x, the tail is a series about y = 0.
tail = sum(w * (1 - (1 + n * theta * y) ** -alpha) for n, w in weights.items())
gcte.check("this is the survival function", tail.subs(y, 1 / x), gcte.sf)
leading = limit(tail.diff(y), y, 0)
prove("the tail is 1/x, so the mean is infinite for p < 1", leading, (1 - p) * alpha * theta)
refute("x S(x) tends to 0, as the paper's finite premium needs", leading, 0, gcte.domain)
second = limit(tail.subs(p, 1).diff(y, 2), y, 0) / 2
prove("at p = 1 the tail is 1/x²", second, 3 * alpha * (alpha + 1) * theta**2)

# Stable forms. The terms in 2θ and 3θ nearly cancel far out, so they are taken together.
one, two, three = (named(f"log{n}", log1p_ratio(n * theta, x)) for n in weights)
gap = named("gap", log1p_ratio(theta, x + 2 * theta))
pair = log(6) - (alpha + 1) * two + log1mexp(-(alpha + 1) * gap)
logpdf = log(alpha * theta) - 2 * log(x) + log_blend(p, -(alpha + 1) * one, pair)
below = named("below", log_blend(p, -alpha * one, log(3 - 2 * exp(-alpha * gap)) - alpha * two))


def remainder(u: Any) -> Any:
    """Return ((1 + u)^(−α) − 1 + αu)/u², as a sum of positive terms."""
    return (alpha * log1prel(u)) ** 2 * exprel2(-alpha * u * log1prel(u)) + alpha * log1prel2(u)


e = named("e", theta / x)
near = named("near", log(2 * expm1(-alpha * three) - 3 * expm1(-alpha * two)))
rest2, rest3 = named("rest2", remainder(2 * e)), named("rest3", remainder(3 * e))
far = named("far", 2 * log_ratio(theta, x) + log(18 * rest3 - 12 * rest2))
gcte.check("the two forms of the pair's tail agree", exp(plain(far)), exp(plain(near)))
single = named("single", log1mexp(-alpha * one))
above = named("above", log_blend(p, single, Piecewise((far, (1 + alpha) * e < 1), (near, True))))
# The same log-odds, in a form that can be differentiated.
smooth = below - log_blend(p, single, near)
gcte.stable(logpdf=logpdf, log_odds=below - above, odds_gradient=gradient(smooth, gcte.parameters))

# Each term is a beta prime law of scale nθ, and adds its weight times nᵏ to the moment.
factor = 1 - p + 3 * p * 2**k - 2 * p * 3**k
unit = gamma(alpha + k) * gamma(1 - k) / gamma(alpha)
prove(
    "a term of scale c has the moment c^k Γ(α + k) Γ(1 − k)/Γ(α)",
    (x**k * mixed).subs(x, c * y) * c,
    c**k * unit * beta_prime_density(alpha + k, 1 - k),
)
# At p = 1 the zero of the factor cancels the pole of Γ(1 − k), and the formula holds up to k = 2.
log_ratio_of_scales = log(3) - log(2)
paired = 3 * 2**k * log_ratio_of_scales * exprel((k - 1) * log_ratio_of_scales)
gcte.known_moments(
    factor * theta**k * unit,
    k * log(theta) + log_poch(alpha, k) + gammaln(2 - k) + log_blend(p, -log(1 - k), log(paired)),
    exists=(k < 1) | (Eq(p, 1) & (k < 2)),
)
mean = limit(gcte.moment.subs(p, 1), k, 1)
prove("at p = 1 the mean is 6αθ log(3/2)", mean, 6 * alpha * theta * log_ratio_of_scales)

from_gamma = Formula(
    "from_gamma",
    (z, q, alpha, theta, p),
    z / isf(q, theta, p),
    "Return a claim, from z of law Gamma(alpha, 1) and q uniform.",
)
generate(small_root, isf, from_gamma, targets=["cython"])
