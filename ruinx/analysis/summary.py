"""A study's answer in plain words."""

import math
from dataclasses import replace

from ruinx.analysis import rounding
from ruinx.analysis.diagnostics import far_apart
from ruinx.analysis.formats import percent, within
from ruinx.analysis.results import Results
from ruinx.estimate import Estimate


def answer(results: Results) -> str:
    """Return the headline figure in a sentence or two, after any shortfall of the premium."""
    plan, headline = results.plan, results.headline
    loading, horizon, alpha = plan.headline
    side = "below" if loading < 0 else "above"
    premium = f"a premium {percent(abs(loading))} {side} the expected claims"
    if plan.premium is not None:
        premium = f"a premium of {plan.in_units(f'{plan.premium:,.12g}')}"
    premium += ", before expenses" * bool(plan.expenses)
    needed, ruin = headline.capital, f"the probability of ruin {within(horizon)}"
    if plan.capital is not None and headline.ruin is not None:
        text = (
            f"With a capital of {plan.in_units(f'{plan.capital:,.12g}')} and {premium}, {ruin} is "
            f"{rounding.share(headline.ruin.value)}. {_solvency(results, plan.capital)}"
        )
    else:
        subject = f"No capital{' of a practical size' * (needed.value < math.inf)} can keep"
        if results.is_practical(needed):
            subject = f"A capital of {quoted(results, needed)} keeps"
        elif not needed.value:
            subject = "No initial capital is needed to keep"
        text = f"{subject} {ruin} at or below {percent(alpha)}, with {premium}."
    if results.net is not None:
        text = f"Net of reinsurance, {text[0].lower()}{text[1:]}"
    return f"{shortfall(results)} {text}".strip()


def cover(results: Results) -> str:
    """Return what any reinsurance saves and costs."""
    if (net := results.net) is None:
        return ""
    plan, before, after = results.plan, results.gross.capital, results.headline.capital
    text = f"Without reinsurance the capital needed is {quoted(results, before)}"
    if max(before.value, after.value) <= results.greatest_capital:
        gap = plan.in_units(rounding.amount(abs(rounding.saving(before, after))))
        text += f", so the cover {'saves' if after.value <= before.value else 'adds'} {gap}"
    price, back = (plan.in_units(rounding.amount(x)) for x in (net.price, net.recoveries))
    return f"{text}. It costs {price} a year, against expected recoveries of {back}."


def shortfall(results: Results) -> str:
    """Return what must be said first, if the premium does not cover the expected claims."""
    plan, headline, name = results.plan, results.headline, ""
    if headline.net >= headline.expected * (1 - 1e-9) and results.net is not None:
        model, name = results.net.model, "net "
        headline = replace(headline, net=model.premium, expected=model.expected_claims)
    if headline.net >= headline.expected * (1 - 1e-9):
        return ""
    digits = 3 if headline.net < 0.99 * headline.expected else 6
    net, expected = (rounding.amount(x, digits) for x in (headline.net, headline.expected))
    claims = "which are infinite" if math.isinf(headline.expected) else plan.in_units(expected)
    costs = " after expenses" * bool(plan.expenses)
    return (
        f"The {name}premium{costs}, {plan.in_units(net)} a year, is "
        f"below the {name}expected claims, {claims}: the book loses money on average."
    )


def solvency_ratio(results: Results, held: float) -> Estimate:
    """Return the capital held over the headline capital."""
    needed = results.headline.capital
    ratios = (held / u if u else math.inf for u in (needed.value, needed.upper, needed.lower))
    value, lower, upper = ratios
    return Estimate(value, lower, upper, needed.method, needed.kind, needed.level)


