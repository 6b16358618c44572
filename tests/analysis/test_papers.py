import json
from decimal import Decimal

import pytest

from ruinx.analysis.papers import verdicts
from ruinx.analysis.papers.printed import PAPERS, paper_named
from ruinx.analysis.papers.recompute import recompute
from ruinx.cli import main
from tests.support import reference_rows


@pytest.mark.parametrize("paper", PAPERS)
def test_meets_the_reference_and_explains_every_difference(paper):
    results = recompute(paper)
    assert not [c for c, found in results if verdicts.reason(c, found) == verdicts.UNEXPLAINED]

    by_place = {(c.table, c.model, c.quantity, c.at, c.y): (c, found) for c, found in results}
    rows = [row for row in reference_rows("published") if paper_named(row["source"]) == paper]
    assert rows or paper == "klongdee"
    for row in rows:
        table, y = "Table " + row["source"].split()[-1], float(row["y"]) if row["y"] else None
        cell, found = by_place[table, row["model"], row["quantity"], float(row["at"]), y]
        value, unit = float(row["value"]), 10.0 ** Decimal(row["value"]).as_tuple().exponent
        rtol = 1e-12 if found.kind == "exact" else 1e-5 if cell.horizon else 1e-6
        assert abs(float(found) - value) <= max(rtol * value, 3 * unit if value < 1 else unit), row
        assert (verdicts.reason(cell, found) is None) == (row["agrees"] == "yes"), row
        assert cell.printed == row["printed"]


def test_command_shows_both_figures_and_the_reason(capsys):
    assert main(["reproduce", "Paksaranuwat", "--differences"]) == 0
    text = capsys.readouterr().out
    assert "1118.3910" in text
    assert "sample mean 19.628" in " ".join(text.split())
    assert "  agrees" not in text

    assert main(["reproduce", "gomez", "--json"]) == 0
    (paper,) = json.loads(capsys.readouterr().out)["papers"]
    wrong = next(cell for cell in paper["cells"] if cell["printed"] == "0.627722")
    assert (round(wrong["value"], 6), wrong["agrees"]) == (0.627128, False)
    assert wrong["reason"]


def test_unknown_paper_lists_the_five(capsys):
    assert main(["reproduce", "lundberg"]) == 2
    assert "klongdee" in capsys.readouterr().err
