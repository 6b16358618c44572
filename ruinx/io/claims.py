"""Claims from a file or from memory, with an account of every row that is not one."""

import hashlib
import html
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ruinx.errors import ArgumentError, DataError, DataWarning, warn
from ruinx.estimate import data_frame
from ruinx.io import body, names, sources
from ruinx.io.amounts import CellError, read_amounts
from ruinx.io.dates import ORDERS, Dates, read_dates
from ruinx.io.layout import Layout, find_layout
from ruinx.io.wording import counted, quoted
from ruinx.validation import Floats

_Column = TypeVar("_Column")

_HEAD_ROWS = 2_000
_ROWS_NAMED = 5
_UNITS_A_YEAR = {"D": 365.25, "M": 12, "Y": 1}


@dataclass(frozen=True, eq=False, repr=False)
class Claims:
    """What `read_claims` found. ``len()`` counts the claims; ``numpy.asarray()`` gives the amounts.

    Attributes
    ----------
    amounts : ndarray
        Above 0, in the order of the file.
    dates : ndarray or None
        One ``datetime64`` a claim, in days, months or years as the file has them; NaT if missing.
    skipped : dict
        The number of rows set aside, by reason.
    notes : tuple of str
        The rows set aside and the columns passed over, in words.
    source : str
        The name of the file.
    column, date_column : str or None
        The name of each column used, or its number if it has none.
    sha256 : str
        The checksum of the file, or of the amounts if they came from memory.

    Examples
    --------
    >>> claims = rx.read_claims({"Year": [2023, 2023, 2024], "Paid": [120.5, 80, 310]})
    >>> len(claims), claims.column, claims.years
    (3, 'Paid', 2.0)
    """

    amounts: Floats
    dates: Dates | None = None
    skipped: Mapping[str, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    source: str = "the claims"
    column: str | None = None
    date_column: str | None = None
    sha256: str = ""
    _path: Path | None = None
    _stat: os.stat_result | None = None
    _options: Mapping[str, Any] = field(default_factory=dict)

    @property
    def years(self) -> float | None:
        """The time from the first claim's day, month or year to the end of the last one's."""
        if self.dates is None:
            return None
        known = self.dates[~np.isnat(self.dates)].astype(np.int64)
        return float(np.ptp(known) + 1) / _UNITS_A_YEAR[np.datetime_data(self.dates.dtype)[0]]

    def to_frame(self) -> Any:
        """Return a pandas DataFrame of the amounts and, if there are any, the dates."""
        dated = {} if self.dates is None else {"date": self.dates.astype("datetime64[s]")}
        return data_frame({**dated, "amount": self.amounts})

    def __len__(self) -> int:
        return len(self.amounts)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.array(self.amounts, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        period = "" if self.years is None else f" over {self.years:.3g} years"
        return (
            f"<Claims: {len(self):,} from {self.source}{period}, mean {self.amounts.mean():.6g}, "
            f"{counted(sum(self.skipped.values()), 'row')} skipped>"
        )

    def _repr_html_(self) -> str:
        return "".join(f"<p>{html.escape(line)}</p>" for line in (repr(self)[1:-1], *self.notes))


def read_claims(
    source: Any,
    column: str | int | None = None,
    *,
    date_column: str | int | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Claims:
    """Read claim amounts, and their dates if there are any.

    Nothing is guessed in silence: what reads two ways raises `DataError` with the option that
    settles it, and claims set aside or columns passed over give a `DataWarning`.

    Parameters
    ----------
    source
        The path of a CSV, TSV, plain text, xlsx, xls or ods file of up to 20 million rows and
        2 GiB; ``"-"`` for standard input; an open file; an array, Series, DataFrame or dict of
        columns.
    column, date_column
        A name in any letter case, or a number counted from 1. By default each is taken when it
        is plain. ``date_column="none"`` reads no dates.
    decimal
        The decimal mark, ``"."`` or ``","``.
    date_order
        ``"dmy"``, ``"mdy"`` or ``"ymd"``.
    sheet
        The name of a workbook's sheet.
    encoding
        That of a text file, such as ``"cp874"``.

    Examples
    --------
    >>> import io
    >>> text = "Motor claims\\nNr;Date;Amount\\n1;31.01.2024;1.250,50 €\\n2;02.03.2024;980,00 €\\n"
    >>> claims = rx.read_claims(io.StringIO(text))
    >>> claims.amounts.tolist(), str(claims.dates[1]), claims.skipped
    ([1250.5, 980.0], '2024-03-02', {'above the header': 1})
    """
    if decimal not in (None, ".", ","):
        raise ArgumentError(f"decimal must be '.' or ',', not {decimal!r}")
    if date_order not in (None, *ORDERS):
        raise ArgumentError(f"date_order must be one of {', '.join(ORDERS)}, not {date_order!r}")
    if sources.is_file(source):
        table = sources.open_file(source, column, sheet, encoding, decimal)
    elif isinstance(source, np.ndarray | list | tuple) and (values := _numbers(source)) is not None:
        return _kept(sources.Source("the claims", iter(())), values, range(1, len(values) + 1), {})
    else:
        table = sources.open_memory(source)

    head = list(islice(table.rows, _HEAD_ROWS))
    layout = find_layout(table.name, head, table.headed, column)
    amount, date = _columns(layout, column, date_column)
    cells = body.Body(layout, amount, date)
    # A DataFrame's header is not one of its rows.
    cells.read(chain(head[layout.start :], table.rows), 1 if table.headed else layout.start + 1)
    _refuse_mixed_currencies(table.name, cells.currencies)
    values = _read(read_amounts, cells.amounts, decimal, cells.numbers, layout, amount)

    totals = cells.summaries(values)
    skipped = {body.ABOVE: list(range(1, layout.start + (not layout.header))), **cells.skipped}
    rows, values = np.delete(cells.numbers, totals), np.delete(values, totals)
    skipped[body.BLANK] = [row for row in skipped.get(body.BLANK, []) if row < rows.max(initial=0)]
    dates = None
    if date is not None:
        texts = np.delete(np.array(cells.dates, object), totals)[values > 0].tolist()
        dates = _read(read_dates, texts, date_order, rows[values > 0], layout, date)
    return _kept(
        table,
        values,
        rows,
        skipped,
        notes=layout.notes,
        dates=dates,
        column=layout.title(amount) or str(amount + 1),
        date_column=None if date is None else layout.title(date) or str(date + 1),
        _options={
            "column": column,
            "date_column": date_column,
            "decimal": decimal,
            "date_order": date_order,
            "sheet": sheet,
            "encoding": encoding,
        },
    )


def _numbers(source: Any) -> Floats | None:
    """Return a plain list of numbers as it is; anything else goes the way of a table."""
    if isinstance(source, np.ndarray):
        plain = source.ndim == 1 and source.dtype.kind in "iuf" and not np.ma.is_masked(source)
    else:
        plain = all(type(value) in (int, float, np.float64) for value in source)
    if not plain:
        return None
    values = np.array(source, dtype=np.float64)
    if (bad := np.flatnonzero(~np.isfinite(values))).size:
        shown = str(values[bad[0]]).replace("nan", "NaN")
        raise DataError(f"the claims, row {bad[0] + 1}: {shown} is not an amount")
    return values


def _columns(
    layout: Layout, column: str | int | None, date_column: str | int | None
) -> tuple[int, int | None]:
    undated = date_column is None or names.key(str(date_column)) == "none"
    date = None if date_column is None or undated else layout.find(date_column, "date_column")
    amount = layout.amount_column(date) if column is None else layout.find(column, "column")
    if amount == date:
        raise DataError(f"column {layout.label(amount)} cannot hold both the amounts and the dates")
    return amount, layout.date_column(amount) if date_column is None else date


def _refuse_mixed_currencies(name: str, cells: set[str]) -> None:
    if len(found := sorted({names.key(cell).upper() for cell in cells} - {""})) > 1:
        raise DataError(
            f"{name} has claims in several currencies, such as {quoted(found[0])} and "
            f"{quoted(found[1])}: convert them to one, and remove the currency column"
        )


def _read(
    reader: Callable[[list[str], str | None], _Column],
    cells: list[str],
    setting: str | None,
    rows: Any,
    layout: Layout,
    column: int,
) -> _Column:
    try:
        return reader(cells, setting)
    except CellError as error:
        place = f"{layout.name}, row {rows[error.index]}, column {layout.label(column)}"
        raise DataError(f"{place}: {error}") from None


def _kept(
    table: sources.Source,
    values: Floats,
    rows: Any,
    skipped: dict[str, Any],
    *,
    notes: Sequence[str] = (),
    dates: Dates | None = None,
    **fields: Any,
) -> Claims:
    """Keep the amounts above 0, and give an account of the rest."""
    faults = {"empty": np.isnan(values), "zero": values == 0, "negative": values < 0}
    skipped |= {f"{fault} amount": np.asarray(rows)[where] for fault, where in faults.items()}
    skipped = {reason: numbers for reason, numbers in skipped.items() if len(numbers)}
    account = "; ".join(_account(reason, numbers) for reason, numbers in skipped.items())
    amounts = values[values > 0]
    if not amounts.size:
        raise DataError(
            f"{table.name} has no amounts above 0" + f"; skipped: {account}" * any(skipped)
        )
    notes = list(notes)
    if skipped.keys() - {body.ABOVE, body.BLANK, body.HEADING}:
        notes.append(f"Skipped {counted(sum(map(len, skipped.values())), 'row')}: {account}.")
    if dates is not None and (undated := int(np.isnat(dates).sum())):
        dates = None if undated == len(dates) else dates
        notes.append(f"{undated:,} of the claims have no date; they count toward the claim rate.")
    for note in notes:
        warn(note, DataWarning)
    for column in (amounts, dates):
        if column is not None:
            column.flags.writeable = False
    return Claims(
        amounts,
        dates,
        {reason: len(numbers) for reason, numbers in skipped.items()},
        tuple(notes),
        table.name,
        sha256=table.sha256 or hashlib.sha256(amounts.astype("<f8").tobytes()).hexdigest(),
        _path=table.path,
        _stat=table.stat,
        **fields,
    )


def _account(reason: str, rows: Any) -> str:
    shown = ", ".join(str(row) for row in np.sort(rows)[:_ROWS_NAMED])
    more = ", ..." * (len(rows) > _ROWS_NAMED)
    return f"{reason}: {len(rows):,} (row{'s' * (len(rows) > 1)} {shown}{more})"
