"""``ruinx formula``: a formula of a distribution or a model."""

from typing import Annotated, Any

import typer

from ruinx.cli.options import given, option
from ruinx.cli.output import Json, print_json, print_message, print_text

QUANTITIES = "pdf, cdf, sf, quantile, moment, mean, var or mgf; of a model, psi or G."

Claims = Annotated[str | None, option("With a class of models: its claims, such as Gamma.", "LAW")]
Prior = Annotated[str | None, option("With a class of models: its prior, such as Beta.", "LAW")]
Timeout = Annotated[float | None, option("The time limit.", "SECONDS")]


def formula(
    subject: Annotated[
        str,
        typer.Argument(
            help='A family, a distribution or a model: GCTE, "Gamma(2, 1)".', metavar="SUBJECT"
        ),
    ],
    what: Annotated[str, typer.Argument(help=QUANTITIES, metavar="WHAT")],
    claims: Claims = None,
    prior: Prior = None,
    latex: Annotated[bool, typer.Option("--latex", help="Print LaTeX in place of text.")] = False,
    timeout: Timeout = None,
    as_json: Json = False,
) -> None:
    """Show a formula, as text that check reads or as LaTeX."""
    import sympy

    from ruinx.symbolic.formulas import statement

    about = subject_from(subject, claims=claims, prior=prior)
    found = statement(what=what, **about, **given(timeout=timeout))
    condition = None if found.holds is sympy.true or found.value is sympy.oo else str(found.holds)
    if as_json:
        print_json(
            {
                "subject": subject,
                "what": found.what,
                "variables": list(map(str, found.variables)),
                "formula": str(found.value),
                "latex": sympy.latex(found.value),
                "condition": condition,
            }
        )
        return
    print_text(sympy.latex(found.value) if latex else str(found.value))
    if condition:
        print_message("note", f"this holds where {condition}")


def subject_from(subject: str, **parts: str | None) -> dict[str, Any]:
    """Read SUBJECT, --claims and --prior as the library's arguments of those names."""
    from ruinx.io.expressions import parse_family

    return {name: parse_family(text) for name, text in given(subject=subject, **parts).items()}
