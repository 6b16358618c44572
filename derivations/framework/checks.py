"""The claims that a derivation can make. A claim that fails stops the generation.

`domain` gives an interval for each symbol whose assumptions do not give its range, and `where` a
further condition on the points.
"""

from typing import Any

from derivations.framework.topics import current
from ruinx.symbolic.identity import decide
from ruinx.symbolic.printers.nodes import plain


class DerivationError(Exception):
    """A derivation claimed something that does not hold."""


def prove(claim: str, lhs: Any, rhs: Any, domain: Any = None, *, where: Any = True) -> None:
    """Require a symbolic identity."""
    _require({"proved"}, claim, lhs, rhs, domain, where)


def confirm(claim: str, lhs: Any, rhs: Any, domain: Any = None, *, where: Any = True) -> None:
    """Require agreement to 30 digits at many points, without looking for a proof."""
    _require({"proved", "confirmed"}, claim, lhs, rhs, domain, where, prove=False)


def establish(claim: str, lhs: Any, rhs: Any, domain: Any = None, *, where: Any = True) -> None:
    """Prove an identity if SymPy can, and confirm it otherwise. The record says which."""
    _require({"proved", "confirmed"}, claim, lhs, rhs, domain, where)


def refute(claim: str, lhs: Any, rhs: Any, domain: Any = None, *, where: Any = True) -> None:
    """Require a point at which the two sides differ."""
    _require({"refuted"}, claim, lhs, rhs, domain, where, prove=False)


def _require(
    accepted: set[str], claim: str, lhs: Any, rhs: Any, domain: Any, where: Any, prove: bool = True
) -> None:
    topic = current()
    if not topic.checked:
        return
    verdict = decide(plain(lhs), plain(rhs), domain, where=where, prove=prove)
    if verdict.status not in accepted:
        raise DerivationError(f"{claim}: must be {' or '.join(sorted(accepted))}, but is {verdict}")
    topic.record.append((claim, verdict.status))
