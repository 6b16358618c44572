"""The cubic transmutation of a CDF (Hengcharoensuk and Moumeesri 2025)."""

from sympy import Abs, Eq, Interval, Piecewise, Symbol, exp, log, sign, sqrt

from derivations.framework import Formula, generate, named
from derivations.framework.family import q, t
from derivations.framework.transform import G, Transform
from ruinx.symbolic.printers.special import expit, log1p, log_blend, logit, softplus

p = Symbol("p", real=True)

# The map is symmetric: it does to the survival function what it does to the CDF.
cdf = (1 - p) * G + 3 * p * G**2 - 2 * p * G**3
slope = 1 - p + 6 * p * G * (1 - G)
cubic = Transform(p, cdf=cdf, sf=cdf.subs(G, 1 - G), slope=slope, domain={p: Interval(-1, 1)})

below, above = named("below", -softplus(-t)), named("above", -softplus(t))
lower, upper = (log_blend(p, 0, side + log(3 - 2 * exp(side))) for side in (below, above))
cubic.stable(log_odds=t + lower - upper, log_slope=log_blend(p, 0, log(6) + below + above))

# The closed root of the cubic cancels in the tail. Newton's method does not, and from the root of
# a quadratic that agrees with the cubic at 0 and 1/2 it needs five steps.
rest = named("rest", 1 - p)
start = 2 * q / (rest + sqrt(rest**2 + 8 * p * q))
cubic.check("the start solves the quadratic", (1 - p) * start + 2 * p * start**2, q)
step = (q + p * G**2 * (3 - 4 * G)) / (rest + 6 * p * G * (1 - G))
cubic.check("the step is Newton's", step, G - (cdf - q) / slope)
small_root = Formula(
    "small_root", (q, p), start, "Return the G that is mapped to q ≤ 1/2.", refine=(G, step, 5)
)
generate(small_root, targets=["numpy", "cython"])

# Where q underflows, only the lowest power of G is left.
level = named("level", -Abs(t))
leading = Piecewise(((level - log(3)) / 2, Eq(p, 1)), (level - log1p(-p), True))
root = named("root", small_root(expit(level), p))
smaller = Piecewise((logit(root), level > -600), (leading, True))
cubic.inverse(-sign(t) * named("smaller", smaller))
