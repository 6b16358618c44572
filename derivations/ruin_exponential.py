"""Cramér–Lundberg with exponential claims: ruin for ever, its severity and the capital.

Every mixture of Gómez-Déniz and others (2019) starts from `classical`.
"""

from typing import Any

from sympy import S, Symbol, exp, floor, integrate, log, symbols

from derivations.framework import Formula, establish, generate, prove, publish, refute
from ruinx.symbolic.printers.special import expm1

u, x, y, risk, rate, loading = symbols("u x y risk rate loading", positive=True)
v = loading / (1 + loading)


def classical(rate: Any, v: Any) -> Any:
    """Return ψ(u), where v = loading/(1 + loading)."""
    return (1 - v) * exp(-rate * v * u)


def millionths(value: Any) -> Any:
    """Return a value as the papers' tables print it, without the decimal point."""
    return floor(10**6 * value + S.Half, evaluate=False)


def state(
    prefix: str,
    parameters: tuple[Symbol, ...],
    forms: dict[str, tuple[Any, Any]],
    instead: tuple[Symbol, Symbol, Any] = (u, u, u),
) -> None:
    """Generate each textbook form for mpmath, and its stable equal for NumPy.

    SymPy gets ψ and G, which are what `symbolic.formula` offers.
    `instead` is a parameter, another that the stable forms take for it, and its value from that.
    """
    old, new, value = instead
    floats = [new if parameter == old else parameter for parameter in parameters]
    for quantity, (textbook, stable) in forms.items():
        variables, doc = _QUANTITIES[quantity]
        name = prefix + quantity
        if stable != textbook:
            establish(
                f"{name}: the stable form is the textbook one", stable, textbook.subs(old, value)
            )
        generate(Formula(name, (*variables, *floats), stable, doc), targets=["numpy"])
        generate(Formula(name, (*variables, *parameters), textbook, doc), targets=["mpmath"])
        if quantity != "capital":
            publish(**{name: textbook})


_QUANTITIES = {
    "psi": ((u,), "Return the probability of ruin for ever."),
    "severity": ((u, y), "Return the probability of ruin with a deficit of at most y."),
    "capital": ((risk,), "Return the u with ψ(u) = risk, for a risk below ψ(0)."),
}


def renewal(solution: Any, deficit: Any) -> Any:
    """Condition on the first fall below the starting level, whose size is again exponential."""
    survived = integrate((solution.subs(u, u - x) * rate * exp(-rate * x)).expand(), (x, 0, u))
    return (deficit + survived) / (1 + loading)


psi = exp(-rate * v * u) / (1 + loading)
severity = psi * (1 - exp(-rate * y))
capital = -log(risk * (1 + loading)) / (rate * v)

prove("ψ is the classical formula", psi, classical(rate, v))
prove("ψ solves the renewal equation", renewal(psi, exp(-rate * u)), psi)
prove("so does G", renewal(severity, exp(-rate * u) - exp(-rate * (u + y))), severity)
prove("the capital inverts ψ", psi.subs(u, capital), risk)

# The exponent of ψ must solve Lundberg's equation, M(r) − 1 = c r, with one claim a unit of time.
r = rate * v
prove("the premium is (1 + loading)/rate", rate / (rate - r) - 1, (1 + loading) / rate * r)
refute(
    "misprint after equation 1: the premium is (1 + loading) × rate",
    rate / (rate - r) - 1,
    (1 + loading) * rate * r,
)

state(
    "",
    (rate, loading),
    {
        "psi": (psi, psi),
        "severity": (severity, -psi * expm1(-rate * y)),
        "capital": (capital, capital),
    },
)
