"""Whether a formula is a probability density."""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from ruinx.symbolic.identity import examine
from ruinx.symbolic.integration import NoValue
from ruinx.symbolic.search import Claim, Search
from ruinx.symbolic.verdict import Verdict


def examine_density(
    density: Any, x: Any, domain: Mapping[Any, Any], *, quick: bool = False
) -> Iterator[Verdict]:
    """Yield ever better verdicts on whether it has mass 1 on the range of x, and no sign but +."""
    support = domain[x]
    mass = sp.Integral(density, (x, support.start, support.end))
    claims = [
        Claim(mass, sp.S.One, domain, failure="the density does not integrate to 1"),
        Claim(density, None, domain, failure="the density is not real and at least 0"),
    ]
    searched = False
    for verdict in examine(claims, quick=quick):
        if verdict.status == "undecided" and not searched:
            searched = True
            if (found := too_much_mass(density, x, domain)) is not None:
                yield found
                return
        if verdict.status == "proved":
            verdict = replace(verdict, reason="it is at least 0 and integrates to 1")
        elif verdict.status == "confirmed":
            reason = f"no value is below 0, and for the integral and 1, {verdict.reason}"
            verdict = replace(verdict, reason=reason)
        yield verdict


def too_much_mass(density: Any, x: Any, domain: Mapping[Any, Any]) -> Verdict | None:
    """Refute an integral that diverges, by a part of it that already exceeds 1."""
    low, high, z = domain[x].start, domain[x].end, sp.Dummy("z", real=True)
    if low.is_infinite:
        place = sp.sinh(z) if high.is_infinite else high - sp.exp(-z)
    else:
        place = low + (sp.exp(z) if high.is_infinite else (high - low) / (1 + sp.exp(-z)))
    for reach in (4, 40, 600):
        # The rule is densest at the ends of a range, so the body of the law must lie at one.
        body = density.xreplace({x: place}) * place.diff(z)
        part = sp.Integral(body, (z, -reach, 0)) + sp.Integral(body, (z, 0, reach))
        failure = "the density integrates to more than 1 on a part of the support"
        search = Search(Claim(part, sp.Min(part, 1, evaluate=False), domain, failure=failure))
        for point in search.region.random_points(2, 0.5):
            with contextlib.suppress(NoValue):
                # A few digits tell whether the slow comparison is worth making.
                worth = abs(search.evaluate(part, point, 8)) > 1.001
                if worth and (verdict := search.run([point])) is not None:
                    return verdict
    return None
