"""Approximations of Cramér–Lundberg ruin from the first moments m1, m2, m3 of a claim."""

from sympy import diff, exp, factorial, limit, log, oo, solve, sqrt, symbols

from derivations.framework import Formula, establish, generate, named, plain, prove
from ruinx.symbolic.printers.special import expit, gamma_log_odds, log_ndtr, ndtr

u, loading, m1, m2, m3, rate, s = symbols("u loading m1 m2 m3 rate s", positive=True)

exponential_psi = exp(-loading * rate * u / (1 + loading)) / (1 + loading)
exponential_moments = {m1: 1 / rate, m2: 2 / rate**2, m3: 6 / rate**3}

# The largest loss L, by Pollaczek and Khinchine: its moments from its generating function.
ladder_mgf = 1 + m2 / (2 * m1) * s + m3 / (6 * m1) * s**2
loss_mgf = loading / (1 + loading - ladder_mgf)
loss_mean, loss_square = (diff(loss_mgf, s, k).subs(s, 0) for k in (1, 2))

# Bowers: an exponential with the right ψ(0) and the right mean of L.
decay = named("decay", 2 * loading * m1 / ((1 + loading) * m2))
bowers = exp(-decay * u) / (1 + loading)
prove("Bowers keeps the mean of the largest loss", 1 / (decay * (1 + loading)), loss_mean)

# De Vylder: the exponential model whose surplus has the same three cumulants.
its_arrivals, its_loading, its_rate = symbols("its_arrivals its_loading its_rate", positive=True)
(matched,) = solve(
    [
        its_arrivals * its_loading / its_rate - loading * m1,
        its_arrivals * factorial(2) / its_rate**2 - m2,
        its_arrivals * factorial(3) / its_rate**3 - m3,
    ],
    [its_arrivals, its_loading, its_rate],
    dict=True,
)
prove("De Vylder's rate", matched[its_rate], 3 * m2 / m3)
prove("De Vylder's loading", matched[its_loading], 2 * m1 * m3 * loading / (3 * m2**2))
de_vylder = exponential_psi.xreplace(
    {loading: named("margin", matched[its_loading]), rate: named("rate", matched[its_rate])}
)

# Beekman and Bowers: given L > 0, a gamma with the same mean and variance.
mean = named("mean", (1 + loading) * m2 / (2 * loading * m1))
scale = named("scale", 2 * m3 / (3 * m2) + (1 - loading) * m2 / (2 * loading * m1))
prove("the gamma has the mean of L given L > 0", mean, (1 + loading) * loss_mean)
prove("and its second moment", mean * (mean + scale), (1 + loading) * loss_square)
z = named("z", u / scale)
beekman_bowers = expit(-gamma_log_odds(mean / scale, z, log(z))) / (1 + loading)

# Cramér and Lundberg, from the adjustment coefficient R and the slope M′(R) of the claim's MGF.
adjustment, slope = symbols("adjustment slope", positive=True)
lundberg = exp(-adjustment * u)
cramer_lundberg = loading * m1 / (slope - (1 + loading) * m1) * lundberg
root = loading * rate / (1 + loading)
exponential_moments |= {adjustment: root, slope: diff(rate / (rate - s), s).subs(s, root)}

for name, formula in {
    "Bowers": bowers,
    "De Vylder": de_vylder,
    "Beekman–Bowers": beekman_bowers,
    "Cramér–Lundberg": cramer_lundberg,
}.items():
    at_exponential = plain(formula).subs(exponential_moments)
    establish(f"{name} is exact for exponential claims", at_exponential, exponential_psi)

# Diffusion: a Brownian surplus with the same drift and variance in a unit of time.
drift, variance, horizon = symbols("drift variance horizon", positive=True)
diffusion = exp(-2 * drift * u / variance)
spread = named("spread", sqrt(variance * horizon))
diffusion_by = ndtr(-(u + drift * horizon) / spread) + exp(
    log_ndtr((drift * horizon - u) / spread) - 2 * drift * u / variance
)
passage = plain(diffusion_by)
establish(
    "ruin by a horizon solves the backward equation",
    diff(passage, horizon),
    drift * diff(passage, u) + variance / 2 * diff(passage, u, 2),
)
establish("it is certain without capital", passage.subs(u, 0), 1)
prove("it tends to ruin for ever", limit(passage.expand(), horizon, oo), diffusion)

moments = (u, loading, m1, m2)
generate(
    Formula("lundberg", (u, adjustment), lundberg, "Return Lundberg's upper bound."),
    Formula(
        "cramer_lundberg",
        (u, loading, m1, adjustment, slope),
        cramer_lundberg,
        "Return the asymptote for light tails.",
    ),
    Formula("bowers", moments, bowers, "Return Bowers' approximation."),
    Formula("de_vylder", (*moments, m3), de_vylder, "Return De Vylder's approximation."),
    Formula("beekman_bowers", (*moments, m3), beekman_bowers, "Return the gamma approximation."),
    Formula("diffusion", (u, drift, variance), diffusion, "Return Brownian ruin for ever."),
    Formula(
        "diffusion_by",
        (u, horizon, drift, variance),
        diffusion_by,
        "Return Brownian ruin within a horizon.",
    ),
    targets=("numpy",),
)
