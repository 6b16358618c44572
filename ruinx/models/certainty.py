"""The cases in which ruin is certain or impossible, whatever the capital."""

from ruinx.models import (
    DiscreteTime,
    Model,
    PremiumModel,
    SeparatedClaims,
    SparreAndersen,
    UncertainRate,
)


def is_impossible(model: Model) -> bool:
    """Say whether the premium covers even the largest claim."""
    if isinstance(model, DiscreteTime):
        return model.claims.support()[1] <= model.premium
    if isinstance(model, SeparatedClaims):
        return max(model.standard.support()[1], model.large.support()[1]) <= model.premium
    if isinstance(model, SparreAndersen):
        return model.claims.support()[1] <= model.premium * model.waits.support()[0]
    return isinstance(model, PremiumModel) and model.expected_claims == 0


def is_certain(model: Model) -> bool:
    """Say whether ruin must come in the end: no interest, and no margin over the claims."""
    if not isinstance(model, PremiumModel | UncertainRate) or model.parameters.get("interest"):
        return False
    name, given = model._given
    if isinstance(model, PremiumModel) and name == "premium":
        return model.premium <= model.expected_claims and not is_impossible(model)
    return given <= 0 and not is_impossible(model)
