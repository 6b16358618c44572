"""The Wang-PH transform (Ieosanurak and Moumeesri 2025): proportional hazards, then Wang's."""

from sympy import Symbol, exp, log, symbols

from derivations.framework import named
from derivations.framework.family import q, t, x
from derivations.framework.transform import G, Transform
from ruinx.symbolic.printers.special import (
    from_log_hazard,
    log_hazard,
    ndtr,
    ndtri,
    normal_log_odds,
    normal_score,
    softplus,
)

theta, c = Symbol("theta", real=True), Symbol("c", positive=True)

S = 1 - G
wang_ph = Transform(
    theta,
    c,
    cdf=ndtr(ndtri(1 - S**c) + theta),
    sf=ndtr(ndtri(S**c) - theta),
    slope=c * S ** (c - 1) * exp(-theta * ndtri(1 - S**c) - theta**2 / 2),
    # Further out, the textbook forms cancel by more digits than the checks carry.
    where=(abs(theta) < 5) & (c < 10) & (10 * c > 1),
)

z = named("z", normal_score(from_log_hazard(log_hazard(t) + log(c))))
wang_ph.stable(
    log_odds=normal_log_odds(z + theta),
    log_slope=log(c) + (1 - c) * softplus(t) - theta * z - theta**2 / 2,
)
odds = named("odds", normal_log_odds(named("z", normal_score(t) - theta)))
wang_ph.quantile(
    1 - ndtr(theta - ndtri(q)) ** (1 / c), from_log_hazard(named("h", log_hazard(odds) - log(c)))
)

wang_ph.check("θ = 0 is the proportional hazards transform", wang_ph.sf.subs(theta, 0), S**c)
wang_ph.check("c = 1 is Wang's transform", wang_ph.cdf.subs(c, 1), ndtr(ndtri(G) + theta))

shape, scale = symbols("shape scale", positive=True)
wang_ph.check(
    "on a Weibull base, c only changes the scale",
    wang_ph.sf.subs(G, 1 - exp(-((x / scale) ** shape))),
    wang_ph.sf.subs(
        {c: 1, G: 1 - exp(-((x / (scale * c ** (-1 / shape))) ** shape))}, simultaneous=True
    ),
)
