"""Writing results so that a failure spoils nothing, and text stays text in a spreadsheet."""

import csv
import io
import os
import secrets
import shutil
from collections.abc import Mapping, Sequence
from os.path import samestat
from pathlib import Path
from typing import Any

from ruinx.errors import ArgumentError
from ruinx.io.claims import Claims
from ruinx.io.wording import printable


def check_target(target: str | os.PathLike[str], claims: Claims) -> Path:
    """Return the path to write to, unless it cannot be written or is the input by any name."""
    if not isinstance(target, str | os.PathLike):
        raise ArgumentError(f"path must be the name of a file, not {type(target).__name__}")
    path = Path(os.path.realpath(os.path.expanduser(target)))
    fault, stat = "", claims._stat
    if not os.path.isdir(path.parent):
        fault = "its folder does not exist"
    elif os.path.exists(path) and not path.is_file():
        fault = "it is a folder or a device, not a file"
    elif path == claims._path or (stat and os.path.exists(path) and samestat(path.stat(), stat)):
        fault = "it is the claims file; choose another name"
    elif not all(os.access(p, os.W_OK) for p in (path.parent, path) if os.path.exists(p)):
        fault = "permission denied"
    if fault:
        raise ArgumentError(f"cannot write {printable(str(target))}: {fault}")
    return path


def write_whole(path: Path, text: str, encoding: str = "utf-8") -> None:
    """Replace a file in one step, so that it is either the old one or the new one."""
    draft = path.with_name(f".ruinx-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("x", encoding=encoding, newline="") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    except OSError as error:
        raise ArgumentError(f"cannot write {printable(str(path))}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)


def csv_text(records: Sequence[Mapping[str, Any]]) -> str:
    """Return records as CSV, under all the keys that they have."""
    file = io.StringIO()
    # Text is quoted too, for a spreadsheet that splits at semicolons would find a new cell in it.
    keys = dict.fromkeys(key for row in records for key in row)
    writer = csv.DictWriter(file, keys, quoting=csv.QUOTE_NONNUMERIC)
    writer.writeheader()
    writer.writerows({key: _inert(cell) for key, cell in row.items()} for row in records)
    return file.getvalue()


def _inert(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    text = printable(cell)
    return "'" + text if text.lstrip().startswith(tuple("=+-@＝＋－＠")) else text
