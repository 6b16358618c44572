"""Gross beside net: the tables of a study's reinsurance."""

from typing import Any

from ruinx.analysis import rounding
from ruinx.analysis.forecast_tables import cells
from ruinx.analysis.formats import duration, percent
from ruinx.analysis.records import record
from ruinx.analysis.results import Results
from ruinx.analysis.tables import titled
from ruinx.text import Table


def main(results: Results) -> list[Table]:
    """Return the treaties, the account and the capitals; nothing without reinsurance."""
    if (net := results.net) is None:
        return []
    plan, gross, amount = results.plan, results.gross, rounding.amount
    treaties = [
        [
            describe(each.treaty),
            amount(each.expected_claims.value),
            amount(each.price + each.reinstatement_premium),
        ]
        for each in net.cessions
    ]
    pairs = {
        "Premium" + " after expenses" * bool(plan.expenses): (gross.net, net.model.premium),
        "Expected claims": (gross.expected, net.model.expected_claims),
    }
    account = [[name, *map(amount, pair)] for name, pair in pairs.items()]
    capitals = []
    for key, cell in net.capital.items():
        if (before := results.leader.capital.get(key)) is not None:
            known = max(before.value, cell.value) <= results.greatest_capital
            saved = amount(rounding.saving(before, cell)) if known else ""
            figures = cells(results, before)[0], *cells(results, cell), saved
            capitals.append([duration(key[1]), percent(key[2]), *figures])
    columns = ["Horizon", "Risk", "Gross", "Net", "95% interval", "Saved"]
    title = titled(f"Capital with and without reinsurance, {plan.priced(plan.loading[0])}", plan)
    priced = ["Treaty", "Expected recoveries", "Price"]
    return [
        Table(titled("Reinsurance in a year", plan), priced, treaties, left=["Treaty"]),
        Table(titled("The account in a year", plan), ["", "Gross", "Net"], account, left=[""]),
        Table(title, columns, capitals, left=["Horizon"]),
    ]


def describe(treaty: Any) -> str:
    """Write a treaty's terms in words."""
    name, _, terms = repr(treaty).removesuffix(")").partition("(")
    words = "".join(f" {c.lower()}" if c.isupper() else c for c in name).strip().capitalize()
    named = (term.partition("=")[0] for term in terms.split(", ") if "=" in term)
    values = (f"{n.replace('_', ' ')} {float(getattr(treaty, n)):,.12g}" for n in named)
    return f"{words}: {', '.join(values)}"


def treaty_records(results: Results) -> list[dict[str, Any]]:
    """Return each treaty as plain data."""
    return [
        {
            "treaty": repr(each.treaty),
            "expected_claims": each.expected_claims.value,
            "price": each.price,
            "reinstatement_premium": each.reinstatement_premium,
        }
        for each in (results.net.cessions if results.net else ())
    ]


def document(results: Results) -> dict[str, Any] | None:
    """Return all of the reinsurance as plain data, but for the net capitals."""
    if (net := results.net) is None:
        return None
    return {
        "treaties": treaty_records(results),
        "price": net.price,
        "expected_recoveries": net.recoveries,
        "net_premium": net.model.premium,
        "net_expected_claims": net.model.expected_claims,
        "gross_headline": record(results.gross.capital),
        "capital_saved": results.gross.capital.value - results.headline.capital.value,
    }
