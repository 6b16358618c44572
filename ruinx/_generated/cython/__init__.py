"""Inline C formulas for ``cimport``, one ``.pxd`` file a topic."""
