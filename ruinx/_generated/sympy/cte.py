"""CTE: the cubic transmutation of an exponential (Hengcharoensuk and Moumeesri 2025).

Generated from derivations/cte.py. Edit that file, not this one.
"""

import sympy as sp

k = sp.Symbol("k", positive=True)
p = sp.Symbol("p", real=True)
q = sp.Symbol("q", positive=True)
t = sp.Symbol("t", real=True)
theta = sp.Symbol("theta", positive=True)
x = sp.Symbol("x", positive=True)

PARAMETERS: tuple[sp.Symbol, ...] = (theta, p)
DOMAIN: dict[sp.Symbol, sp.Set] = {theta: sp.Interval.open(0, sp.oo), p: sp.Interval(-1, 1)}
SUPPORT = sp.Interval.open(0, sp.oo)
pdf = (
    6 * p * theta * sp.exp(-2 * theta * x)
    + theta * (1 - p) * sp.exp(-theta * x)
    - 6 * p * theta * sp.exp(-3 * theta * x)
)
cdf = (
    2 * p * sp.exp(-3 * theta * x)
    + 1
    - 3 * p * sp.exp(-2 * theta * x)
    - (1 - p) * sp.exp(-theta * x)
)
sf = 3 * p * sp.exp(-2 * theta * x) + (1 - p) * sp.exp(-theta * x) - 2 * p * sp.exp(-3 * theta * x)
moment = (1 + 3 * p / 2**k - p - 2 * p / 3**k) * sp.gamma(k + 1) / theta**k
moment_exists = sp.true
mgf = (
    6 * p * theta / (2 * theta - t)
    + theta * (1 - p) / (theta - t)
    - 6 * p * theta / (3 * theta - t)
)
mgf_exists = (t < theta) | ((sp.Equality(p, 1)) & (t < 2 * theta))
