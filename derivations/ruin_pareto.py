"""Cramér–Lundberg with Pareto claims: the Laplace transform, and the integral of Ramsay (2003).

Take the scale for the unit of money, and m = shape − 1. A ladder height exceeds u with chance
(1 + u)^(−m). `transform` in ruin_erlang.py turns the transform T of that into the one of ψ, whose
only singularity is the cut along the negative axis. Ramsay's integral is the jump across it.
"""

from sympy import (
    FiniteSet,
    I,
    Integral,
    Rational,
    Sum,
    Symbol,
    diff,
    digamma,
    exp,
    expint,
    factorial,
    gamma,
    hyper,
    im,
    log,
    oo,
    pi,
    re,
    symbols,
)

from derivations.framework import Formula, confirm, generate, prove, publish, refute, special
from derivations.framework.family import UNIT
from derivations.ruin_erlang import beyond, s, transform, whole
from derivations.ruin_exponential import loading, millionths, u, x, y
from derivations.ruin_uncertain_loading import a, b, beta_density

m, shape, scale, g = symbols("m shape scale g", positive=True)
p = Symbol("p", real=True)
k = Symbol("k", integer=True, nonnegative=True)

ladder_sf = (1 + y) ** -m
prove(
    "a ladder height has the claims' survival function over their mean for a density",
    -diff(ladder_sf, y),
    m * (1 + y) ** -(m + 1),
)
tail = (1 + y) ** (1 - m) * exp(s * (1 + y)) * expint(m, s * (1 + y))
confirm(
    "T is the ladder height's transform",
    Integral(exp(-s * x) * ladder_sf.subs(y, y + x), (x, 0, oo)),
    tail,
)

# The paper's equation 17 averages ψ over v = loading/(1 + loading). For a beta prior, the average
# of the transform is closed: expand it in powers of h, the transform of a ladder height.
h = 1 - s * whole
prove(
    "the transform is a geometric series in h",
    transform.subs(loading, x / (1 - x)),
    (whole - beyond) * (1 - x) / (1 - (1 - x) * h),
)
prove(
    "each term averages to the same term of ₂F₁(1, b + 1; a + b + 1; h), times b/(a + b)",
    (1 - x) ** (k + 1) * beta_density(a, b),
    b
    / (a + b)
    * gamma(b + 1 + k)
    / gamma(b + 1)
    * gamma(a + b + 1)
    / gamma(a + b + 1 + k)
    * beta_density(a, b + 1 + k),
    {x: UNIT},
)
mixed = (whole - beyond) * b / (a + b) * hyper([1, b + 1], [a + b + 1], h)
confirm(
    "direct integration gives the same average",
    Integral(transform.subs(loading, x / (1 - x)) * beta_density(a, b), (x, 0, 1)),
    mixed,
)
generate(
    Formula("ladder_sf", (y, m), ladder_sf, "Return P(a ladder height > y), for a scale of 1."),
    Formula("tail", (s, y, m), tail, "Return T(s, y), for a scale of 1."),
    Formula(
        "beta_transform",
        (s, whole, beyond, a, b),
        mixed,
        "Return the transform of G under a beta prior on v.",
    ),
    targets=["mpmath"],
)

# Just above the cut, T(−x, 0) = −p − iπg, with p = exp(−x) Eiₘ(x) and g the Gamma(m) density.
density = x ** (m - 1) * exp(-x) / gamma(m)
orders = {m: FiniteSet(*range(1, 21))}
series = (
    x ** (m - 1) / gamma(m) * (log(x) - digamma(m))
    + Sum(x**k / ((k - m + 1) * factorial(k)), (k, 0, m - 2))
    + Sum(x**k / ((k - m + 1) * factorial(k)), (k, m, oo))
)
on_cut = exp(-x) * expint(m, -x)
confirm(
    "on the cut, the real part is Ramsay's series",
    re(on_cut, evaluate=False),
    -exp(-x) * series,
    orders,
)
confirm(
    "and the imaginary part is a gamma density", im(on_cut, evaluate=False), -pi * density, orders
)

jump = loading * g / ((loading + x * p) ** 2 + (pi * x * g) ** 2)
sides = [transform.subs({beyond: 0, s: -x, whole: -p + sign * I * pi * g}) for sign in (1, -1)]
prove("the jump across the cut is Ramsay's integrand", (sides[0] - sides[1]) / (2 * pi * I), jump)

# The integrand peaks where x (p + iπg) is close to −loading. Newton's method needs its slope.
z = Symbol("z")
product, slope = -x * on_cut, 1 + (m - x) * z / x
prove(
    "x (p + iπg) has this slope",
    diff(product, x).subs(expint(m - 1, -x), ((m - 1) * expint(m, -x) - exp(x)) / x),
    slope.subs(z, product),
)

ramsay = Integral(
    (jump * exp(-x * u / scale))
    .subs({g: density, p: -exp(-x) * re(expint(m, -x), evaluate=False)})
    .subs(m, shape - 1),
    (x, 0, oo),
)
publish(psi=ramsay)

scaled_ei = special(
    "scaled_ei",
    lambda m, x: -exp(-x) * re(expint(m, -x)),
    numpy="ruinx._special.exponential_integral.scaled_ei",
)
generate(
    Formula("parts", (x, m), (scaled_ei(m, x), density), "Return p and g."),
    Formula("jump", (x, p, g, loading), jump, "Return Ramsay's integrand at u = 0."),
    Formula("slope", (x, z, m), slope, "Return the slope of z = x (p + iπg)."),
    targets=["numpy"],
)

cell = ramsay.subs({shape: 2, scale: 1, u: 10, loading: Rational(1, 10)})
for claim, words, figure in (
    (refute, "misprint in Table 4: 0.627722 at u = 10 and loading 0.1", 627722),
    (confirm, "that cell is 0.627128", 627128),
):
    claim(words, millionths(cell), figure)
