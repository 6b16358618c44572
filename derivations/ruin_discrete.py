"""One exponential claim a period, without interest (Chan and Zhang 2006).

Money is measured in mean claims while checking, so that the premium is c = 1 + loading.
"""

from sympy import Interval, LambertW, Symbol, diff, exp, gamma, integrate, log, oo, symbols

from derivations.framework import Formula, confirm, generate, prove, publish, special
from derivations.ruin_exponential import loading, rate, risk, u, x

poisson_pmf = special(
    "poisson_pmf",
    lambda n, gap: (n + gap) ** n * exp(-n - gap) / gamma(n + 1),
    numpy="ruinx._special.skellam.poisson_pmf",
)

c, r = symbols("c r", positive=True)
k = Symbol("k", positive=True)

# The chance of ruin in period k and no sooner. The next one is ∫₀^(u+c) of it at u + c − x times
# exp(−x), which is the solution of f' + f = first(u + c) that is 0 at u = −c.
first = (u + c) * (u + k * c) ** (k - 2) * exp(-(u + k * c)) / gamma(k)
following = first.subs(k, k + 1)
prove("ruin in the first period is a claim above u + c", first.subs(k, 1), exp(-(u + c)))
prove(
    "each period follows from the one before", diff(following, u) + following, first.subs(u, u + c)
)
prove("and starts from 0 at u = −c", following.subs(u, -c), 0)

premium = 1 + loading
stable = (u + c) / (u + k * c) * poisson_pmf(k - 1, u + k * loading + 1)
prove("the stable form is that one", stable.subs(c, premium), first.subs(c, premium))
doc = "Return the chance that ruin first comes in period k, with money in mean claims."
generate(Formula("first_ruin", (u, k, c, loading), stable, doc), targets=["numpy"])
generate(Formula("first_ruin", (u, k, c), first, doc), targets=["mpmath"])

# For ever, with r the adjustment coefficient: exp(−rc) = 1 − r.
psi = exp(-r * (u + c))
one_period = exp(-(u + c)) + integrate(
    (psi.subs(u, u + c - x) * exp(-x)).subs(r, 1 - k), (x, 0, u + c)
)
prove(
    "ψ is unchanged by one more period",
    one_period.subs(k, 1 - r).subs(c, -log(1 - r) / r),
    psi.subs(c, -log(1 - r) / r),
    {r: Interval.open(0, 1)},
)
w = LambertW(-c * exp(-c))
adjustment = 1 + w / c
confirm(
    "Lambert's W gives the adjustment coefficient",
    exp(-adjustment * c),
    1 - adjustment,
    {c: Interval.open(1, oo)},
)
capital = -log(risk) / r - c
prove("the capital inverts ψ", psi.subs(u, capital), risk)

generate(
    Formula("psi", (u, r, c), psi, "Return the probability of ruin for ever."),
    Formula("capital", (risk, r, c), capital, "Return the u with ψ(u) = risk."),
)
generate(Formula("adjustment", (c,), adjustment, "Return r, for c > 1."), targets=["mpmath"])
publish(psi=psi.subs(r, adjustment).subs({u: rate * u, c: premium}))
