"""Results as plain text and as HTML, in which users' names stay text."""

import html
import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

_WIDTH = 100


@dataclass(frozen=True)
class Table:
    """A caption, a header, rows whose first cell names them, and notes below."""

    caption: str
    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str]

    def text(self) -> str:
        rows = [[_printable(cell) for cell in row] for row in (self.head, *self.rows)]
        first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
        lines = ["  ".join([row[0].ljust(first), *map(str.rjust, row[1:], others)]) for row in rows]
        notes = [textwrap.fill(_printable(note), _WIDTH) for note in self.notes]
        return "\n".join([_printable(self.caption), *(line.rstrip() for line in lines), *notes])

    def html(self) -> str:
        head = _row("th", self.head)
        body = "".join(_row("td", row) for row in self.rows)
        notes = "".join(f"<p>{html.escape(note)}</p>" for note in self.notes)
        return f"<table><caption>{html.escape(self.caption)}</caption>{head}{body}</table>{notes}"


def figure(value: float, digits: int = 6) -> str:
    return "-" if math.isnan(value) else f"{value:.{digits}g}"


def _row(tag: str, cells: Sequence[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
