"""Draw docs/images/ruin.png from the bundled synthetic claims."""

from importlib.resources import files
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import ruinx as rx

claims = rx.read_claims(files("ruinx") / "data" / "synthetic_motor_claims.csv")
study = rx.analyze(claims, family=["lognormal", "loglogistic", "gamma"], horizon=1)

figure = Figure((8, 3), layout="constrained")
left, right = figure.subplots(1, 2)
rx.plot.tail(claims, study.fits, ax=left).set_title("Synthetic claims and three fits")
for loading in (0.1, 0.2, 0.3):
    capitals = np.linspace(0, 250_000, 101)
    rx.plot.ruin(study.model(loading), capitals, 1, label=f"Loading {loading:.0%}", ax=right)
right.set_title(f"Ruin within a year, {study.fit.family.lower()} claims")

target = Path(__file__).parent.parent / "docs" / "images" / "ruin.png"
target.parent.mkdir(exist_ok=True)
figure.savefig(target, dpi=100)
