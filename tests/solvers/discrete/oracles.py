"""Ruin probabilities of the models with periods, found without the solvers."""

import itertools
import math
from collections import defaultdict
from fractions import Fraction

import mpmath
import numpy as np
from scipy import stats


def context(digits):
    ctx = mpmath.mp.clone()
    ctx.dps = digits
    return ctx


def exponentials_with_interest(rates, premium, interest, u):
    """Return ψ for exponential claims with one rate for each period.

    ψ stays a sum of exponentials. Their coefficients cancel, so many digits are carried.
    """
    ctx = context(330 + int(len(rates) * max(-math.log10(interest), 1)))
    premium, growth, terms = ctx.mpf(premium), 1 + ctx.mpf(interest), []
    for rate in map(ctx.mpf, reversed(rates)):
        terms = [(size * rate / (rate - decay), decay) for size, decay in terms]
        terms.append((1 - ctx.fsum(size for size, _ in terms), rate))
        terms = [(size * ctx.exp(-decay * premium), decay * growth) for size, decay in terms]
    return np.array([float(ctx.fsum(a * ctx.exp(-b * x) for a, b in terms)) for x in u])


def exponential_with_interest_for_ever(premium, interest, u):
    """Return the fixed point of that recursion, for claims of mean 1."""
    ctx = context(60 + int(2 / interest))
    premium, growth = ctx.mpf(premium), 1 + ctx.mpf(interest)
    sizes, decays = [ctx.one], [growth]
    while abs(sizes[-1]) > ctx.eps:
        sizes.append(sizes[-1] * ctx.exp(-decays[-1] * premium) / (1 - decays[-1]))
        decays.append(decays[-1] * growth)
    terms = list(zip(sizes, decays, strict=True))
    first = 1 / (ctx.exp(premium) + ctx.fsum(a / (1 - b) for a, b in terms))
    return np.array([float(first * ctx.fsum(a * ctx.exp(-b * x) for a, b in terms)) for x in u])


def hyperexponential_for_ever(rates, weights, premium, u):
    """Return ψ from the roots of Lundberg's equation. The weights may leave a share of zeros."""
    ctx = context(50)
    rates, weights = [ctx.mpf(r) for r in rates], [ctx.mpf(w) for w in weights]

    def excess(r):
        gain = ctx.fsum(w * r / (b - r) for w, b in zip(weights, rates, strict=True))
        return gain - ctx.expm1(r * premium)

    roots = []
    for low, high in itertools.pairwise([ctx.zero, *sorted(rates)]):
        for _ in range(130):
            middle = (low + high) / 2
            low, high = (middle, high) if excess(middle) < 0 else (low, middle)
        roots.append(low)
    sizes = [
        ctx.fprod(1 - r / b for b in rates) / ctx.fprod(1 - r / s for s in roots if s is not r)
        for r in roots
    ]
    terms = list(zip(sizes, roots, strict=True))
    return np.array([float(ctx.fsum(a * ctx.exp(-r * x) for a, r in terms)) for x in u])


def without_capital(exceed):
    """Return ψ(0) by Sparre Andersen's identity, from P(k claims exceed k premiums) for each k."""
    ruin = np.zeros(len(exceed) + 1)
    for n in range(1, len(ruin)):
        ruin[n] = np.mean(exceed[:n] + (1 - exceed[:n]) * ruin[n - 1 :: -1])
    return ruin[-1]


def counted(laws, premium, interest, u):
    """Return ψ from every surplus that can arise, in fractions, for a list of amounts a period."""
    alive, ruin = {Fraction(u): 1.0}, 0.0
    for amounts in laws:
        following = defaultdict(float)
        for surplus, chance in alive.items():
            before = surplus * (1 + interest) + premium
            for amount in amounts:
                if before < amount:
                    ruin += chance / len(amounts)
                else:
                    following[before - amount] += chance / len(amounts)
        alive = following
    return ruin


def whole_claims(amounts, premium, u, horizon):
    """Return ψ from the law of the total of whole claims; `premium` and `u` are fractions."""
    chances, alive, ruin = np.bincount(amounts) / len(amounts), np.ones(1), 0.0
    for period in range(1, horizon + 1):
        alive, covered = np.convolve(alive, chances), math.floor(u + period * premium) + 1
        alive, ruin = alive[:covered], ruin + alive[covered:].sum()
    return ruin


def patterns(mean_gap, horizon):
    """Yield each way to mark periods as large, with its probability under Poisson gaps above 0."""
    gap = stats.poisson(mean_gap)
    chance, beyond = gap.pmf(range(horizon + 1)) / gap.sf(0), gap.sf(range(horizon + 1)) / gap.sf(0)
    for large in itertools.product((False, True), repeat=horizon):
        days = [0, *(1 + np.flatnonzero(large))]
        yield large, chance[np.diff(days).astype(int)].prod() * beyond[horizon - days[-1]]
