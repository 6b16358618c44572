"""Code written by ``python -m derivations``, and committed so that installing runs no SymPy."""
