"""The stable functions: their derivatives and their C forms agree with their definitions."""

from sympy import Interval, diff, log, symbols

from derivations.framework import establish, plain
from derivations.framework.family import UNIT
from ruinx.symbolic.printers import special

a, b, w = symbols("a b w", positive=True)
s, t = symbols("s t", real=True)
domain = {w: UNIT, t: Interval(-20, 20), s: Interval(-20, 20)}

for call in (
    special.log1p(a),
    special.expm1(t),
    special.expit(t),
    special.logit(w),
    special.softplus(t),
    special.log1mexp(-a),
    special.log_expm1(a),
    special.log_ratio(a, b),
    special.sharp_log_ratio(a, b),
    special.log_product(a, b),
    special.log1p_ratio(a, b),
    special.logaddexp(s, t),
    special.log_blend(w, s, t),
    special.log1prel(a),
    special.log_hazard(t),
    special.from_log_hazard(log(a)),
    special.log_ndtr(t),
    special.normal_log_odds(t),
    special.normal_score(t),
    special.gammaln(a),
    special.log_poch(a, b),
    special.gamma_logpdf(a, b),
    special.log_beta(a, b),
):
    for variable in sorted(call.free_symbols, key=str):
        claim = f"{call} has the stated slope in {variable}"
        establish(claim, diff(call, variable), diff(plain(call), variable), domain)

odds = special.gamma_log_odds(a, b, log(b))
establish(f"{odds} has the stated slope in b", diff(odds, b), diff(plain(odds), b))

for call in (
    special.softplus(t),
    special.log1mexp(-a),
    special.log_expm1(a),
    special.logaddexp(s, t),
    special.normal_log_odds(t),
    special.normal_score(t),
):
    establish(f"{call} has the stated C form", type(call).cython(*call.args), call, domain)

establish(
    "from_log_hazard undoes log_hazard", special.from_log_hazard(special.log_hazard(t)), t, domain
)
establish(
    "normal_log_odds undoes normal_score",
    special.normal_log_odds(special.normal_score(t)),
    t,
    domain,
)
