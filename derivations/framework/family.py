"""The checks that every family of distributions must pass, and the code that each one gets.

A family is stated in its textbook form, which SymPy and mpmath get, and then in stable forms,
which NumPy and Cython get. Stable forms work with the log-odds t = log(F/S): that one number keeps
the relative accuracy of both tails, also where F or S is too small for a float.
"""

from collections.abc import Sequence
from typing import Any

from sympy import (
    And,
    Integral,
    Interval,
    S,
    Symbol,
    diff,
    exp,
    gamma,
    limit,
    log,
    oo,
    pi,
    sqrt,
    symbols,
)

from derivations.framework.checks import establish
from derivations.framework.quantiles import at_level, undone
from derivations.framework.quantiles import t as t
from derivations.framework.topics import generate, publish
from ruinx.symbolic.printers.nodes import Formula, named, plain
from ruinx.symbolic.printers.special import (
    beta_log_odds,
    expit,
    expm1,
    gamma_log_odds,
    softplus,
)

# The amount, a probability level, the order of a moment, and a variable to integrate over.
x, q, k, y = symbols("x q k y", positive=True)

UNIT = Interval.open(0, 1)
POSITIVE = Interval.open(0, oo)


def gamma_density(shape: Any, rate: Any = 1, at: Any = y) -> Any:
    return rate**shape * at ** (shape - 1) * exp(-rate * at) / gamma(shape)


def beta_density(a: Any, b: Any, at: Any = y) -> Any:
    return at ** (a - 1) * (1 - at) ** (b - 1) * gamma(a + b) / (gamma(a) * gamma(b))


def beta_prime_density(a: Any, b: Any) -> Any:
    return y ** (a - 1) * (1 + y) ** (-a - b) * gamma(a + b) / (gamma(a) * gamma(b))


def normal_density(z: Any) -> Any:
    return exp(-(z**2) / 2) / sqrt(2 * pi)


def ranges(parameters: Sequence[Symbol], domain: dict[Symbol, Any] | None) -> dict[Symbol, Any]:
    """Return the range of each parameter: the one given, or else what its symbol assumes."""
    assumed = {p: POSITIVE if p.is_positive else Interval(-oo, oo) for p in parameters}
    return assumed | (domain or {})


def gradient(expression: Any, variables: Sequence[Symbol]) -> tuple[Any, ...]:
    return tuple(named(f"by_{variable}", diff(expression, variable)) for variable in variables)


