"""``ruinx check``: prove, confirm or refute a formula."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

import ruinx as rx
from ruinx.cli.formula import QUANTITIES, Claims, Prior, Timeout, parts
from ruinx.cli.options import given, option
from ruinx.cli.output import Json, print_json, print_text
from ruinx.errors import ArgumentError

if TYPE_CHECKING:
    from ruinx.symbolic import Verdict

_REFUTED = 1
_USAGE = "give SUBJECT and WHAT, as in: Exponential cdf; or give one of --equals and --density"


def check(
    formula: Annotated[str, typer.Argument(help='Such as "1 - exp(-rate*x)".', metavar="FORMULA")],
    subject: Annotated[
        str | None, typer.Argument(help="A family, a distribution or a model.", metavar="[SUBJECT]")
    ] = None,
    what: Annotated[str | None, typer.Argument(help=QUANTITIES, metavar="[WHAT]")] = None,
    renewal: Annotated[
        bool, typer.Option("--renewal", help="Check it against the model's renewal equation.")
    ] = False,
    equals: Annotated[str | None, option("Check that it equals this.", "FORMULA")] = None,
    density: Annotated[bool, typer.Option("--density", help="Check that it is a density.")] = False,
    support: Annotated[str | None, option('Of a density: "(0, inf)" by default.', "RANGE")] = None,
    positive: Annotated[list[str] | None, option("Names above 0, such as a,b.", "NAMES")] = None,
    domain: Annotated[
        list[str] | None, option('A range, such as "p=[0, 1]".', "NAME=RANGE")
    ] = None,
    claims: Claims = None,
    prior: Prior = None,
    timeout: Timeout = None,
    as_json: Json = False,
) -> None:
    """Prove, confirm or refute a formula. The exit code is 1 if it is refuted."""
    from ruinx.io.expressions import parse_family

    if [subject is not None, equals is not None, density].count(True) != 1:
        raise ArgumentError(_USAGE)
    if subject is not None and subject.startswith("-"):
        raise ArgumentError(f"there is no option {subject[:40]}")
    chosen = given(timeout=timeout)
    ranges = given(positive=" ".join(positive) if positive else None, domain=_ranges(domain))
    if subject is None:
        _refuse("SUBJECT", renewal=renewal or None, claims=claims, prior=prior)
    if not density:
        _refuse("--density", support=support)

    if density:
        verdict = rx.symbolic.is_density(formula, **given(support=support), **ranges, **chosen)
    elif subject is None:
        verdict = rx.symbolic.equal(formula, equals, **ranges, **chosen)
    else:
        _refuse("--equals or --density", **ranges)
        arguments = formula, parse_family(subject), what or "psi"
        if renewal:
            _refuse("no renewal equation", prior=prior)
            verdict = rx.symbolic.solves_renewal_equation(
                *arguments, **parts(claims, None), **chosen
            )
        elif what is None:
            raise ArgumentError(_USAGE)
        else:
            verdict = rx.symbolic.check(*arguments, **parts(claims, prior), **chosen)

    if as_json:
        print_json(_record(verdict))
    else:
        print_text(str(verdict))
    if verdict.status == "refuted":
        raise typer.Exit(_REFUTED)


def _refuse(needs: str, **options: Any) -> None:
    for name in given(**options):
        raise ArgumentError(f"--{name} goes with {needs}")


def _ranges(texts: list[str] | None) -> dict[str, str] | None:
    pairs = [text.partition("=") for text in texts or ()]
    if not all(sign for _, sign, _ in pairs):
        raise ArgumentError('--domain takes a name and its range, as in "p=[0, 1]"')
    return {name.strip(): ends for name, _, ends in pairs} or None


def _record(verdict: "Verdict") -> dict[str, Any]:
    """Give the numbers as text, since they may differ only past the digits of a float."""
    found = verdict.counterexample
    return {
        "status": verdict.status,
        "reason": verdict.reason,
        "points": verdict.points,
        "counterexample": found and dict(zip(("point", "lhs", "rhs"), found._texts(), strict=True)),
    }
