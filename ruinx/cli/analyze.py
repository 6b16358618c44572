"""``ruinx analyze``: the whole study of a claims file."""

import os
import re
import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

import ruinx as rx
from ruinx.cli import options
from ruinx.cli.options import amount, given, numbers, option
from ruinx.cli.output import Json, print_json, print_message, print_text, progress
from ruinx.errors import ArgumentError, DataError, DataWarning, RuinxWarning, held_warnings, warn
from ruinx.io.wording import quoted

if TYPE_CHECKING:
    from ruinx.io.claims import Claims

_Text = str | None
_List = list[str] | None
_Amount = float | None


@options.reads_claims
def analyze(
    file: options.File,
    column: options.Column = None,
    date_column: Annotated[_Text, option("The column of dates or years, or none.", "NAME")] = None,
    claims_per_year: Annotated[_Amount, amount("By default, from the dates.", "RATE")] = None,
    loading: Annotated[_List, option("Premium loadings: 0.1,0.2,0.3.", "LIST")] = None,
    horizon: Annotated[_List, option("In years, inf for ever: 1,5,inf.", "LIST")] = None,
    alpha: Annotated[_List, option("Accepted risks of ruin: 0.005,0.01,0.05.", "LIST")] = None,
    premium: Annotated[_Amount, amount("Next year's premium, in place of a loading.")] = None,
    expenses: Annotated[
        _Text, option("A share of the premium, such as 25%, or an amount a year.", "COST")
    ] = None,
    capital: Annotated[_Amount, amount("The capital held: find its risk and solvency.")] = None,
    exposure: Annotated[
        _List, option("With next year's: 2024=950,2025=1000, or a file of years.", "BY-YEAR")
    ] = None,
    inflation: Annotated[
        _List, option("A yearly rate, such as 4%, or an index given like --exposure.", "RATE")
    ] = None,
    variation: Annotated[
        _Text, option("Of good and bad years; estimated, or 10% with few years.", "RATE")
    ] = None,
    start: Annotated[_Text, option("The first year, month or day kept.", "DATE", "--from")] = None,
    end: Annotated[_Text, option("The last, such as 2024 or 2024-06-30.", "DATE", "--to")] = None,
    complete_years: Annotated[
        bool, typer.Option("--complete-years", help="Take every year as complete and settled.")
    ] = False,
    unsettled_years: Annotated[
        int | None, option("Leave so many last years out of the trend.", "COUNT")
    ] = None,
    unit: Annotated[_Text, option("A label for amounts, such as EUR.", "LABEL")] = None,
    reinsurance: Annotated[
        _List, option('Such as "ExcessOfLoss(5e5, loading=0.3)". May be repeated.', "TREATY")
    ] = None,
    family: options.Families = None,
    limit: Annotated[_Amount, amount("The most paid for one claim.")] = None,
    truncated_at: options.TruncatedAt = None,
    drop_below: Annotated[
        bool, typer.Option("--drop-below", help="Leave out the claims below --truncated-at.")
    ] = False,
    censored_at: options.CensoredAt = None,
    model: Annotated[
        _Text, option("continuous (the default); discrete or separated: a claim a period.", "NAME")
    ] = None,
    interest: Annotated[_Text, option("The yearly rate, for a model with periods.", "RATE")] = None,
    rtol: options.Rtol = None,
    seed: options.Seed = None,
    workers: Annotated[int | None, option("The processes that share the work.", "COUNT")] = None,
    date_order: Annotated[_Text, option("dmy, mdy or ymd.", "ORDER")] = None,
    report: Annotated[_Text, option("Also write a report as one HTML page.", "FILE")] = None,
    csv: Annotated[_Text, option("Also write the tables as CSV files.", "FOLDER")] = None,
    as_json: Json = False,
    *,
    reading: options.Reading,
) -> None:
    """Forecast a file of claims, and find ruin probabilities and capital.

    The first loading, horizon and risk give the headline figure. It is the forecast's, unless
    --family or a model with periods asks for the fitted one.
    """
    from ruinx.analysis import printout
    from ruinx.analysis.export import csv_targets
    from ruinx.analysis.plan import KINDS
    from ruinx.io.saving import check_target

    chosen = given(
        loading=numbers("--loading", loading),
        horizon=numbers("--horizon", horizon),
        alpha=numbers("--alpha", alpha),
        claims_per_year=claims_per_year,
        premium=premium,
        expenses=_one("--expenses", expenses),
        capital=capital,
        exposure=_by_year("--exposure", exposure),
        inflation=_by_year("--inflation", inflation),
        variation=_one("--variation", variation),
        start=start,
        end=end,
        complete_years=complete_years,
        unsettled_years=unsettled_years,
        unit=unit,
        reinsurance=reinsurance,
        family=options.families(family),
        limit=limit,
        truncated_at=truncated_at,
        drop_below=drop_below,
        censored_at=censored_at,
        model=model,
        interest=_one("--interest", interest),
        rtol=rtol,
        seed=seed,
    )
    if expenses and expenses.strip().endswith("%") and chosen["expenses"] >= 1:
        raise ArgumentError(f"--expenses {expenses} leaves nothing of the premium")
    needs_dates = (model in KINDS and KINDS[model].separates) or start or end or inflation
    undated = claims_per_year is not None and date_column is None and not needs_dates
    reading |= given(column=column, date_column=date_column, date_order=date_order)
    with progress() as step, held_warnings() as held:
        claims = _read(file, reading, undated)
        held[:] = [text for text in held if str(text) not in claims.notes]  # the study has them
        # Better to refuse a target now than after the work.
        if report is not None:
            check_target(report, claims)
        if csv is not None:
            csv_targets(csv, claims)
        study = rx.analyze(claims, progress=step, workers=workers, **chosen)
        if report is not None:
            rx.write_report(study, report, progress=step, workers=workers)
        if csv is not None:
            study.to_csv(csv)
        step("The tables")
        output = study.to_dict() if as_json else printout.text(study._results)
    # Doubts about the fitted figures stand with them, and leave the last screen to the answer.
    asides = () if as_json else study._results.asides
    if isinstance(output, dict):
        print_json(output)
    else:
        print_text(*output[0].splitlines())
        for text in asides:
            print_message("warning", text)
        print_text("", *output[1].splitlines())
    for text in map(str, held):
        if text not in asides:
            warn(text, RuinxWarning)


