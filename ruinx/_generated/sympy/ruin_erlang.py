"""Cramér–Lundberg with gamma claims and their mixtures, from the Laplace transform of ψ.

Generated from derivations/ruin_erlang.py. Edit that file, not this one.
"""

import sympy as sp

loading = sp.Symbol("loading", positive=True)
rate = sp.Symbol("rate", positive=True)
rate1 = sp.Symbol("rate1", positive=True)
rate2 = sp.Symbol("rate2", positive=True)
u = sp.Symbol("u", positive=True)
weight = sp.Symbol("weight", positive=True)

psi = -loading * sp.exp(
    -rate * u * (4 * loading + sp.sqrt(8 * loading + 9) + 3) / (4 * loading + 4)
) / (
    loading
    + 1
    - rate**3
    / (rate - rate * (4 * loading + sp.sqrt(8 * loading + 9) + 3) / (4 * loading + 4)) ** 3
) - loading * sp.exp(
    -rate * u * (4 * loading + 3 - sp.sqrt(8 * loading + 9)) / (4 * loading + 4)
) / (
    loading
    + 1
    - rate**3
    / (rate - rate * (4 * loading + 3 - sp.sqrt(8 * loading + 9)) / (4 * loading + 4)) ** 3
)
mixed_psi = -loading * sp.exp(
    u
    * (
        sp.sqrt(
            (
                rate1 / 2
                + rate2 / 2
                - 1 / (2 * (loading + 1) * ((1 - weight) / rate2 + weight / rate1))
            )
            ** 2
            - loading * rate1 * rate2 / (loading + 1)
        )
        + 1 / (2 * (loading + 1) * ((1 - weight) / rate2 + weight / rate1))
        - rate1 / 2
        - rate2 / 2
    )
) / (
    loading
    + 1
    + (
        -rate1
        * weight
        / (
            rate1 / 2
            + sp.sqrt(
                (
                    rate1 / 2
                    + rate2 / 2
                    - 1 / (2 * (loading + 1) * ((1 - weight) / rate2 + weight / rate1))
                )
                ** 2
                - loading * rate1 * rate2 / (loading + 1)
            )
            + 1 / (2 * (loading + 1) * ((1 - weight) / rate2 + weight / rate1))
            - rate2 / 2
        )
        ** 2
        - rate2
        * (1 - weight)
        / (
            rate2 / 2
            + sp.sqrt(
                (
                    rate1 / 2
                    + rate2 / 2
                    - 1 / (2 * (loading + 1) * ((1 - weight) / rate2 + weight / rate1))
                )
                ** 2
                - loading * rate1 * rate2 / (loading + 1)
            )
            + 1 / (2 * (loading + 1) * ((1 - weight) / rate2 + weight / rate1))
            - rate1 / 2
        )
        ** 2
    )
    / ((1 - weight) / rate2 + weight / rate1)
) - loading * sp.exp(
    u
    * (
        1 / (2 * (loading + 1) * ((1 - weight) / rate2 + weight / rate1))
        - rate1 / 2
        - rate2 / 2
        - sp.sqrt(
            (
                rate1 / 2
                + rate2 / 2
                - 1 / (2 * (loading + 1) * ((1 - weight) / rate2 + weight / rate1))
            )
            ** 2
            - loading * rate1 * rate2 / (loading + 1)
        )
    )
) / (
    loading
    + 1
    + (
        -rate1
        * weight
        / (
            rate1 / 2
            + 1 / (2 * (loading + 1) * ((1 - weight) / rate2 + weight / rate1))
            - rate2 / 2
            - sp.sqrt(
                (
                    rate1 / 2
                    + rate2 / 2
                    - 1 / (2 * (loading + 1) * ((1 - weight) / rate2 + weight / rate1))
                )
                ** 2
                - loading * rate1 * rate2 / (loading + 1)
            )
        )
        ** 2
        - rate2
        * (1 - weight)
        / (
            rate2 / 2
            + 1 / (2 * (loading + 1) * ((1 - weight) / rate2 + weight / rate1))
            - rate1 / 2
            - sp.sqrt(
                (
                    rate1 / 2
                    + rate2 / 2
                    - 1 / (2 * (loading + 1) * ((1 - weight) / rate2 + weight / rate1))
                )
                ** 2
                - loading * rate1 * rate2 / (loading + 1)
            )
        )
        ** 2
    )
    / ((1 - weight) / rate2 + weight / rate1)
)
