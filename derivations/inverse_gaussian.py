"""The inverse Gaussian family."""

from sympy import Rational, Symbol, besselk, diff, exp, log, pi, sqrt, symbols

from derivations.framework import named, plain
from derivations.framework.family import Family, k, t, x, y
from ruinx.symbolic.printers.special import erfcx, log_erfc_gap, log_ndtr, logaddexp, ndtr

mu, shape = symbols("mu shape", positive=True)

below, above = sqrt(shape / x) * (x / mu - 1), sqrt(shape / x) * (x / mu + 1)
pdf = sqrt(shape / (2 * pi * x**3)) * exp(-shape * (x - mu) ** 2 / (2 * mu**2 * x))
reflected = exp(2 * shape / mu) * ndtr(-above)
inverse_gaussian = Family(
    mu, shape, pdf=pdf, cdf=ndtr(below) + reflected, sf=ndtr(-below) - reflected
)

# exp(2 shape/mu) overflows and Φ(−above) underflows, but erfcx holds their product.
h = named("h", sqrt(2 * shape) / sqrt(x))
excess = named("excess", (x - mu) / mu)
u = named("u", h * excess / 2)
log_reflected = named("log_reflected", log(erfcx(u + h) / 2) - u**2)
logcdf = named("log_below", logaddexp(log_ndtr(sqrt(2) * u), log_reflected))
logsf = named("log_above", log_erfc_gap(u, h) - log(2))

# The slopes of the log-odds are those of F, over F S.
ratio = named("ratio", exp(log_reflected - logcdf - logsf))
by_mu = -2 * shape / mu**2 * ratio
by_shape = 2 / mu * ratio - exp(-(u**2) - logcdf - logsf) / sqrt(2 * pi * shape * x)
for parameter, slope in ((mu, by_mu), (shape, by_shape)):
    inverse_gaussian.check(
        f"the log-odds have this slope in {parameter}",
        slope * inverse_gaussian.cdf * inverse_gaussian.sf,
        diff(plain(inverse_gaussian.cdf), parameter),
    )
inverse_gaussian.stable(
    logpdf=(log(shape / (2 * pi)) - 3 * log(x)) / 2
    - shape * excess * named("share", excess / x) / 2,
    log_odds=logcdf - logsf,
    odds_gradient=(named("by_mu", by_mu), named("by_shape", by_shape)),
)

# With x = mu y, xᵏ f(x) is a multiple of a generalized inverse Gaussian density.
order, omega = k - Rational(1, 2), shape / mu
inverse_gaussian.moments(
    mu**k * sqrt(2 * omega / pi) * exp(omega) * besselk(order, omega),
    None,
    at=mu * y,
    density=y ** (order - 1) * exp(-omega * (y + 1 / y) / 2) / (2 * besselk(order, omega)),
)
inverse_gaussian.summary(mean=mu, var=mu**3 / shape)

# Weighted by the amount, X has the law of mu²/X.
v, g = -u, named("g", h * x / mu)
at_limit = exp(named("log_x", log(x)) + logsf)
inverse_gaussian.layers(
    lev=mu * exp(log_erfc_gap(v, g)) / 2 + at_limit,
    stop_loss=mu * (ndtr(-sqrt(2) * u) + exp(log_reflected)) - at_limit,
)

# Tilting by t gives the inverse Gaussian law whose mean is mu/r, with r² = 1 − 2 mu² t/shape.
r = Symbol("r", positive=True)
root = sqrt(1 - 2 * mu**2 * t / shape)
mgf = exp(shape / mu * (1 - root))
inverse_gaussian.tilt(
    mgf, at=shape * (1 - r**2) / (2 * mu**2), density=pdf.subs({x: y, mu: mu / r})
)
# Rounding must not push the last t at which the MGF exists over the edge.
inverse_gaussian.mgf(
    mgf, exp(2 * mu * t / (1 + sqrt(abs(root**2)))), exists=t <= shape / (2 * mu**2)
)
