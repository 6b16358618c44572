"""Files, streams, workbooks and DataFrames, each opened as rows of text."""

import hashlib
import io
import math
import numbers
import os
import sys
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from ruinx.errors import ArgumentError, DataError
from ruinx.io import delimited
from ruinx.io.amounts import is_amount
from ruinx.io.wording import option, printable, quoted

MOST_ROWS = 20_000_000
MOST_BYTES = 2 * 2**30
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_BLOCK = 2**24


@dataclass(frozen=True)
class Source:
    """Rows of text, and where they came from."""

    name: str
    rows: Iterator[list[str]]
    # True or False where the source itself says whether its first row is a header.
    headed: bool | None = None
    sha256: str | None = None
    path: Path | None = None
    stat: os.stat_result | None = None


def is_file(source: object) -> bool:
    """Tell whether a source is a path or a stream, and not data in memory."""
    return isinstance(source, str | os.PathLike) or callable(getattr(source, "read", None))


def open_file(
    source: Any,
    column: str | int | None,
    sheet: str | None,
    encoding: str | None,
    decimal: str | None,
) -> Source:
    """Open a path, "-" for standard input, or a stream. The content decides the format."""
    path = None
    if isinstance(source, str) and source == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise DataError("standard input is empty: pipe the claims in, or name a file")
        name, source = "standard input", getattr(sys.stdin, "buffer", sys.stdin)
    elif isinstance(source, str | os.PathLike):
        path = Path(os.path.expanduser(source))
        name = printable(str(source))
    else:
        name = printable(str(getattr(source, "name", "the stream")))
    try:
        with path.open("rb") if path else nullcontext(source) as file:
            stat = _stat(file)
            _refuse_past_limit(name, size=stat.st_size if stat else 0)
            data = _content(name, file)
    except DataError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise DataError(f"cannot read {name}: {reason[:1].lower()}{reason[1:]}") from None
    if not data.strip(b" \t\r\n\x00\xef\xbb\xbf\xfe\xff"):
        raise DataError(f"{name} is empty")
    if data.startswith(_WORKBOOK_STARTS):
        rows = _workbook(name, data, sheet)
    elif sheet is not None:
        raise DataError(f"{name} is text and has no sheets: leave out {option('sheet')}")
    else:
        encoding = "utf-8" if isinstance(source, io.TextIOBase) else encoding
        encoding = delimited.find_encoding(data, encoding, [str(column)])
        rows = delimited.read_rows(name, data, encoding, decimal, column)
    return Source(name, rows, None, hashlib.sha256(data).hexdigest(), path and path.resolve(), stat)


def open_memory(source: Any) -> Source:
    """Open a DataFrame, a Series, a mapping of columns, or an array of one or two dimensions."""
    if hasattr(source, "iloc"):
        return _pandas(source)
    if isinstance(source, np.ndarray) and source.dtype.names:
        source = {name: source[name] for name in source.dtype.names}
    if isinstance(source, Mapping):
        if len({np.shape(column) for column in source.values()}) != 1 or any(
            np.ndim(column) != 1 for column in source.values()
        ):
            raise DataError("the columns of the claims must be lists of one length")
        return _columns("the table", list(source), source.values())
    if not np.iterable(source) or isinstance(source, bytes):
        raise ArgumentError(
            "claims must be a file, an array of amounts or a DataFrame, "
            f"not {type(source).__name__}"
        )
    source = source.tolist() if np.ma.isMaskedArray(source) else source
    rows = (row if isinstance(row, list | tuple | np.ndarray) else [row] for row in source)
    return Source("the claims", ([_text(cell) for cell in row] for row in rows), headed=False)


def _pandas(data: Any) -> Source:
    name = f"the {type(data).__name__}"
    frame = data.to_frame("amount") if data.ndim == 1 else data
    # An index counts when it holds dates or labels, such as Total.
    if frame.index.dtype.kind not in "iu" or frame.index.name is not None:
        frame = frame.reset_index(allow_duplicates=True)
    columns = [frame.iloc[:, i] for i in range(frame.shape[1])]
    # pandas has only NaN for an empty cell.
    cells = [column.astype(object).where(column.notna(), None).tolist() for column in columns]
    return _columns(name, list(frame.columns), cells)


def _columns(name: str, header: list[Any], columns: Iterable[Any]) -> Source:
    body = map(list, zip(*(map(_text, column) for column in columns), strict=True))
    return Source(name, chain([[str(title) for title in header]], body), headed=True)


def _text(cell: Any) -> str:
    """Write a stored value so that it can be read in one way only."""
    if isinstance(cell, str):
        return cell
    if cell is None:
        return ""
    if isinstance(cell, bool) or not isinstance(cell, float | numbers.Real | Decimal):
        return "" if str(cell) == "NaT" else str(cell)
    number = float(cell)
    if not math.isfinite(number) or "e" in (text := repr(number)):
        return repr(number)
    return text[:-2] if text.endswith(".0") else text + "e0"


def _stat(file: Any) -> os.stat_result | None:
    """Identify an open file, even one redirected to standard input."""
    with suppress(AttributeError, OSError):
        return os.fstat(file.fileno())
    return None


def _content(name: str, stream: Any) -> bytes:
    blocks, size, feeds, returns = [], 0, 0, 0
    while block := stream.read(_BLOCK):
        blocks.append(block.encode() if isinstance(block, str) else block)
        size += len(blocks[-1])
        feeds, returns = feeds + blocks[-1].count(b"\n"), returns + blocks[-1].count(b"\r")
        _refuse_past_limit(name, size, max(feeds, returns))
    return b"".join(blocks)


def _refuse_past_limit(name: str, size: int = 0, rows: int = 0) -> None:
    if size > MOST_BYTES or rows > MOST_ROWS:
        raise DataError(
            f"{name} is past the limit of {MOST_ROWS:,} rows or {MOST_BYTES / 2**30:g} GiB: "
            "split it, or load the amounts yourself and pass them as an array"
        )


def _workbook(name: str, data: bytes, wanted: str | None) -> Iterator[list[str]]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        if data.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                _refuse_past_limit(name, sum(part.file_size for part in archive.infolist()))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        titles = [
            sheet.name
            for sheet in book.sheets_metadata
            if (sheet.visible == SheetVisibleEnum.Visible and wanted is None)
            or sheet.name.strip().casefold() == str(wanted).strip().casefold()
        ]
        sheets = {t: book.get_sheet_by_name(t).to_python(skip_empty_area=False) for t in titles}
    except (CalamineError, zipfile.BadZipFile, OSError) as error:
        raise DataError(
            f"{name} is not a workbook that can be read; it may be damaged or have a password "
            f"({printable(str(error))})"
        ) from None
    if len(titles) > 1:
        titles = [t for t in titles if any(is_amount(_text(c)) for r in sheets[t][:99] for c in r)]
    if len(titles) != 1:
        fault = "has several sheets of numbers" if titles else "has no sheet of numbers"
        if wanted is not None:
            fault = f"has no sheet {quoted(str(wanted))}"
        listed = ", ".join(map(quoted, titles or book.sheet_names))
        raise DataError(f"{name} {fault}: choose from {listed} with {option('sheet')}")
    return ([_text(cell) for cell in row] for row in sheets[titles[0]])
