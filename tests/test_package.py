import json
import os
import re
import shutil
import subprocess
import sys

import pytest

import ruinx as rx
from tests.support import ROOT, run


def public_names():
    for module in (rx, rx.symbolic, rx.plot, rx.capi):
        for name in module.__all__:
            if not isinstance(getattr(module, name), type(rx)):
                yield module, name


def test_every_public_name_has_an_example():
    items = [(name, getattr(module, name)) for module, name in public_names()]
    documented = [(name, item) for name, item in items if not isinstance(item, int)]
    assert not [name for name, item in documented if ">>>" not in (item.__doc__ or "")]


@pytest.mark.slow
def test_numerical_work_loads_no_heavy_library():
    program = """
import sys
import ruinx as rx
claims = rx.fit(rx.Lognormal(0, 1).rvs(200, seed=1), rx.Lognormal).distribution
model = rx.CramerLundberg(claims, loading=0.1)
rx.minimum_capital(model, 0.05), rx.simulate(model, horizon=5, paths=10, seed=1)
print([name for name in ("sympy", "matplotlib", "scipy.stats", "pandas") if name in sys.modules])
"""
    assert run(sys.executable, "-c", program).strip() == "[]"


def test_unbuilt_source_tree_says_what_to_run(tmp_path):
    shutil.copytree(
        ROOT / "ruinx", tmp_path / "ruinx", ignore=shutil.ignore_patterns("*.so", "*.pyd")
    )
    # Without site-packages, as on a machine where nothing is installed yet.
    done = subprocess.run(
        [sys.executable, "-S", "-c", "import ruinx"], cwd=tmp_path, capture_output=True, text=True
    )
    assert "ImportError" in done.stderr
    assert "make demo" in done.stderr


@pytest.mark.slow
@pytest.mark.xdist_group("wheel")
class TestWheelFromTheSdist:
    @pytest.fixture
    def command(self, installed_wheel, tmp_path):
        def ruinx(*words):
            environment = os.environ | {"PYTHONPATH": str(installed_wheel)}
            return run(installed_wheel / "bin" / "ruinx", *words, cwd=tmp_path, env=environment)

        return ruinx

    def test_is_what_runs_and_holds_the_package_alone(self, installed_wheel, tmp_path):
        program = "import ruinx._ext.surplus as s; print(s.__file__)"
        environment = os.environ | {"PYTHONPATH": str(installed_wheel)}
        loaded = run(sys.executable, "-c", program, cwd=tmp_path, env=environment)
        assert loaded.startswith(str(installed_wheel))
        info = installed_wheel / f"ruinx-{rx.__version__}.dist-info"
        assert {path.name for path in installed_wheel.iterdir()} == {"bin", "ruinx", info.name}
        assert (installed_wheel / "ruinx" / "py.typed").exists()
        assert (info / "licenses" / "LICENSE").read_text().startswith("MIT")

    def test_analyzes_the_bundled_example(self, command, installed_wheel, tmp_path):
        claims = installed_wheel / "ruinx" / "data" / "synthetic_motor_claims.csv"
        narrow = "--family=lognormal", "--loading=0.1", "--horizon=1"
        study = json.loads(command("analyze", claims, *narrow, "--json", "--report=page.html"))
        assert study["claims"]["count"] == 1309
        assert study["answer"] in (tmp_path / "page.html").read_text(encoding="utf-8")

    def test_checks_a_formula(self, command):
        text = command("check", "exp(-(scale/x)^shape)", "InverseWeibull", "cdf", "--json")
        assert json.loads(text)["status"] == "proved"

    def test_reproduces_a_paper(self, command):
        assert "0.627722" in command("reproduce", "gomez-deniz", "--differences")


def test_the_bibliography_has_what_is_cited_and_no_more():
    folders = (ROOT / name for name in ("ruinx", "derivations", "benchmarks", "examples", "docs"))
    kinds = {".py", ".pyx", ".pxd", ".h", ".md"}
    texts = (f.read_text("utf-8") for d in folders for f in d.rglob("*") if f.suffix in kinds)
    cited = {key for text in texts for key in re.findall(r"\[([A-Z]\w+)\]_", text)}
    page = (ROOT / "docs" / "bibliography.md").read_text("utf-8")
    assert cited == set(re.findall(r"^\| (\w+) \| .*\.", page, re.MULTILINE))
