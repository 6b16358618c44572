"""What users stored with a release opens whole, and gives the figures that it gave then."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import ruinx as rx
from tests.release.interface import members

SAMPLES = [
    pytest.param(index.with_name(f"{name.replace(' ', '_')}.pickle"), stored, id=name)
    for index in sorted(Path(__file__).parent.glob("*/stored/index.json"))
    for name, stored in json.loads(index.read_text(encoding="utf-8")).items()
]
STUDIES = sorted(Path(__file__).parent.glob("*/stored/study.pickle"))


def figure(thing):
    """Return the figure that the index holds for a thing of this kind."""
    match thing:
        case rx.Distribution():
            return thing.ppf(0.9)
        case rx.Model():
            horizon = 50 if isinstance(thing, rx.SeparatedClaims) else None
            return rx.ruin_probability(thing, 5000, horizon).value
        case rx.Estimate():
            return thing.value[1]
        case rx.Claims():
            return thing.amounts.sum()
        case rx.Fit():
            return thing.aic
        case rx.Ranking():
            return thing[0].aic
        case rx.Simulation():
            return thing.ruin_probability(5000).value + len(thing.ruin_events(5000))
        case rx.Analysis():
            return thing.capital[0.1, 1, 0.005].value
    return "opens"


def contains(new, old, rel=1e-9):
    """Tell whether JSON holds all that it did. It may have more keys."""
    if isinstance(old, dict):
        return all(key in new and contains(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(contains, new, old))
    return new == (pytest.approx(old, rel=rel) if isinstance(old, float) else old)


@pytest.mark.filterwarnings("ignore::ruinx.RuinxWarning")
@pytest.mark.parametrize(("file", "stored"), SAMPLES)
def test_opens_with_the_same_figure(file, stored):
    thing = pickle.loads(file.read_bytes())
    copies = [thing, pickle.loads(pickle.dumps(thing))]
    for each in copies + ([rx.parse(stored["text"])] if stored["text"] else []):
        assert contains(figure(each), stored["figure"], rel=1e-5)
    for name in members(type(thing), thing):
        getattr(thing, name)
    assert repr(thing) == stored["text"] or not stored["text"]


@pytest.mark.parametrize("file", STUDIES)
def test_a_study_exports_what_it_did(file, tmp_path):
    study = pickle.loads(file.read_bytes())
    stored, found = json.loads(file.with_name("analysis.json").read_text()), study.to_dict()
    sentences = {"answer", "assumptions", "version"}  # these are written anew
    assert [key for key in stored.keys() - sentences if not contains(found[key], stored[key])] == []
    assert rx.parse(stored["model"]) == study.model(0.1)
    assert rx.parse(stored["chosen"]) == study.distribution
    assert "Lognormal" in str(study)
    study.to_csv(tmp_path)
    assert (tmp_path / "ruinx_capital.csv").exists()


@pytest.mark.slow
@pytest.mark.parametrize("file", STUDIES)
def test_a_study_writes_its_report(file, tmp_path):
    rx.write_report(pickle.loads(file.read_bytes()), tmp_path / "report.html")
    assert "Lognormal" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("folder", [file.parent for file in STUDIES])
def test_a_run_replays_its_own_paths(folder):
    run = pickle.loads((folder / "run.pickle").read_bytes())
    again = rx.simulate(run.model, 1, paths=500, seed=1)
    np.testing.assert_allclose(run.max_loss, again.max_loss, rtol=1e-9)
    assert len(run.ruin_events(5000)) == np.sum(run.max_loss > 5000)


@pytest.mark.parametrize(
    "name",
    [
        "sampling.atoms.Continuous",
        "simulation.heights.Heights",
        "simulation.jobs.Climbs",
        "simulation.methods._record_highs",
        "simulation.rejection._Chance",
    ],
)
def test_names_that_only_other_stored_pickles_hold(name):
    module, _, attribute = name.rpartition(".")
    assert callable(pickle.loads(f"cruinx.{module}\n{attribute}\n.".encode()))
