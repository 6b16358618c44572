"""The Lindley family: an exponential and a gamma of shape 2, of one rate, mixed."""

from sympy import LambertW, Symbol, diff, exp, gamma, log

from derivations.framework import named
from derivations.framework.family import Family, gamma_density, k, q, t, x
from ruinx.symbolic.printers.special import expm1, gammaln, log1p, log1prel2, log_expm1

beta = Symbol("beta", positive=True)

lindley = Family(
    beta,
    pdf=beta**2 * (1 + x) * exp(-beta * x) / (1 + beta),
    sf=(1 + beta * x / (1 + beta)) * exp(-beta * x),
)

# −log S = βx − log(1 + w) cancels for small β. Here it is a sum of positive terms.
weight = named("weight", beta / (1 + beta))
w = named("w", weight * x)
hazard = named("hazard", w * (beta + named("excess", w * log1prel2(w))))
slope = -w * (2 + beta + (1 + beta) * x) / ((1 + beta) * (1 + w) * expm1(-hazard))
lindley.check("the log-odds have this slope in β", slope, diff(log(1 / lindley.sf - 1), beta))
lindley.stable(
    logpdf=2 * log(beta) - log1p(beta) + log1p(x) - beta * x,
    log_odds=log_expm1(hazard),
    logsf=-hazard,
    odds_gradient=(slope,),
)

# The package inverts the CDF numerically, since this form cancels for a small q.
quantile = -1 - (1 + LambertW((1 + beta) * (q - 1) * exp(-1 - beta), -1)) / beta
lindley.check("this branch of Lambert's function starts at 0", 1 + quantile.subs(q, 0), 1)
lindley.quantile(quantile)
lindley.mass(density=weight * gamma_density(1, beta) + (1 - weight) * gamma_density(2, beta))

share = beta / (1 + beta + k)
lindley.moments(
    gamma(k + 1) * (1 + beta + k) / (beta**k * (1 + beta)),
    gammaln(k + 1) + log1p(k / (1 + beta)) - k * log(beta),
    density=share * gamma_density(k + 1, beta) + (1 - share) * gamma_density(k + 2, beta),
)
mean = (2 + beta) / (beta * (1 + beta))
lindley.summary(mean=mean, var=(beta**2 + 4 * beta + 2) / (beta * (1 + beta)) ** 2)
lindley.layers(
    lev=-mean * expm1(-beta * x) - x * exp(-beta * x) / (1 + beta),
    stop_loss=(mean + x / (1 + beta)) * exp(-beta * x),
)

# Tilting by t gives the Lindley law with r = β − t.
r = Symbol("r", positive=True)
mgf = beta**2 * (1 + beta - t) / ((1 + beta) * (beta - t) ** 2)
lindley.tilt(mgf, at=beta - r, density=(r * gamma_density(1, r) + gamma_density(2, r)) / (1 + r))
lindley.mgf(mgf, exists=t < beta)