class Family:
    """A family of distributions, from its parameters, its density and its CDF or SF.

    `domain` and `where` restrict the points of the checks. `change` is a change of variables, onto
    the same ranges, after which SymPy can prove them.
    """

    def __init__(
        self,
        *parameters: Symbol,
        pdf: Any,
        cdf: Any = None,
        sf: Any = None,
        domain: dict[Symbol, Any] | None = None,
        support: Any = POSITIVE,
        where: Any = True,
        change: dict[Symbol, Any] | None = None,
    ) -> None:
        self.change = change or {}
        self.parameters, self.pdf, self.where = parameters, pdf, where
        self.cdf = 1 - sf if cdf is None else cdf
        self.sf = 1 - cdf if sf is None else sf
        own = ranges(parameters, domain)
        self.domain = {**own, x: support, q: UNIT, y: UNIT if support == UNIT else POSITIVE}

        self.check("the CDF has this density", diff(self.cdf, x), pdf)
        if cdf is not None and sf is not None:
            self.check("the CDF and the survival function add up to 1", cdf + sf, 1)
        publish(x=x, q=q, k=k, t=t, PARAMETERS=parameters, DOMAIN=own, SUPPORT=support)
        self._textbook("pdf", [x], pdf, "Return the density.")
        self._textbook("cdf", [x], self.cdf, "Return P(X ≤ x).")
        self._textbook("sf", [x], self.sf, "Return P(X > x).")

    def check(self, claim: str, lhs: Any, rhs: Any, domain: Any = None, where: Any = True) -> None:
        """Establish an identity on the family's domain, or on a part of it."""
        lhs, rhs, where = (plain(e).subs(self.change) for e in (lhs, rhs, And(self.where, where)))
        establish(claim, lhs, rhs, self.domain | (domain or {}), where=where)

    def numeric(self, name: str, variables: Sequence[Symbol], value: Any, doc: str) -> None:
        """Generate a NumPy function of some variables and then the parameters."""
        generate(Formula(name, (*variables, *self.parameters), value, doc), targets=["numpy"])

    def stable(
        self, *, logpdf: Any, log_odds: Any, logsf: Any = None, odds_gradient: Any = None
    ) -> None:
        """State the stable forms. The scores are their derivatives.

        `logsf` is a shortcut where it is simpler than the log-odds. `odds_gradient` stands in for
        the derivatives of `log_odds` where those would not be stable; the caller checks it. An
        empty one leaves them to finite differences.
        """
        self.stable_density(logpdf)
        self.check("the stable log-odds are log(F/S)", exp(plain(log_odds)), self.cdf / self.sf)
        if logsf is not None:
            self.check("the stable log survival function is log S", exp(plain(logsf)), self.sf)
        self.probabilities(log_odds, logsf)
        score = gradient(logpdf, self.parameters)
        slopes = gradient(log_odds, self.parameters) if odds_gradient is None else odds_gradient
        if score:
            self.numeric("score", [x], score, "Return the gradient of `logpdf`.")
        if slopes:
            self.numeric("score_log_odds", [x], slopes, "Return the gradient of `log_odds`.")

    def stable_density(self, logpdf: Any) -> None:
        self.logpdf = logpdf
        self.check("the stable log density is the density's", exp(plain(logpdf)), self.pdf)
        self.numeric("logpdf", [x], logpdf, "Return the logarithm of the density.")

    def probabilities(self, log_odds: Any, logsf: Any = None) -> None:
        """Generate the log-odds, which the caller has checked, and what follows from them."""
        self.log_odds = log_odds
        self.numeric("log_odds", [x], log_odds, "Return log(F/S).")
        if logsf is None:
            odds = Formula("log_odds", (), None)(x, *self.parameters)
            logsf, sf, cdf = -softplus(odds), expit(-odds), expit(odds)
        elif self.cdf == x:
            sf, cdf = self.sf, self.cdf
        else:
            sf, cdf = exp(logsf), -expm1(logsf)
        self.numeric("cdf", [x], cdf, "Return P(X ≤ x).")
        self.numeric("sf", [x], sf, "Return P(X > x).")
        self.numeric("logsf", [x], logsf, "Return log P(X > x).")

    def quantile(self, textbook: Any, stable: Any = None) -> None:
        """State the quantile at level q, and its stable form at the log-odds t.

        That the CDF takes every level also shows that the density has mass 1.
        """
        self.check("the quantile inverts the CDF", self.cdf.subs(x, textbook), q)
        self._textbook("quantile", [q], textbook, "Return the amount at which the CDF is q.")
        if stable is None:
            return
        ppf, isf = at_level(stable, q, upper=False), at_level(stable, q, upper=True)
        self.check("the stable quantile is that one", stable.subs(t, log(q / (1 - q))), textbook)
        self.check("so is its form for the lower tail", ppf, textbook)
        self.check("so is its form for the upper tail", isf, textbook.subs(q, 1 - q))
        self.known_inverse(stable)
        arguments = (q, *self.parameters)
        generate(
            Formula("ppf", arguments, ppf, "Return the x with P(X ≤ x) = q."),
            Formula("isf", arguments, isf, "Return the x with P(X > x) = q."),
            targets=["numpy", "cython"],
        )

    def inverse(self, stable: Any) -> None:
        """State the amount at the log-odds t, through a kernel that finds a root."""
        self.check("the stable quantile undoes the log-odds", undone(stable, self.log_odds), x)
        self.known_inverse(stable)

    def known_inverse(self, stable: Any) -> None:
        """Generate the amount at the log-odds t, which the caller has checked."""
        self.from_log_odds = stable
        self.numeric("from_log_odds", [t], stable, "Return the x with log(F/S) = t.")

    def mass(self, *, at: Any = y, density: Any) -> None:
        """Show that the density has mass 1: putting x = `at` makes it a known `density` of y."""
        self._integral("the density has mass 1", 1, 1, at, density)

    def moments(
        self, textbook: Any, log_stable: Any, *, at: Any = y, density: Any, exists: Any = S.true
    ) -> None:
        """State E Xᵏ. Putting x = `at` must turn xᵏ f(x) into it times a known `density` of y."""
        self._integral("E X^k is the stated moment", x**k, textbook, at, density)
        self.known_moments(textbook, log_stable, exists)

    def known_moments(self, textbook: Any, log_stable: Any, exists: Any = S.true) -> None:
        """State E Xᵏ, which the caller has checked."""
        self.moment, self.moment_exists = textbook, exists
        self._textbook("moment", [k], textbook, "Return E Xᵏ, where it is finite.")
        publish(moment_exists=exists)
        if log_stable is not None:
            self.check(
                "the stable log moment is that one's",
                exp(plain(log_stable)),
                textbook,
                where=exists,
            )
            self.numeric("log_moment", [k], log_stable, "Return log E Xᵏ, where it is finite.")

    def summary(self, *, mean: Any, var: Any = None) -> None:
        """State the mean and the variance, where they are simpler than the general moment."""
        first, second = self.moment.subs(k, 1), self.moment.subs(k, 2)
        self.check("the mean is the first moment", mean, first, where=self._finite(1))
        self.numeric("mean", [], mean, "Return E X, where it is finite.")
        if var is not None:
            self.check(
                "the variance follows from the moments",
                var,
                second - first**2,
                where=self._finite(2),
            )
            self.numeric("var", [], var, "Return the variance, where it is finite.")

    def layers(self, *, lev: Any, stop_loss: Any) -> None:
        """State E min(X, x) and E max(X − x, 0), for parameters that give a finite mean."""
        for claim, lhs, rhs in (
            ("the limited expected value has slope S", diff(plain(lev), x), self.sf),
            ("it starts from 0", _at_zero(lev), 0),
            (
                "the stop-loss premium is the rest of the mean",
                lev + stop_loss,
                self.moment.subs(k, 1),
            ),
        ):
            self.check(claim, lhs, rhs, where=self._finite(1))
        self.numeric("lev", [x], lev, "Return E min(X, x).")
        self.numeric("stop_loss", [x], stop_loss, "Return E max(X − x, 0), where it is finite.")

    def mgf(self, textbook: Any, stable: Any = None, *, exists: Any = S.true) -> None:
        """State E exp(tX), which the caller has checked; see `tilt`."""
        self._textbook("mgf", [t], textbook, "Return E exp(tX), where it is finite.")
        publish(mgf_exists=exists)
        if stable is not None:
            self.check("the stable MGF is that one", stable, textbook, {t: Interval.open(-oo, 0)})
        stable = textbook if stable is None else stable
        self.numeric("mgf", [t], stable, "Return E exp(tX), where it is finite.")

    def tilt(self, mgf: Any, *, at: Any, density: Any) -> None:
        """Show that exp(tx) f(x) is the MGF times a known `density` of y, when t = `at`."""
        self._integral("E exp(tX) is the stated MGF", exp(at * x), mgf.subs(t, at), y, density)

    def _finite(self, order: int) -> Any:
        return self.moment_exists.subs(k, order)

    def _integral(self, claim: str, weight: Any, total: Any, at: Any, density: Any) -> None:
        slope = diff(at, y)
        slope = -slope if slope.is_negative else slope
        self.check(claim, (weight * self.pdf).subs(x, at) * slope, total * density)

    def _textbook(self, name: str, variables: Sequence[Symbol], value: Any, doc: str) -> None:
        formula = Formula(name, (*variables, *self.parameters), value, doc)
        generate(formula, targets=["sympy"] if value.has(Integral) else ["mpmath", "sympy"])


def _at_zero(expression: Any) -> Any:
    """Return the limit at x = 0, where the gamma and beta log-odds go with their last argument."""
    for call in expression.atoms(gamma_log_odds, beta_log_odds):
        expression = expression.xreplace({call: limit(plain(call.args[-1]), x, 0)})
    expression = plain(expression)
    value = expression.subs(x, 0)
    return limit(expression, x, 0) if value.has(S.NaN, S.ComplexInfinity, oo, -oo) else value
