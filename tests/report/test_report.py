import hashlib
import html
import os
import re
import shlex
import shutil
from dataclasses import replace

import numpy as np
import pytest

import ruinx as rx
from ruinx.analysis import audit
from ruinx.cli import main
from ruinx.errors import held_warnings
from ruinx.fitting.names import DEFAULT
from ruinx.io.wording import option
from ruinx.report import figures, page, tables, wording
from tests.analysis.studies import BOOK, HEADLINE, few_families, forecast_study
from tests.analysis.studies import study as small_study
from tests.support import ROOT

COLUMN = "<img src=x>{{7*7}}$_$"


@pytest.fixture(autouse=True)
def _small_audit(monkeypatch):
    monkeypatch.setattr(audit, "RESAMPLES", 40)
    monkeypatch.setattr(audit, "_CHECK_CLAIMS", 5e6)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    path = tmp_path_factory.mktemp("claims") / "=a&b c.csv"
    amounts = np.random.default_rng(5).exponential(100, 400)
    path.write_text("\n".join([COLUMN, *map(str, amounts)]))
    return path


@pytest.fixture(scope="module")
def study(source):
    claims = rx.read_claims(source, COLUMN)
    families = ["exponential", "gamma"]
    return rx.analyze(claims, claims_per_year=50, family=families, loading=0.2, horizon=[None, 1])


@pytest.mark.slow
def test_the_page_is_whole_inert_and_repeated_by_its_own_command(
    study, source, tmp_path, monkeypatch
):
    text = rx.write_report(study, tmp_path / "a.html").read_text("utf-8")
    assert text.index("A capital of") < text.index("It assumes") < text.index("1. The data")
    assert len(re.findall(r"<h2>", text)) == 7
    assert "The simulation agrees with the solver" in text
    assert hashlib.sha256(source.read_bytes()).hexdigest() in text
    assert text.count("<img") == text.count('<img src="data:image/svg+xml') == 4
    assert html.escape(COLUMN) in text
    assert not re.search(r"<script|<link|href=|url\(", text)

    command = shlex.split(html.unescape(re.search(r"<code>ruinx (analyze.*)</code>", text)[1]))
    monkeypatch.chdir(source.parent)
    assert main([*command, "--report", str(tmp_path / "b.html")]) == 0
    again = (tmp_path / "b.html").read_text("utf-8")
    assert again[again.index("<h2>2.") :].split("<h2>7.")[0] in text


def test_the_simulation_catches_a_wrong_solver(study, monkeypatch):
    assert audit.simulation_check(study._results).passed

    def too_low(*arguments, **options):
        found = rx.minimum_capital(*arguments, **options)
        return replace(found, value=0.9 * found.value)

    monkeypatch.setattr(audit, "minimum_capital", too_low)
    assert not audit.simulation_check(study._results).passed


@pytest.fixture(scope="module")
def forecast_page(tmp_path_factory):
    found = forecast_study(unit="<b>€\u202e", capital=5e5, premium=1e6)
    with pytest.MonkeyPatch.context() as patch, held_warnings():
        patch.setattr(audit, "RESAMPLES", 40)
        patch.setattr(audit, "_CHECK_CLAIMS", 5e6)
        path = rx.write_report(found, tmp_path_factory.mktemp("page") / "page.html")
    return found, re.sub(r"<style>.*</style>|src=\"[^\"]*", "", path.read_text("utf-8"), flags=re.S)


@pytest.mark.slow
def test_the_forecast_leads_the_page_and_shows_why(forecast_page):
    found, text = forecast_page
    parts = (
        "is below the expected claims",
        "The solvency ratio is",
        "+ parameter uncertainty",
        "Warnings",
        "the forecast as a fan",
        "TVaR at 99%",
        "Backtest",
        "The largest claims",
        "The Hill plot",
        "The capital under a limit",
        "Capital against loading",
        "What the names mean",
        "The simulation agrees with the solver",
    )
    places = [text.index(part) for part in parts]
    assert places == sorted(places)
    assert html.escape(found.to_dict()["answer"]) in text
    assert "is left out:" not in text


@pytest.mark.slow
def test_the_sentences_have_no_python_and_the_unit_stays_text(forecast_page):
    _, text = forecast_page
    sentences = re.sub(r"<code>.*?</code>|<[^>]*>", "", text)
    sentences = sentences.replace(str(BOOK), "").replace(BOOK.name, "")
    assert not re.search(r"Python|\w=|[a-z]_[a-z]", sentences)
    assert "&lt;b&gt;€\\u202e" in text
    assert "\u202e" not in text


@pytest.mark.parametrize(
    ("sentence", "plain"),
    [
        (f"cap it with {option('limit')}.", "cap it with --limit."),
        (f"add {option('model', 'discrete')} now", "add --model discrete now"),
        ("give premium= or rtol=0.01", "give premium or rtol 0.01"),
        ("give that threshold as truncated_at.", "give that threshold as truncated at."),
    ],
)
def test_arguments_of_python_become_words(sentence, plain):
    assert wording.plain(sentence) == plain


