"""GCTE: a gamma claim whose rate is CTE (Hengcharoensuk and Moumeesri 2025).

Generated from derivations/gcte.py. Edit that file, not this one.
"""

import sympy as sp

alpha = sp.Symbol("alpha", positive=True)
k = sp.Symbol("k", positive=True)
p = sp.Symbol("p", real=True)
q = sp.Symbol("q", positive=True)
t = sp.Symbol("t", real=True)
theta = sp.Symbol("theta", positive=True)
x = sp.Symbol("x", positive=True)

PARAMETERS: tuple[sp.Symbol, ...] = (alpha, theta, p)
DOMAIN: dict[sp.Symbol, sp.Set] = {
    alpha: sp.Interval.open(0, sp.oo),
    theta: sp.Interval.open(0, sp.oo),
    p: sp.Interval(-1, 1),
}
SUPPORT = sp.Interval.open(0, sp.oo)
pdf = (
    alpha
    * theta
    * x ** (alpha - 1)
    * (
        6 * p * (2 * theta + x) ** (-alpha - 1)
        + (1 - p) * (theta + x) ** (-alpha - 1)
        - 6 * p * (3 * theta + x) ** (-alpha - 1)
    )
)
cdf = (
    3 * p * (x / (2 * theta + x)) ** alpha
    + (x / (theta + x)) ** alpha * (1 - p)
    - 2 * p * (x / (3 * theta + x)) ** alpha
)
sf = (
    2 * p * (x / (3 * theta + x)) ** alpha
    + 1
    - 3 * p * (x / (2 * theta + x)) ** alpha
    - (x / (theta + x)) ** alpha * (1 - p)
)
moment = (
    theta**k
    * (3 * 2**k * p + 1 - 2 * 3**k * p - p)
    * sp.gamma(1 - k)
    * sp.gamma(alpha + k)
    / sp.gamma(alpha)
)
moment_exists = (k < 1) | ((sp.Equality(p, 1)) & (k < 2))
