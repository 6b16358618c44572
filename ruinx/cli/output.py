"""What the commands print: results to standard output, all else to standard error."""

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Annotated, Any

import typer
from rich.console import Console
from rich.live import Live
from rich.text import Text

from ruinx.analysis.formats import Table
from ruinx.analysis.records import FORMAT, strict
from ruinx.io.wording import printable

Json = Annotated[bool, typer.Option("--json", help="Print strict JSON in place of text.")]

_SECONDS_BETWEEN_LINES = 2


def print_json(content: Mapping[str, Any]) -> None:
    """Print a result as strict JSON, under the number of the format."""
    print(json.dumps(strict({"format": FORMAT, **content}), indent=2, allow_nan=False))


def print_text(*lines: str) -> None:
    """Print lines as they are, but for characters that a terminal would obey."""
    print("\n".join(map(printable, lines)))


def print_table(
    title: str, columns: Sequence[str], rows: Iterable[Sequence[str]], *, left: Sequence[str] = ()
) -> None:
    """Print a table of text. Columns align right, but for those named in `left`."""
    print(Table(title, columns, list(rows), left).text(), end="\n\n")


def print_message(label: str, message: str) -> None:
    """Print one line, such as a warning or an error, to standard error."""
    sys.stdout.flush()
    print(f"{label}: {printable(message)}", file=sys.stderr)


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """Give a function that shows the step under way: one line in a terminal, lines in a log."""
    console = Console(stderr=True)
    last = time.monotonic()  # quick work, and so a quick refusal, prints nothing

    def log(step: str) -> None:
        nonlocal last
        if time.monotonic() - last > _SECONDS_BETWEEN_LINES:
            print(f"{printable(step)}...", file=sys.stderr, flush=True)
            last = time.monotonic()

    if not console.is_terminal:
        yield log
        return
    # An animation would need a thread, beside which the work could not be shared among processes.
    with Live(console=console, auto_refresh=False, transient=True) as line:
        yield lambda step: line.update(Text(f"{printable(step)}..."), refresh=True)
