"""``ruinx ruin``: the probability and the severity of ruin of a model."""

import math
from typing import Annotated, Any

import ruinx as rx
from ruinx.cli import options
from ruinx.cli.answers import as_records, paired, print_answers
from ruinx.cli.options import given, numbers, option
from ruinx.cli.output import Json, print_json
from ruinx.errors import ArgumentError


def ruin(
    model: options.ModelText,
    u: Annotated[list[str], option("Initial capitals, such as 0,50.", "LIST", "-u", "--capital")],
    horizon: options.Horizons = None,
    y: Annotated[
        list[str] | None, option("Count only deficits up to this.", "LIST", "-y", "--deficit")
    ] = None,
    method: options.MethodName = "auto",
    rtol: options.Rtol = None,
    digits: options.Digits = None,
    paths: options.Paths = None,
    seed: options.Seed = None,
    workers: options.Workers = None,
    level: options.Level = None,
    as_json: Json = False,
) -> None:
    """Find the probability of ruin of a model."""
    process, capitals = options.model_from(model), numbers("-u", u)
    horizons = numbers("--horizon", horizon) or [math.inf]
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
    if y and horizons != [math.inf]:
        raise ArgumentError("the severity of ruin is for ever: leave out --horizon or --deficit")
    for deficit in numbers("--deficit", y):
        row = rx.ruin_severity(process, capitals, deficit, **chosen)
        answers += paired("u", capitals, row, horizon=math.inf, y=deficit)
    for time in [] if y else horizons:
        row = rx.ruin_probability(process, capitals, time, **chosen)
        answers += paired("u", capitals, row, horizon=time)
    if as_json:
        print_json({"model": repr(process), "ruin": as_records(answers)})
    else:
        print_answers(f"{'Severity' if y else 'Probability'} of ruin for {process!r}", answers)
