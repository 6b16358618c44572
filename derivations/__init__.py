"""The source of every formula in ruinx, one topic a file.

A topic states formulas, checks them and asks for code. ``python -m derivations`` runs the topics
and writes ``ruinx/_generated/`` and ``derivations/record/``; ``--check`` only compares.
"""
