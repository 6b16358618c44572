"""Answers by other routes than the solvers take. None of them calls a ruinx solver."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy import integrate, special, stats

import ruinx as rx
from ruinx.precision import context

mp = context(30)


class Known(NamedTuple):
    """A law of mean 1, with its transform E exp(−sX) in mpmath."""

    law: rx.Distribution
    transform: object


def gamma(shape):
    return Known(rx.Gamma(shape, shape), lambda s: (1 + s / mp.mpf(shape)) ** -mp.mpf(shape))


def pareto(shape):
    a = mp.mpf(shape)
    return Known(
        rx.Pareto(shape, shape - 1),
        lambda s: a * mp.exp((a - 1) * s) * mp.expint(a + 1, (a - 1) * s),
    )


def by_talbot(transform, u):
    """Invert at 30 digits; values above 1e-18 keep 12 of them."""
    return float(mp.invertlaplace(transform, mp.mpf(u), method="talbot"))


def for_ever(known, loading, u):
    """Return ψ(u) from the Pollaczek–Khinchine transform."""
    if not u:
        return 1 / (1 + loading)

    def transform(s):
        return 1 / s - loading / ((1 + mp.mpf(loading)) * s - 1 + known.transform(s))

    return by_talbot(transform, u)


def pareto_severity(shape, loading, u, y):
    """Return G(u, y) for `pareto(shape)`, whose stop-loss premium is again a Pareto tail."""
    a, m, claim = mp.mpf(shape), mp.mpf(shape) - 1, pareto(shape).transform

    def stop_loss(s, start):
        scale = m + start
        return (m / scale) ** (a - 1) * scale * mp.exp(s * scale) * mp.expint(a - 1, s * scale)

    def transform(s):
        return (stop_loss(s, 0) - stop_loss(s, y)) / (1 + mp.mpf(loading) - (1 - claim(s)) / s)

    return by_talbot(transform, u)


def erlang_waits(known, loading, u):
    """Return ψ(u) for waits of two phases (Dickson and Hipp 1998)."""
    c = (1 + mp.mpf(loading)) / 2

    def symbol(s):
        return (1 - c * s) ** 2 - known.transform(s)

    root = mp.findroot(symbol, (1 / c, 2 / c), solver="anderson")
    if not u:
        return float(1 - loading / (root * c**2))
    return by_talbot(lambda s: 1 / s - loading / root * (s - root) / symbol(s), u)


def exponential_claims(waits, loading, u):
    """Return ψ(u) = (1 − R)exp(−Ru) for claims of mean 1, given the transform of such waits."""

    def excess(log_odds):
        r = 1 / (1 + mp.exp(-log_odds))
        return mp.log(waits(r * (1 + mp.mpf(loading)))) + mp.log1p(mp.exp(log_odds))

    log_odds = mp.findroot(excess, (-25, 40), solver="bisect", tol=1e-18, verify=False)
    return np.exp(-u * float(1 / (1 + mp.exp(-log_odds)))) / float(1 + mp.exp(log_odds))


def atoms_for_ever(amounts, loading, u):
    """Return ψ(u) by the finite alternating sum over the totals that claims can reach."""
    precise = context(60 + int(3 * u / min(a for a in amounts if a)))
    amounts = [Fraction(a) for a in amounts]
    earned = (1 + precise.mpf(loading)) * sum(amounts) / len(amounts)
    positive = [a for a in amounts if a]
    total, count, totals = 0, 0, {Fraction(0): 1}
    while totals:
        following = {}
        for x, ways in totals.items():
            time = (precise.mpf(x.numerator) / x.denominator - u) / earned / len(amounts)
            total += ways * time**count / math.factorial(count) * precise.exp(-time * len(positive))
            for reached in (x + a for a in positive if x + a <= u):
                following[reached] = following.get(reached, 0) + ways
        count, totals = count + 1, following
    return float(1 - total * loading / (1 + precise.mpf(loading)))


def integers_within(amounts, premium, u, horizon):
    """Return ψ(u, t) at rate 1 by carrying the law of the total claims forward, with no transform.

    Ruin has come by the time that u + ct reaches k if the total is then k or more.
    """
    top = int(u + premium * horizon) + 1
    claim = np.bincount(amounts) / len(amounts)
    powers = [np.ones(1)]
    for _ in range(int(u + 60 + 3 / premium)):
        powers.append(np.convolve(powers[-1], claim))
    table = np.array([np.pad(power, (0, len(powers[-1]) - len(power))) for power in powers])

    def stretch(time):
        return np.trim_zeros(stats.poisson.pmf(np.arange(len(table)), time) @ table, "b")

    alive, ruined, now, full = np.ones(1), 0.0, 0.0, stretch(1 / premium)
    for k in range(int(u) + 1, top + 1):
        then = min((k - u) / premium, horizon)
        alive = np.convolve(alive, full if int(u) + 1 < k < top else stretch(then - now))
        alive, ruined, now = alive[:k], ruined + alive[k:].sum(), then
    return ruined


class GammaSums(NamedTuple):
    """The total of n claims that are gamma of mean 1."""

    shape: float

    def law(self):
        return rx.Gamma(self.shape, self.shape)

    def sf(self, n, x):
        return special.gammaincc(n * self.shape, self.shape * x)

    def pdf(self, n, x):
        return stats.gamma._pdf(self.shape * x, n * self.shape) * self.shape

    def shortfall(self, n, x):
        """Return E max(1 − total/x, 0)."""
        k, z = n * self.shape, self.shape * x
        return special.gammainc(k, z) - n / x * special.gammainc(k + 1, z)


class LevySums:
    """The total of n claims of the Lévy law, whose mean is infinite: n² times one claim."""

    def law(self):
        return rx.from_scipy(stats.levy())

    def sf(self, n, x):
        return special.erf(n / np.sqrt(2 * x))

    def pdf(self, n, x):
        return n * np.exp(-(n**2) / (2 * x)) / np.sqrt(2 * math.pi * x**3)

    def shortfall(self, n, x):
        z = n / np.sqrt(2 * x)
        return (1 + 2 * z**2) * special.erfc(z) - 2 * z * np.exp(-(z**2)) / math.sqrt(math.pi)


def seal(sums, premium, u, horizon):
    """Return ψ(u, t) at rate 1 by Seal's formula, and at u = 0 by that of Takács."""
    n = np.arange(1, int(horizon + 12 * math.sqrt(horizon) + 60 + 2 * u))

    def mixed(function, time, x):
        return np.exp(special.xlogy(n, time) - time - special.gammaln(n + 1)) @ function(n, x)

    def survives(time):
        return math.exp(-time) + mixed(sums.shortfall, time, premium * time)

    if not u:
        return 1 - survives(horizon)

    def returns(time):
        return premium * mixed(sums.pdf, time, u + premium * time) * survives(horizon - time)

    ends = horizon * np.array([1e-4, 1e-2, 0.1, 0.5, 0.9, 0.99, 1 - 1e-4])
    back = integrate.quad(returns, 0, horizon, epsabs=0, epsrel=1e-11, points=ends, limit=400)[0]
    return mixed(sums.sf, horizon, u + premium * horizon) + back
