"""Misprinted formulas for capital and premium, in Paksaranuwat 2016 and Klongdee et al. 2013."""

from sympy import Max, Sum, Symbol, exp, factorial, log, oo, symbols

from derivations.framework import prove, refute
from derivations.framework.family import UNIT

alpha, R, theta = symbols("alpha R theta", positive=True)
risks = {alpha: UNIT}

# Equation 5.1 bounds the capital by the u at which Lundberg's bound exp(−Ru) equals the risk α.
prove("Lundberg's bound is α at u = −log(α)/R", exp(-R * (-log(alpha) / R)), alpha, risks)
refute("it is α at the printed u = log(α)/R", exp(-R * (log(alpha) / R)), alpha, risks)

# Theorem 4.2 takes the capital for a root of ψ(u) = α. For exponential claims, ψ is this.
capital = Max(0, -log(alpha * (1 + theta)) / R)
psi = exp(-R * capital) / (1 + theta)
share = Symbol("share", positive=True)
prove(
    "ψ is α at the capital when α < 1/(1 + θ)",
    psi.subs(alpha, exp(-share) / (1 + theta)),
    exp(-share) / (1 + theta),
)
refute("it is so for every α, as Theorem 4.2 assumes", psi, alpha, risks)

# Separated claims: large ones come at Poisson gaps, and a gap of 0 adds none.
gap, standard, large = symbols("gap standard large", positive=True)
n = Symbol("n", integer=True, positive=True)
mean_gap = Sum(n * exp(-gap) * gap**n / factorial(n), (n, 1, oo)).doit() / (1 - exp(-gap))
large_days = (1 - exp(-gap)) / gap
prove("the share of large days is (1 − exp(−EZ))/EZ", 1 / mean_gap, large_days)
refute(
    "the paper's net premium EW/EZ + EV is the mean daily claim",
    large / gap + standard,
    large_days * large + (1 - large_days) * standard,
)
