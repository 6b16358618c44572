"""CTE: the cubic transmutation of an exponential (Hengcharoensuk and Moumeesri 2025)."""

from sympy import Eq, Interval, Min, Piecewise, Symbol, exp, gamma, log

from derivations.cubic_transmuted import cubic, p, small_root
from derivations.framework import Formula, generate, named, plain
from derivations.framework.family import UNIT, Family, gamma_density, k, q, t, x
from derivations.framework.transform import G
from ruinx.symbolic.printers.special import expm1, gammaln, log1p, log_expm1, softplus

theta = Symbol("theta", positive=True)

# Three exponentials, of rates θ, 2θ and 3θ, with weights of either sign.
weights = {1: 1 - p, 2: 3 * p, 3: -2 * p}
cte = Family(
    theta,
    p,
    pdf=sum(w * n * theta * exp(-n * theta * x) for n, w in weights.items()),
    sf=sum(w * exp(-n * theta * x) for n, w in weights.items()),
    domain={p: Interval(-1, 1)},
)
cte.check("it is the transmuted exponential", cubic.cdf.subs(G, 1 - exp(-theta * x)), cte.cdf)

base = named("base", log_expm1(theta * x))
cte.stable(
    logpdf=log(theta) - theta * x + cubic.log_slope.subs(t, base),
    log_odds=cubic.log_odds.subs(t, base),
)

# Each term of xᵏ f(x) is a gamma density, so it adds its weight over nᵏ.
factor = 1 - p + 3 * p / 2**k - 2 * p / 3**k
cte.moments(
    factor * gamma(k + 1) / theta**k,
    log(factor) + gammaln(k + 1) - k * log(theta),
    density=sum(w / n**k * gamma_density(k + 1, n * theta) for n, w in weights.items()) / factor,
)
cte.summary(mean=(6 - p) / (6 * theta), var=(36 - 22 * p - p**2) / (36 * theta**2))

G0, S0 = named("below", -expm1(-theta * x)), named("above", exp(-theta * x))
cte.layers(
    lev=G0 * (1 + p * G0 * (3 - 4 * G0) / 6) / theta,
    stop_loss=S0 * (named("rest", 1 - p) + p * S0 * (9 - 4 * S0) / 6) / theta,
)

# In the stable form, the pole at θ goes with its weight when p = 1.
mgf = (
    (1 - p) * theta / (theta - t)
    + 6 * p * theta / (2 * theta - t)
    - 6 * p * theta / (3 * theta - t)
)
tilted = sum(
    w * n * theta / (n * theta - t) * gamma_density(1, n * theta - t) for n, w in weights.items()
)
cte.tilt(mgf, at=t, density=tilted / mgf)
first = Piecewise(((1 - p) * theta / (theta - t), p < 1), (0, True))
cte.mgf(
    mgf,
    first + p * named("second", 2 * theta / (2 * theta - t)) * 3 * theta / (3 * theta - t),
    exists=(t < theta) | (Eq(p, 1) & (t < 2 * theta)),
)

# The quantile, for C: solve for the smaller of the base's two probabilities.
smaller = Min(q, 1 - q)
root = named("root", small_root(smaller, p))
cte.check("the root is taken at the smaller tail", smaller, (1 - abs(2 * q - 1)) / 2)
near, far = -log1p(-root) / theta, -log(root) / theta
for tail, amount in ((cte.cdf, near), (cte.sf, far)):
    at_root = tail.subs(x, plain(amount.xreplace({root: G})))
    cte.check("a tail's amount follows from the root of the cubic", at_root, cubic.cdf, {G: UNIT})
ppf = Formula(
    "ppf",
    (q, theta, p),
    Piecewise((near, 2 * q < 1), (far, True)),
    "Return the x with P(X ≤ x) = q.",
)
isf = Formula(
    "isf",
    (q, theta, p),
    Piecewise((far, 2 * q < 1), (near, True)),
    "Return the x with P(X > x) = q.",
)
generate(small_root, ppf, isf, targets=["cython"])

# For arrays, and beyond underflow: the exponential's quantile at the base's log-odds.
generate(small_root, targets=["numpy"])
cte.known_inverse(softplus(cubic.from_log_odds) / theta)
