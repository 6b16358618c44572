"""Compiled samplers for any law, built from its quantile and distribution functions alone."""

from ruinx.sampling.draws import draw, sampler_for

__all__ = ["draw", "sampler_for"]
