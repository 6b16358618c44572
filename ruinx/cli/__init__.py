"""The ``ruinx`` command.

Exit 0 is success, 1 a refuted check, 2 bad input or a failed write, 3 undecided under ``--strict``.
"""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated, Any

import typer

from ruinx import __version__
from ruinx.cli import analyze, capital, check, fit, formula, reproduce, ruin, simulate, total
from ruinx.cli.output import print_message
from ruinx.errors import RuinxError, held_warnings

_BAD_INPUT = 2
# The base of Typer's errors is Click's in some versions and its own in others.
_USAGE_ERROR: Any = typer.BadParameter.__mro__[-len(Exception.__mro__) - 1]
_CLOSED_PIPE = 141  # as a shell reports SIGPIPE

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for _command in (
    analyze.analyze,
    fit.fit,
    ruin.ruin,
    capital.capital,
    total.total,
    simulate.simulate,
    formula.formula,
):
    app.command()(_command)
app.command(context_settings=check.SETTINGS)(check.check)
app.command()(reproduce.reproduce)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"ruinx {__version__}")
        raise typer.Exit


@app.callback()
def _ruinx(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Ruin probabilities and minimum capital, each with its method and its error.

    Start with: ruinx analyze claims.csv
    """


def _output_lost(error: OSError | SystemExit) -> int:
    """Report a failed write. Typer makes a closed pipe an exit with 1, the code of a refutation."""
    cause = error.__context__ if isinstance(error, SystemExit) else error
    if not isinstance(cause, OSError):
        raise error
    with suppress(OSError):  # or Python tries the write again as it ends
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    if isinstance(cause, BrokenPipeError):
        return _CLOSED_PIPE
    print_message("error", f"{cause.filename or 'cannot write the results'}: {cause.strerror}")
    return _BAD_INPUT


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Thai name on a Western console
    if arguments is None:
        atexit.register(gc.freeze)  # spares the exit a collection of all that was imported
    if not (sys.argv[1:] if arguments is None else arguments):
        arguments = ["--help"]
    with held_warnings() as held:
        try:
            code = typer.main.get_command(app).main(arguments, "ruinx", standalone_mode=False)
            sys.stdout.flush()
        except (RuinxError, _USAGE_ERROR) as error:
            usage = getattr(error, "format_message", None)
            print_message("error", usage() if usage else str(error))
            return _BAD_INPUT
        except MemoryError:
            print_message("error", "there is not enough memory for this request")
            return _BAD_INPUT
        except (OSError, SystemExit) as error:
            return _output_lost(error)
    for text in dict.fromkeys(map(str, held)):
        print_message("warning", text)
    return code or 0
