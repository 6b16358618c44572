"""The stable functions that derivations write with: each one's meaning, kernels and derivatives.

``derivations/stable_functions.py`` checks the derivatives and the C forms against the meanings.
"""

from typing import Any

import sympy
from sympy import Abs, Max, Piecewise, S, digamma, erfc, erfinv, exp, gamma, log, pi, sqrt

from ruinx.symbolic.printers.nodes import special as special

_ELEMENTARY = "ruinx._special.elementary"


def _log_variance(t: Any) -> Any:
    """Return log(F S) from the log-odds."""
    return -softplus(t) - softplus(-t)


log1p = special(
    "log1p",
    lambda u: log(1 + u),
    numpy="numpy.log1p",
    mpmath="log1p",
    cython="libc.math.log1p",
    slopes=lambda u: [1 / (1 + u)],
)
expm1 = special(
    "expm1",
    lambda t: exp(t) - 1,
    numpy="numpy.expm1",
    mpmath="expm1",
    cython="libc.math.expm1",
    slopes=lambda t: [exp(t)],
)
expit: Any = special(
    "expit",
    lambda t: 1 / (1 + exp(-t)),
    numpy="scipy.special.expit",
    slopes=lambda t: [expit(t) * expit(-t)],
)
logit = special("logit", lambda p: log(p) - log1p(-p), slopes=lambda p: [1 / (p * (1 - p))])
softplus = special(
    "softplus",
    lambda t: log1p(exp(t)),
    numpy=f"{_ELEMENTARY}.softplus",
    cython=lambda t: Max(t, 0) + log1p(exp(-Abs(t))),
    slopes=lambda t: [expit(t)],
)
log1mexp = special(
    "log1mexp",
    lambda t: log(-expm1(t)),
    numpy=f"{_ELEMENTARY}.log1mexp",
    cython=lambda t: Piecewise((log(-expm1(t)), t > -1), (log1p(-exp(t)), True)),
    slopes=lambda t: [-1 / expm1(-t)],
)
log_expm1 = special(
    "log_expm1",
    lambda t: log(expm1(t)),
    numpy=f"{_ELEMENTARY}.log_expm1",
    cython=lambda t: t + log(-expm1(-t)),
    slopes=lambda t: [-1 / expm1(-t)],
)
log_ratio = special(
    "log_ratio",
    lambda a, b: log(a / b),
    numpy=f"{_ELEMENTARY}.log_ratio",
    slopes=lambda a, b: [1 / a, -1 / b],
)
sharp_log_ratio = special(
    "sharp_log_ratio",
    lambda a, b: log(a / b),
    numpy=f"{_ELEMENTARY}.sharp_log_ratio",
    slopes=lambda a, b: [1 / a, -1 / b],
)
log_product = special(
    "log_product",
    lambda a, b: log(a * b),
    numpy=f"{_ELEMENTARY}.log_product",
    slopes=lambda a, b: [1 / a, 1 / b],
)
scaled_exp = special("scaled_exp", lambda a, t: a * exp(t), numpy=f"{_ELEMENTARY}.scaled_exp")
log1p_ratio = special(
    "log1p_ratio",
    lambda a, b: log1p(a / b),
    numpy=f"{_ELEMENTARY}.log1p_ratio",
    slopes=lambda a, b: [1 / (a + b), -a / (b * (a + b))],
)
logaddexp = special(
    "logaddexp",
    lambda a, b: log(exp(a) + exp(b)),
    numpy="numpy.logaddexp",
    cython=lambda a, b: Max(a, b) + log1p(exp(-Abs(a - b))),
    slopes=lambda a, b: [expit(a - b), expit(b - a)],
)
log_blend: Any = special(
    "log_blend",
    lambda w, a, b: log((1 - w) * exp(a) + w * exp(b)),
    numpy=f"{_ELEMENTARY}.log_blend",
    slopes=lambda w, a, b: [
        exp(b - log_blend(w, a, b)) - exp(a - log_blend(w, a, b)),
        (1 - w) * exp(a - log_blend(w, a, b)),
        w * exp(b - log_blend(w, a, b)),
    ],
)
xlogy = special("xlogy", lambda a, x: a * log(x), numpy="scipy.special.xlogy")
xlog1py = special("xlog1py", lambda a, u: a * log1p(u), numpy="scipy.special.xlog1py")

# Quotients whose kernels hold the limit at 0.
exprel = special(
    "exprel",
    lambda y: expm1(y) / y,
    numpy="scipy.special.exprel",
    cython="scipy.special.cython_special.exprel",
)
exprel2 = special("exprel2", lambda y: (expm1(y) - y) / y**2, numpy=f"{_ELEMENTARY}.exprel2")
log1prel = special(
    "log1prel",
    lambda u: log1p(u) / u,
    numpy=f"{_ELEMENTARY}.log1prel",
    slopes=lambda u: [log1prel2(u) - 1 / (1 + u)],
)
log1prel2: Any = special(
    "log1prel2", lambda u: (u - log1p(u)) / u**2, numpy=f"{_ELEMENTARY}.log1prel2"
)

