"""The figures as the papers print them. Nothing computed is stored."""

import csv
from dataclasses import dataclass
from decimal import Decimal
from importlib.resources import files

from ruinx.errors import ArgumentError

PAPERS = {
    "gomez-deniz": "Gómez-Déniz, Sarabia and Calderín-Ojeda (2019)",
    "paksaranuwat": "Paksaranuwat (2016)",
    "ieosanurak": "Ieosanurak and Moumeesri (2025)",
    "hengcharoensuk": "Hengcharoensuk and Moumeesri (2025)",
    "klongdee": "Klongdee, Sattayatham and Boonta (2013)",
}
_OTHER_NAMES = {
    "agew": "paksaranuwat",
    "gcte": "hengcharoensuk",
    "gómez-déniz": "gomez-deniz",
    "wang-ph": "ieosanurak",
}


@dataclass(frozen=True)
class Cell:
    """One printed figure, with the model and the arguments that it claims to follow from.

    `at` is the capital, the accepted risk or the loading, as the quantity needs. `printed` is
    ``"inf"`` where a paper leaves the place of an infinite mean empty.
    """

    paper: str
    table: str
    model: str
    quantity: str
    at: float | None
    y: float | None
    horizon: float | None
    printed: str

    @property
    def unit(self) -> float:
        """One unit of the last printed digit."""
        if "e" in self.printed:  # three digits, which some cells pad with a zero
            return 10.0 ** (Decimal(self.printed).adjusted() - 2)
        exponent = Decimal(self.printed).as_tuple().exponent
        return 10.0**exponent if isinstance(exponent, int) else 0.0


def paper_named(name: str) -> str:
    """Return the key of the paper that a first author or a subject, or its start, stands for."""
    typed = name.strip().casefold().replace("_", "-").replace(" ", "-")
    names = {key: key for key in PAPERS} | _OTHER_NAMES
    found = {key for known, key in names.items() if known.startswith(typed) or known in typed}
    if len(found) != 1:
        raise ArgumentError(f"PAPER must be one of {', '.join(PAPERS)}, not {name!r}")
    return found.pop()


def cells(paper: str) -> list[Cell]:
    """Return a paper's figures, table by table."""
    text = (files(__package__) / "figures" / f"{paper}.csv").read_text(encoding="utf-8")
    return [
        Cell(
            paper,
            row["table"],
            row["model"],
            row["quantity"],
            float(row["at"]) if row["at"] else None,
            float(row["y"]) if row["y"] else None,
            float(row["horizon"]) if row["horizon"] else None,
            row["printed"],
        )
        for row in csv.DictReader(text.splitlines())
    ]
