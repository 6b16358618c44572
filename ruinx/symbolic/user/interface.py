"""A family of distributions from one formula."""

import math
from collections.abc import Mapping
from typing import Any

from ruinx import syntax
from ruinx.errors import ArgumentError
from ruinx.symbolic import worker
from ruinx.symbolic.ranges import Names, declared, require_declared
from ruinx.symbolic.registry import FAMILIES
from ruinx.symbolic.text import Source
from ruinx.symbolic.user.definition import define
from ruinx.symbolic.user.member import class_of


def family(
    name: str,
    *,
    cdf: Any = None,
    pdf: Any = None,
    sf: Any = None,
    support: Any = (0, math.inf),
    positive: Names = (),
    real: Names = (),
    domain: Mapping[str, Any] | None = None,
    timeout: float = 60.0,
) -> Any:
    """Make a family that can be fitted, solved, simulated and pickled like a built-in one.

    The formula is checked first, at many values of the parameters. Both tails keep their relative
    accuracy, however the formula is written.

    Parameters
    ----------
    name
        The name in its `repr`, by which `parse` knows it in this process.
    cdf, pdf, sf
        Exactly one: a continuous CDF, a density or a survival function, as text or a SymPy
        expression in x.
    support
        The range of x. Its ends may be formulas in the parameters.
    positive, real, domain
        Every parameter: those above 0, those of any sign, and a range for each of the others, where
        ``(0, 1)`` is open and the text ``"[0, 1]"`` closed. The constructor keeps this order.
    timeout
        Seconds for the checks.

    Raises
    ------
    ArgumentError
        If the formula is not what it is given as, with a point that shows it.

    Examples
    --------
    >>> Dagum = rx.symbolic.family("Dagum", cdf="(1 + (x/b)^-a)^-p", positive=["a", "b", "p"])
    >>> claims = Dagum(a=2, b=10, p=1)
    >>> round(claims.sf(30), 12), round(claims.mean(), 6), claims.var()
    (0.1, 15.707963, inf)
    """
    if not syntax.is_name(name):
        raise ArgumentError(f"name must be one word, such as 'Dagum', not {str(name)[:40]!r}")
    given = {kind: f for kind, f in {"cdf": cdf, "pdf": pdf, "sf": sf}.items() if f is not None}
    if len(given) != 1:
        raise ArgumentError("family takes exactly one of cdf=, pdf= and sf=")
    ((kind, formula),) = given.items()
    source, ranges = Source.of(formula), declared(positive, real, domain, support)
    require_declared(source.unknowns(), ranges)
    used = source.names().union(["x"], *(ends.unknowns() for ends in ranges.values()))
    if unused := [parameter for parameter in ranges if parameter not in used]:
        raise ArgumentError(
            f"the parameter {unused[0]} is declared, but the formula does not use it"
        )

    definition, _ = worker.latest(define, name, kind, source, ranges, seconds=timeout)
    if definition is None:
        raise ArgumentError(f"{name} could not be checked in {timeout:g} seconds: raise timeout")
    made = class_of(definition)
    FAMILIES[made.__name__] = made
    return made
