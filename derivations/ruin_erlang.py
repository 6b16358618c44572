"""Cramér–Lundberg with gamma claims and their mixtures, from the Laplace transform of ψ.

Let T(s, y) be the transform in u of the chance that a ladder height exceeds u + y. The renewal
equation makes the transform of G equal to (T(s, 0) − T(s, y))/(loading + s T(s, 0)), and y = ∞
gives that of ψ. For whole shapes it is rational, and ψ is the sum of its residues.
"""

from typing import Any

from sympy import (
    Function,
    Symbol,
    diff,
    exp,
    gamma,
    sqrt,
    symbols,
    uppergamma,
)

from derivations.framework import Formula, establish, generate, prove, publish
from derivations.framework.family import UNIT
from derivations.ruin_exponential import loading, rate, u, y

s, shape, mean, whole, beyond, slope = symbols("s shape mean whole beyond slope", positive=True)

transform = (whole - beyond) / (loading + s * whole)
# A ladder height has the transform 1 − s T(s, 0), and there is one with chance 1/(1 + loading).
prove(
    "the transform solves the renewal equation",
    (whole - beyond + (1 - s * whole) * transform) / (1 + loading),
    transform,
)

# The claims' own transform, and the stop-loss premium's, which is T times the mean.
claims = (rate / (rate + s)) ** shape
above = uppergamma(shape, rate * y) / gamma(shape)
stop_loss = uppergamma(shape + 1, rate * y) / (rate * gamma(shape)) - y * above
shifted = exp(s * y) * claims * uppergamma(shape, (rate + s) * y) / gamma(shape)
excess = (stop_loss - (above - shifted) / s) / s
prove("the stop-loss premium has slope −S", diff(stop_loss, y), -above)
prove("its transform moves with y as a transform must", diff(excess, y), s * excess - stop_loss)
from_zero = (shape / rate - (1 - claims) / s) / s
prove("and starts from the transform of the whole", excess.subs(y, 0), from_zero)

# At a root of Lundberg's equation, 1 − f(s) = (1 + loading) mean s.
f = Function("f")
denominator = loading + 1 - (1 - f(s)) / (mean * s)
residue = -loading / (1 + loading + slope / mean)
prove(
    "a simple root has this residue",
    (-loading / s / diff(denominator, s))
    .subs(diff(f(s), s), slope)
    .subs(f(s), 1 - (1 + loading) * mean * s),
    residue,
)

# With a whole shape, a deficit is what is left of the claim's stages: 1 to `shape` of them.
left = Symbol("left", positive=True)
stages = (1 - (rate / (rate + s)) ** (shape - left + 1)) / (rate * s)
for n in (1, 2, 3, 4):
    prove(
        f"shape {n}: the deficit is a mixture of Erlang laws",
        sum(
            stages.subs(left, k) * uppergamma(k, rate * y) / gamma(k) for k in range(1, n + 1)
        ).subs(shape, n),
        excess.subs(shape, n),
    )

generate(
    Formula(
        "transform",
        (s, whole, beyond, loading),
        transform,
        "Return the transform of G from T(s, 0) and T(s, y).",
    ),
    Formula("claims_slope", (s, shape, rate), diff(claims, s), "Return the slope of E exp(−sX)."),
    Formula("whole_excess", (s, shape, rate), from_zero, "Return T(s, 0) times the mean claim."),
    Formula("stop_loss", (y, shape, rate), stop_loss, "Return E max(X − y, 0)."),
    Formula("excess", (s, y, shape, rate), excess, "Return T(s, y) times the mean claim."),
    Formula(
        "residue",
        (slope, mean, loading),
        residue,
        "Return the residue of ψ at a root, from the claims' slope.",
    ),
    Formula(
        "stages",
        (s, left, shape, rate),
        stages,
        "Return the part of `excess` that has `left` stages to run.",
    ),
    targets=["mpmath"],
)


def by_residues(name: str, claims: Any, mean_claim: Any, roots: list[Any], domain: Any) -> Any:
    """Return ψ from the roots of Lundberg's equation, having checked its transform."""
    weights = [
        residue.subs({slope: diff(claims, s).subs(s, root), mean: mean_claim}) for root in roots
    ]
    tail = (1 - (1 - claims) / (mean_claim * s)) / s
    establish(
        f"{name}: the residues add up to the transform of ψ",
        sum(weight / (s - root) for weight, root in zip(weights, roots, strict=True)),
        transform.subs({whole: tail, beyond: 0}),
        domain,
    )
    return sum(weight * exp(root * u) for weight, root in zip(weights, roots, strict=True))


roots = [
    -rate * (3 + 4 * loading + sign * sqrt(9 + 8 * loading)) / (4 * (1 + loading))
    for sign in (1, -1)
]
psi = by_residues("Gamma(2)", claims.subs(shape, 2), 2 / rate, roots, None)

weight, rate1, rate2 = symbols("weight rate1 rate2", positive=True)
mixed_mean = weight / rate1 + (1 - weight) / rate2
middle = (rate1 + rate2 - 1 / ((1 + loading) * mixed_mean)) / 2
roots = [
    -middle + sign * sqrt(middle**2 - rate1 * rate2 * loading / (1 + loading)) for sign in (1, -1)
]
mixed = weight * rate1 / (rate1 + s) + (1 - weight) * rate2 / (rate2 + s)
publish(
    psi=psi, mixed_psi=by_residues("two exponentials", mixed, mixed_mean, roots, {weight: UNIT})
)