def basis(results: Results) -> str:
    """Return what the forecast's headline rests on, and how closely it is computed."""
    plan, headline = results.plan, results.headline
    if not plan.forecast_leads:
        return ""
    forecast, (loading, horizon, alpha) = results.forecast, plan.headline
    text = (
        f"This is the forecast for {forecast.year or 'the coming year'}"
        f"{'' if horizon and horizon <= 1 else ' and after'}: expected claims of "
        f"{plan.in_units(rounding.amount(headline.expected))} a year, against a premium of "
        f"{plan.in_units(rounding.amount(headline.premium))}."
    )
    if horizon is None and alpha <= forecast.floor[loading] and math.isinf(headline.capital.value):
        return (
            f"{text} There is a probability of {rounding.share(forecast.floor[loading])} that the "
            "true level of claims is above the premium, and ruin then comes sooner or later."
        )
    if results.is_practical(headline.capital):
        text += f" The simulation's 95% interval is {rounding.interval(headline.capital)}"
        if headline.ruin is not None:
            text += f" for the capital needed; the risk is {rounding.shares(headline.ruin)}"
        text += "."
    return text


def comparison(results: Results) -> str:
    """Return the counterparts of the headline figure."""
    plan, key = results.plan, results.plan.headline
    empirical = results.empirical_capital.get(key)
    if plan.forecast_leads:
        text = (
            f"The textbook model, with a fitted {results.severity.groups[-1].fit.family} law and "
            f"all years alike, asks {quoted(results, results.capital[key])}"
        )
        seen = "" if empirical is None else quoted(results, empirical)
        text += f", and the recorded claims alone {seen}" * bool(seen)
        return text + ", before reinsurance" * bool(plan.reinsurance) + "."
    sentences = []
    if empirical is not None:
        sentences.append(
            "With claims drawn from the data in place of the fit, so that none exceeds the largest "
            f"seen, the capital needed is {quoted(results, empirical)}."
        )
    if (forecast := results.possible_forecast) is not None:
        sentences.append(
            "The forecast, which allows for trends, uneven years and the uncertainty of the "
            f"estimates{', but for no interest' * bool(plan.interest)}, asks "
            f"{quoted(results, forecast.capital[key])}."
        )
    if sentences and plan.reinsurance:
        sentences.append("These are before reinsurance.")
    return " ".join(sentences)


def caution(results: Results) -> str:
    """Return what must be read with the headline figure, if the data do not bear it out."""
    if results.plan.forecast_leads:
        failed = results.forecast.backtest.passed is False
        return "The forecast fails its backtest on these claims: read the warnings." * failed
    fitted, empirical = (
        table.get(results.plan.headline) for table in (results.capital, results.empirical_capital)
    )
    if fitted is None or empirical is None or not far_apart(fitted.value, empirical.value):
        return ""
    if fitted.value < empirical.value:
        return "Do not rely on the fitted figure: the claims already seen call for far more."
    return "The fitted figure rests largely on claims bigger than any seen: read the warnings."


def conclusion(results: Results) -> list[str]:
    """Return the answer and the sentences that go with it."""
    return [text for part in (answer, basis, cover, comparison, caution) if (text := part(results))]


def unseen(results: Results) -> str:
    """Return how much of the forecast's capital rests on claims larger than any seen."""
    forecast = results.forecast
    if not results.is_practical(forecast.capital[forecast.headline]):
        return ""
    largest = results.plan.in_units(rounding.amount(forecast.largest_claim))
    whose = "gross" if results.plan.reinsurance else "forecast's"
    return (
        f"Of the {whose} capital, {rounding.shares(forecast.unseen_share)} rests on claims "
        f"larger than any seen, that is above {largest} at next year's prices."
    )


def quoted(results: Results, capital: Estimate) -> str:
    """Write a capital for a sentence."""
    if capital.value > results.greatest_capital:
        return f"more than any {'practical ' * (capital.value < math.inf)}amount"
    return results.plan.in_units(rounding.capital(capital))


def _solvency(results: Results, held: float) -> str:
    needed, risk = results.headline.capital, percent(results.plan.alpha[0])
    if not needed.value:
        return f"A risk of {risk} needs no capital, so there is no solvency ratio."
    # Rounded down, so that a capital which falls short never shows as 100%.
    ratio = math.floor(100 * solvency_ratio(results, held).value + 1e-9)
    return f"The solvency ratio is {ratio:,}%: a risk of {risk} needs {quoted(results, needed)}."
