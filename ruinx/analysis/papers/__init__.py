"""The tables of the five papers: each printed figure beside the one that ruinx computes."""
