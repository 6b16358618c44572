"""Printing figures about one model, by horizon and by capital or risk."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ruinx.analysis import formats
from ruinx.analysis.records import record
from ruinx.cli.output import print_table
from ruinx.estimate import Estimate

# What a figure is for, such as {"horizon": 5, "u": 100}, and the figure.
Answers = Sequence[tuple[Mapping[str, Any], Estimate]]

_HEADINGS = {"horizon": "Horizon", "u": "Capital", "y": "Deficit", "alpha": "Risk"}


def paired(name: str, points: Iterable[Any], row: Estimate, **case: Any) -> Answers:
    """Label each figure of a row with its point and with what the whole row is for."""
    return [({**case, name: point}, cell) for point, cell in zip(points, row, strict=True)]


def as_records(answers: Answers) -> list[dict[str, Any]]:
    """Return the rows for JSON, where no horizon is null."""
    return [
        {k: None if (k, v) == ("horizon", math.inf) else float(v) for k, v in case.items()}
        | record(cell)
        for case, cell in answers
    ]


def print_answers(title: str, answers: Answers) -> None:
    """Print each figure to all the digits that its interval supports."""
    rows = []
    for case, cell in answers:
        labels = [
            "for ever" if (name, value) == ("horizon", math.inf) else f"{float(value):.15g}"
            for name, value in case.items()
        ]
        ends = f"{cell._text('lower')} to {cell._text('upper')}"
        interval = ends if cell._has_interval() else formats.interval(cell)
        rows.append([*labels, str(cell), interval, formats.methods([cell])])
    columns = [*(_HEADINGS[name] for name in answers[0][0]), "Value", "Interval", "Method"]
    print_table(title, columns, rows, left=["Value", "Interval", "Method"])