def test_every_default_family_is_explained(study):
    words = {word for name in DEFAULT for word in re.findall(r"\w+", name)}
    assert words <= wording._FAMILIES.keys()
    assert list(wording.glossary(study._results)) == ["Exponential", "Gamma"]


def test_capital_against_a_single_loading_fills_its_axes(study, monkeypatch):
    monkeypatch.setattr(figures, "_embedded", lambda figure: figure)
    for_ever, _ = figures.capital(study._results).axes
    x, y = for_ever.lines[0].get_data()
    assert (x[0], x[-1]) == (0, 0.5)
    scale = study.fit.distribution.mean() * (1 + x[1:]) / x[1:]
    assert y[1:] == pytest.approx(scale * np.log(200 / (1 + x[1:])), 0.05)
    assert for_ever.get_ylim()[1] > 1.05 * y[1:].max()


def test_a_rival_is_solved_once_for_the_warning_and_the_report(study, monkeypatch):
    monkeypatch.setattr("ruinx.analysis.severity.minimum_capital", pytest.fail)
    expected = rx.minimum_capital(rx.CramerLundberg(study.fits[1].recorded, loading=0.2), 0.005)
    (found,) = audit.rival_capitals(study._results).values()
    assert found.value == pytest.approx(expected.value, 1e-3)


def test_the_regression_is_exact_where_ruin_is_exponential(study):
    found = audit.regression_capitals(study._results)[None]
    assert found.value[0] == pytest.approx(study.capital[0.2, None, 0.005].value, 1e-4)


def test_a_failure_leaves_the_earlier_report_whole(study, tmp_path, monkeypatch):
    def full_disk(_descriptor):
        raise OSError(28, "No space left on device")

    target = tmp_path / "report.html"
    target.write_text("earlier")
    monkeypatch.setattr("ruinx.report.render", lambda *_: "later")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(rx.ArgumentError, match="No space left"):
        rx.write_report(study, target)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_the_input_is_never_overwritten(study, source, tmp_path):
    before = source.read_bytes()
    (tmp_path / "soft.html").symlink_to(source)
    (tmp_path / "ruinx_fits.csv").hardlink_to(source)
    for target in (source, *tmp_path.iterdir()):
        with pytest.raises(rx.ArgumentError, match="is the claims file"):
            rx.write_report(study, target)
    with pytest.raises(rx.ArgumentError, match="is the claims file"):
        study.to_csv(tmp_path)
    assert source.read_bytes() == before


def test_the_input_is_known_when_it_is_open_or_redirected(source, monkeypatch, capsys):
    with source.open() as file:
        monkeypatch.setattr("sys.stdin", file)
        assert main(["analyze", "-", "--column=1", "--report", str(source)]) == 2
    assert "is the claims file" in capsys.readouterr().err


@pytest.mark.slow
def test_a_part_that_no_method_serves_is_named(study, monkeypatch):
    def refuse(*_):
        raise rx.MethodError("too long")

    monkeypatch.setattr(audit, "parameter_uncertainty", refuse)
    monkeypatch.setattr("ruinx.report.figures._embedded", lambda figure: "")
    with pytest.warns(rx.RuinxWarning, match="left out"):
        assert "Parameter uncertainty is left out: too long" in page.render(study._results, id)


@pytest.mark.slow
@pytest.mark.parametrize("treaty", [rx.QuotaShare(0.5, loading=0.1), rx.StopLoss(6000, loading=0)])
def test_the_simulation_checks_the_net_capital(treaty):
    found = small_study(reinsurance=treaty)
    check = audit.simulation_check(found._results)
    assert check.passed
    assert check.rows[0][1] == found.net.capital[HEADLINE] != found.capital[HEADLINE]


@pytest.mark.slow
def test_the_record_has_the_formula_of_an_own_family():
    own = rx.symbolic.family("Decay", pdf="k*exp(-k*x)", positive=["k"])
    record = tables.record(small_study(family=[rx.WangPH.of(own), "gamma"])._results)
    assert re.match(r"pdf k\*exp\(-[kx]\*[kx]\), from x = 0 to oo, with k", record["Family Decay"])


@pytest.mark.slow
def test_the_commands_of_the_tutorials(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copy(BOOK, "growing_book.csv")
    pages = (path.read_text("utf-8") for path in sorted((ROOT / "docs").glob("tutorial-*.md")))
    with few_families():
        for command in re.findall(r"^\$ ruinx (.*)", "".join(pages).replace("\\\n", ""), re.M):
            assert main(shlex.split(command)) == 0
    assert "Net of reinsurance, a capital of 670,000" in capsys.readouterr().out
    assert "The simulation agrees" in (tmp_path / "report.html").read_text("utf-8")
