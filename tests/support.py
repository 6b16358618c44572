"""Reference values, real claims and the installed wheel, for any test that needs them."""

import csv
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def reference_rows(name):
    """Return the rows of tests/reference/<name>.csv as dicts of text."""
    path = (ROOT / "tests" / "reference" / name).with_suffix(".csv")
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def real_claims(name):
    """Return the path of a real claims file, or skip the test when RUINX_DATA is not set."""
    folder = os.environ.get("RUINX_DATA")
    if not folder:
        pytest.skip("set RUINX_DATA to the folder of the real claims")
    return Path(folder) / name


def run(*command, **options):
    """Run a command and return what it printed; a failure shows both streams."""
    done = subprocess.run([str(c) for c in command], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="session")
def installed_wheel(tmp_path_factory):
    """A folder for PYTHONPATH that holds the wheel built from the sdist."""
    work = tmp_path_factory.mktemp("wheel")
    unwanted = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "*.so", "__pycache__")
    shutil.copytree(ROOT, work / "source", ignore=unwanted)
    run(sys.executable, "-m", "build", "--no-isolation", "-o", work / "dist", work / "source")
    (wheel,) = (work / "dist").glob("*.whl")
    site = work / "site"
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", site, wheel)
    return site
