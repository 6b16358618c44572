"""The study from claims to capital, and the papers' tables."""
