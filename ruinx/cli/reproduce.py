"""``ruinx reproduce``: the papers' tables, printed beside computed."""

from __future__ import annotations

import math
import textwrap
from itertools import groupby
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ruinx.analysis.papers.printed import PAPERS, Cell, paper_named
from ruinx.analysis.papers.verdicts import reason
from ruinx.analysis.records import record
from ruinx.cli.output import Json, print_json, print_table, print_text, progress

if TYPE_CHECKING:
    from ruinx.estimate import Estimate

_Row = tuple[Cell, "Estimate", str | None]


def reproduce(
    paper: Annotated[
        str | None, typer.Argument(help=f"One of {', '.join(PAPERS)}. All, if left out.")
    ] = None,
    differences: Annotated[
        bool, typer.Option("--differences", help="Show only the figures that differ.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Recompute the papers' tables, and say why a printed figure differs."""
    from ruinx.analysis.papers.recompute import recompute

    results: dict[str, list[_Row]] = {}
    with progress() as step:
        for key in PAPERS if paper is None else [paper_named(paper)]:
            step(f"Recomputing {PAPERS[key]}")
            results[key] = [(cell, found, reason(cell, found)) for cell, found in recompute(key)]
    if as_json:
        print_json({"papers": [_content(key, rows, differences) for key, rows in results.items()]})
        return
    for key, rows in results.items():
        print_text(PAPERS[key], "=" * len(PAPERS[key]), "")
        for table, own in groupby(rows, lambda row: row[0].table):
            _print_table(table, list(own), differences)
    print_table(
        "Figures that agree to one unit of the last printed digit (the third, in 1.640e-9)",
        ["Paper", "Agree", "Of"],
        [[PAPERS[key], str(_agreeing(rows)), str(len(rows))] for key, rows in results.items()],
        left=["Paper"],
    )


def _agreeing(rows: list[_Row]) -> int:
    return sum(why is None for _, _, why in rows)


def _content(key: str, rows: list[_Row], differences: bool) -> dict[str, Any]:
    cells = [
        {
            **{name: value for name, value in vars(cell).items() if name != "paper"},
            **record(found),
            "agrees": why is None,
            "reason": why,
        }
        for cell, found, why in rows
        if why or not differences
    ]
    return {"paper": key, "citation": PAPERS[key], "agreeing": _agreeing(rows), "cells": cells}


def _print_table(table: str, rows: list[_Row], differences: bool) -> None:
    print_text(f"{table}: {_agreeing(rows)} of {len(rows)} agree", "")
    reasons = list(dict.fromkeys(why for _, _, why in rows if why))
    shown = [row for row in rows if row[2] or not differences]
    places = [name for name in ("at", "y", "horizon") if any(vars(r[0])[name] for r in rows)]
    for model in dict.fromkeys(cell.model for cell, _, _ in shown):
        lines = [
            [
                cell.quantity,
                *(
                    "" if vars(cell)[name] is None else f"{vars(cell)[name]:.10g}"
                    for name in places
                ),
                cell.printed,
                _like_printed(cell, found),
                f"differs [{reasons.index(why) + 1}]" if why else "agrees",
            ]
            for cell, found, why in shown
            if cell.model == model
        ]
        columns = ["quantity", *places, "printed", "computed", ""]
        print_table(model, columns, lines, left=["quantity", ""])
    for number, why in enumerate(reasons, 1):
        print_text(*textwrap.wrap(f"[{number}] {why}", 100, subsequent_indent="    "), "")


def _like_printed(cell: Cell, found: Estimate) -> str:
    """Show one digit more than the paper does, unless the result supports fewer."""
    value = float(found)
    if not (cell.unit and value):
        return str(found)
    digits = math.floor(math.log10(abs(value))) - round(math.log10(cell.unit)) + 2
    # A regression on solved probabilities is as good as they are, though it has no interval.
    digits = min(max(digits, 2), 5 if found.method == "regression" else 12)
    if found.kind == "numerical" and found.upper - found.lower > cell.unit / 10:
        return str(found)
    text = f"{value:#.{digits}g}"
    return f"{float(text):.0f}" if "e+" in text else text.rstrip(".")