# From the log-odds log(F/S) to log(−log S), and back.
log_hazard: Any = special(
    "log_hazard",
    lambda t: log(softplus(t)),
    numpy=f"{_ELEMENTARY}.log_hazard",
    slopes=lambda t: [exp(-softplus(-t) - log_hazard(t))],
)
from_log_hazard: Any = special(
    "from_log_hazard",
    lambda h: log_expm1(exp(h)),
    numpy=f"{_ELEMENTARY}.from_log_hazard",
    slopes=lambda h: [exp(h + softplus(-from_log_hazard(h)))],
)

# The normal law.
ndtr = special("ndtr", lambda z: erfc(-z / sqrt(2)) / 2, numpy="scipy.special.ndtr", mpmath="ncdf")
log_ndtr: Any = special(
    "log_ndtr",
    lambda z: log(ndtr(z)),
    numpy="scipy.special.log_ndtr",
    cython="scipy.special.cython_special.log_ndtr",
    slopes=lambda z: [exp(-(z**2) / 2 - log_ndtr(z)) / sqrt(2 * pi)],
)
ndtri = special(
    "ndtri",
    lambda p: sqrt(2) * erfinv(2 * p - 1),
    numpy="scipy.special.ndtri",
    cython="scipy.special.cython_special.ndtri",
)
erfcx = special("erfcx", lambda u: exp(u**2) * erfc(u), numpy="scipy.special.erfcx")
log_erfc_gap = special(
    "log_erfc_gap",
    lambda u, h: log(erfc(u) - exp(-(u**2)) * erfcx(u + h)),
    numpy="ruinx._special.normal.log_erfc_gap",
)
normal_log_odds: Any = special(
    "normal_log_odds",
    lambda z: log(ndtr(z) / ndtr(-z)),
    numpy="ruinx._special.normal.normal_log_odds",
    cython=lambda z: log_ndtr(z) - log_ndtr(-z),
    slopes=lambda z: [exp(-(z**2) / 2 - _log_variance(normal_log_odds(z))) / sqrt(2 * pi)],
)
normal_score: Any = special(
    "normal_score",
    lambda t: ndtri(expit(t)),
    numpy="ruinx._special.normal.normal_score",
    cython=lambda t: Piecewise((ndtri(expit(t)), t < 0), (-ndtri(expit(-t)), True)),
    slopes=lambda t: [sqrt(2 * pi) * exp(normal_score(t) ** 2 / 2 + _log_variance(t))],
)

# The gamma law.
gammaln = special(
    "gammaln",
    lambda a: log(gamma(a)),
    numpy="scipy.special.gammaln",
    mpmath="loggamma",
    slopes=lambda a: [digamma(a)],
)
log_poch = special(
    "log_poch",
    lambda a, k: gammaln(a + k) - gammaln(a),
    numpy="ruinx._special.gamma.log_poch",
    slopes=lambda a, k: [digamma(a + k) - digamma(a), digamma(a + k)],
)
gamma_logpdf = special(
    "gamma_logpdf",
    lambda a, z: (a - 1) * log(z) - z - gammaln(a),
    numpy="ruinx._special.gamma.gamma_logpdf",
    slopes=lambda a, z: [log(z) - digamma(a), (a - 1) / z - 1],
)
# It takes z and log z, since either may be the accurate one. The derivative goes through log z.
gamma_log_odds: Any = special(
    "gamma_log_odds",
    lambda a, z, log_z: log(sympy.lowergamma(a, z) / sympy.uppergamma(a, z)),
    numpy="ruinx._special.gamma.gamma_log_odds",
    slopes=lambda a, z, log_z: [
        gamma_log_odds_by_shape(a, z, log_z),
        S.Zero,
        exp(a * log_z - z - gammaln(a) - _log_variance(gamma_log_odds(a, z, log_z))),
    ],
)
gamma_log_odds_by_shape: Any = special(
    "gamma_log_odds_by_shape", None, numpy="ruinx._special.gamma.gamma_log_odds_by_shape"
)
gamma_log_quantile = special(
    "gamma_log_quantile", None, numpy="ruinx._special.gamma.gamma_log_quantile"
)

# The beta law, at the point whose own log-odds are y.
log_beta = special(
    "log_beta",
    lambda a, b: gammaln(a) + gammaln(b) - gammaln(a + b),
    numpy="ruinx._special.beta.log_beta",
    slopes=lambda a, b: [digamma(a) - digamma(a + b), digamma(b) - digamma(a + b)],
)
beta_log_odds = special(
    "beta_log_odds",
    lambda a, b, y: log(
        sympy.betainc_regularized(a, b, 0, expit(y)) / sympy.betainc_regularized(b, a, 0, expit(-y))
    ),
    numpy="ruinx._special.beta.beta_log_odds",
)
beta_quantile_odds = special(
    "beta_quantile_odds", None, numpy="ruinx._special.beta.beta_quantile_odds"
)
log_kummer = special(
    "log_kummer",
    lambda a, b, z: log(sympy.hyper([a], [b], z)),
    numpy="ruinx._special.tilted_beta.log_kummer",
)

# The beta law tilted by exp(−σx). Its derivation gives the series that the kernels sum.
tilted_beta_log_odds = special(
    "tilted_beta_log_odds", None, numpy="ruinx._special.tilted_beta.tilted_beta_log_odds"
)
tilted_beta_quantile_odds = special(
    "tilted_beta_quantile_odds", None, numpy="ruinx._special.tilted_beta.tilted_beta_quantile_odds"
)
