"""The compiled core: the simulation, and the inner loops of solvers and special functions."""