def _read(file: str, reading: dict[str, Any], undated: bool) -> "Claims":
    """Read the claims. If the study can be `undated`, dates that do not read must not stop it."""
    if undated and file == "-" and not sys.stdin.seekable():
        return rx.read_claims(file, date_column="none", **reading)  # there is no second try
    try:
        return rx.read_claims(file, **reading)
    except DataError as error:
        if not undated:
            raise
        if file == "-":
            sys.stdin.seek(0)
        claims = rx.read_claims(file, date_column="none", **reading)
        warn(f"The dates are not used: {error}.", DataWarning)
        return claims


def _one(flag: str, text: str | None) -> Any:
    if len(found := numbers(flag, None if text is None else [text])) > 1:
        raise ArgumentError(f"{flag} must be one number, such as 0.02, not {text}")
    return found[0] if found else None


def _by_year(flag: str, texts: list[str] | None) -> Any:
    """Read YEAR=VALUE pairs, a file of years and values, a list of values, or one rate."""
    if not texts:
        return None
    if len(texts) == 1 and os.path.isfile(texts[0]):
        with held_warnings():
            table = rx.read_claims(texts[0], 2, date_column=1)
        if table.dates is None or any(reason.endswith("amount") for reason in table.skipped):
            raise ArgumentError(f"{flag}: each row of {texts[0]} needs a year and a value above 0")
        pairs = [(str(date)[:4], x) for date, x in zip(table.dates, table.amounts, strict=True)]
    elif re.search("[=:]", joined := ",".join(texts)):
        pairs = []
        for part in re.split(r"[\s,;]+", re.sub(r"\s*[=:]\s*", "=", joined).strip()):
            year, _, value = part.partition("=")
            if not re.fullmatch("[0-9]{4}", year) or not value:
                raise ArgumentError(
                    f"{flag} needs pairs such as 2024=1000, with no thousands separators, "
                    f"not {quoted(part)}"
                )
            pairs.append((year, _one(flag, value)))
    elif re.search(r"[A-Za-z]{2}", joined):
        raise ArgumentError(f"{flag}: {quoted(joined)} is neither a file nor values by year")
    else:
        found = numbers(flag, texts)
        return found if len(found) > 1 else found[0]
    if len(values := dict(pairs)) < len(pairs) or "NaT" in values:
        raise ArgumentError(f"{flag} must give each year once")
    return {int(year): value for year, value in values.items()}
