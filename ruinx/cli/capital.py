"""``ruinx capital``: the minimum capital of a model."""

import math
from typing import Annotated, Any

import ruinx as rx
from ruinx.cli import options
from ruinx.cli.answers import as_records, paired, print_answers
from ruinx.cli.options import given, numbers, option
from ruinx.cli.output import Json, print_json


def capital(
    model: options.ModelText,
    alpha: Annotated[list[str], option("Accepted risks of ruin, such as 0.005,0.01.", "LIST")],
    horizon: options.Horizons = None,
    method: options.MethodName = "auto",
    rtol: options.Rtol = None,
    digits: options.Digits = None,
    paths: options.Paths = None,
    seed: options.Seed = None,
    workers: options.Workers = None,
    level: options.Level = None,
    as_json: Json = False,
) -> None:
    """Find the least capital that keeps ruin within a risk."""
    process, risks = options.model_from(model), numbers("--alpha", alpha)
    chosen = given(
        method=method,
        rtol=rtol,
        digits=digits,
        paths=paths,
        seed=seed,
        workers=workers,
        level=level,
    )
    answers: list[Any] = []
    for time in numbers("--horizon", horizon) or [math.inf]:
        row = rx.minimum_capital(process, risks, time, **chosen)
        answers += paired("alpha", risks, row, horizon=time)
    if as_json:
        print_json({"model": repr(process), "capital": as_records(answers)})
    else:
        print_answers(f"Minimum capital for {process!r}", answers)
