"""Monte Carlo simulation: jobs for the compiled loops, workers, and estimates with intervals."""

from ruinx.simulation.include import get_include
from ruinx.simulation.methods import METHODS
from ruinx.simulation.result import RuinEvents, SamplePath, Simulation
from ruinx.simulation.run import simulate
from ruinx.simulation.samplers import Sample, sample

__all__ = [
    "METHODS",
    "RuinEvents",
    "Sample",
    "SamplePath",
    "Simulation",
    "get_include",
    "sample",
    "simulate",
]
