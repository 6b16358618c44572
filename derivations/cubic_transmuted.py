"""The cubic transmutation of a CDF (Hengcharoensuk and Moumeesri 2025)."""

from sympy import Abs, Eq, FiniteSet, Interval, Piecewise, S, Symbol, exp, log, sign, sqrt

from derivations.framework import Formula, generate, named, plain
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
cubic.check("it is the root that reaches 1/2", start.subs(q, S.Half), S.Half)
step = (q + p * G**2 * (3 - 4 * G)) / (rest + 6 * p * G * (1 - G))
cubic.check("the step is Newton's", step, G - (cdf - q) / slope)
small_root = Formula(
    "small_root", (q, p), start, "Return the G that is mapped to q ≤ 1/2.", refine=(G, step, 5)
)
generate(small_root, targets=["numpy", "cython"])

# Where q underflows, only the lowest power of G is left.
level = named("level", -Abs(t))
leading = Piecewise(((level - log(3)) / 2, Eq(p, 1)), (level - log1p(-p), True))
tail = expit(level)
root = named("root", small_root(tail, p))
smaller = Piecewise((logit(root), level > -600), (leading, True))
inverse = -sign(t) * named("smaller", smaller)

# Given the root, the inverse is right on both sides of the median, and so are the lowest powers.
lower_half, one_side = {G: Interval.open(0, S.Half)}, {t: Interval.open(0, 500)}
for side, base in ((-1, G), (1, 1 - G)):
    at_side = {t: side * t}
    cubic.check("the root is taken at the smaller tail", tail.subs(at_side), expit(-t), one_side)
    found = plain(inverse.xreplace({root: G})).subs(at_side)
    cubic.check("the inverse is the base's log-odds", found, logit(base), lower_half | one_side)
for power, lowest, domain in ((1, (1 - p) * G, Interval.Ropen(-1, 1)), (2, 3 * G**2, FiniteSet(1))):
    found = leading.xreplace({level: log(lowest)})
    cubic.check(f"far out, the term of order {power} gives log G", found, log(G), {p: domain})
cubic.known_inverse(inverse)
