"""``ruinx simulate`` without a horizon, and its refusals. The Dask test is in simulation/."""

import json
import sys

import pytest

from ruinx.cli import main

DAILY = "DiscreteTime(Exponential(1), loading=0.2)"


def test_no_horizon_is_for_ever(capsys):
    model = "UncertainRate(Gamma(2, 2), loading=0.25)"
    assert main(["simulate", model, "-u", "10", "--seed=1", "--level=0.9999", "--json"]) == 0
    (row,) = json.loads(capsys.readouterr().out)["ruin"]
    assert (row["horizon"], row["method"]) == (None, "pollaczek_khinchine")
    assert row["lower"] < 0.2 < row["upper"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([], "up to a horizon only"),
        (["--horizon=1e6", "--paths=1e9"], "on one core"),
        (["--horizon=5", "--scheduler= "], "needs the address"),
        (["--horizon=5", "--scheduler=127.0.0.1:0"], "needs Dask"),
    ],
)
def test_refusals_are_one_line(options, words, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)  # as if Dask were not installed
    assert main(["simulate", DAILY, *options]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line
