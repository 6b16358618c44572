"""Cramér–Lundberg with gamma claims and their mixtures, from the Laplace transform of ψ.

Generated from derivations/ruin_erlang.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def transform(ctx: Any, s: Real, whole: Real, beyond: Real, loading: Real) -> Real:
    """Return the transform of G from T(s, 0) and T(s, y)."""
    return (whole - beyond) / (loading + s * whole)


def claims_slope(ctx: Any, s: Real, shape: Real, rate: Real) -> Real:
    """Return the slope of E exp(−sX)."""
    return -shape * (rate / (rate + s)) ** shape / (rate + s)


def whole_excess(ctx: Any, s: Real, shape: Real, rate: Real) -> Real:
    """Return T(s, 0) times the mean claim."""
    return (shape / rate - (1 - (rate / (rate + s)) ** shape) / s) / s


def stop_loss(ctx: Any, y: Real, shape: Real, rate: Real) -> Real:
    """Return E max(X − y, 0)."""
    v1 = ctx.gamma(shape)
    return ctx.gammainc(shape + 1, rate * y) / (rate * v1) - y * ctx.gammainc(shape, rate * y) / v1


def excess(ctx: Any, s: Real, y: Real, shape: Real, rate: Real) -> Real:
    """Return T(s, y) times the mean claim."""
    v1 = ctx.gamma(shape)
    v2 = ctx.gammainc(shape, rate * y)
    return (
        ctx.gammainc(shape + 1, rate * y) / (rate * v1)
        - v2 * y / v1
        - (
            v2 / v1
            - (rate / (rate + s)) ** shape
            * ctx.exp(s * y)
            * ctx.gammainc(shape, y * (rate + s))
            / v1
        )
        / s
    ) / s


def residue(ctx: Any, slope: Real, mean: Real, loading: Real) -> Real:
    """Return the residue of ψ at a root, from the claims' slope."""
    return -loading / (loading + 1 + slope / mean)


def stages(ctx: Any, s: Real, left: Real, shape: Real, rate: Real) -> Real:
    """Return the part of `excess` that has `left` stages to run."""
    return (1 - (rate / (rate + s)) ** (shape + 1 - left)) / (rate * s)
