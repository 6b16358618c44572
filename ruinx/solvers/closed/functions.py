"""A private mpmath context, with two functions mended where mpmath's own are slow or give up."""

from functools import partial
from typing import Any

from mpmath.libmp import NoConvergence

from ruinx import precision

_MOST_TERMS = 10**6


def special_context() -> Any:
    """Return a new context for the generated formulas."""
    ctx = precision.context(15)
    ctx.expint = partial(_expint, ctx, ctx.expint)
    ctx.hyp1f1 = partial(_hyp1f1, ctx, ctx.hyp1f1)
    return ctx


def _expint(ctx: Any, own: Any, order: Any, z: Any) -> Any:
    """Return Eₘ(z). For a whole order mpmath perturbs it, which takes fifty times as long."""
    if not ctx.isint(order) or not 1 <= order <= 1000:
        return own(order, z)
    # Each step of the recurrence below multiplies the error by |z|/n.
    with ctx.extraprec(10 + int(order) * max(0, ctx.mag(z))):
        value, decay = ctx.e1(z), ctx.exp(-z)
        for n in range(1, int(order)):
            value = (decay - z * value) / n
    return +value


def _hyp1f1(ctx: Any, own: Any, a: Any, c: Any, z: Any) -> Any:
    """Return ₁F₁(a; c; z), also where −z is large but not yet large beside a(c − a)."""
    try:
        return own(a, c, z)
    except (NoConvergence, ValueError):
        if not 0 < -z < _MOST_TERMS / 2:
            raise
    # Kummer's transformation has positive terms, about −z of them.
    return ctx.exp(z) * ctx.hypsum(1, 1, ("R", "R"), [c - a, c], -z, maxterms=_MOST_TERMS)
