"""Rewritings of a quantile that is stated as a function of the log-odds t."""

from typing import Any

from sympy import Symbol, exp, log

from ruinx.symbolic.printers import special
from ruinx.symbolic.printers.nodes import Named, plain
from ruinx.symbolic.printers.special import expit, log1p, log_hazard, ndtri, normal_score, softplus

# The log-odds of a quantile, or the argument of an MGF.
t = Symbol("t", real=True)

# Each kernel that finds a root, and the one whose last argument it recovers.
_ROOTS = {
    special.gamma_log_quantile: special.gamma_log_odds,
    special.beta_quantile_odds: special.beta_log_odds,
    special.tilted_beta_quantile_odds: special.tilted_beta_log_odds,
}


def at_level(quantile: Any, level: Symbol, upper: bool) -> Any:
    """Rewrite a function of the log-odds t for a probability of the lower or the upper tail."""
    forms: dict[Any, Any] = {}
    for side, this, other, score in (
        (-t if upper else t, log(level), log1p(-level), ndtri(level)),
        (t if upper else -t, log1p(-level), log(level), -ndtri(level)),
    ):
        forms |= {side: this - other, softplus(side): -other, log_hazard(side): log(-other)}
        forms |= {normal_score(side): score, expit(side): plain(exp(this))}
    return quantile.xreplace(forms)


def undone(quantile: Any, log_odds: Any) -> Any:
    """Return the quantile at these log-odds, with each root cancelled against its function."""
    result = quantile.subs(t, log_odds).replace(Named, lambda _, value: value)
    for call in result.atoms(*_ROOTS):
        *parameters, level = call.args
        if level.func == _ROOTS[call.func] and list(level.args[: len(parameters)]) == parameters:
            result = result.xreplace({call: level.args[-1]})
    return result
