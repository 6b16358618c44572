"""Monte Carlo simulation."""

METHODS = ()
