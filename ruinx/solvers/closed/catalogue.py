"""Which closed form a model has."""

from fractions import Fraction

from ruinx import distributions as laws
from ruinx.distributions.base import Distribution
from ruinx.errors import MethodError
from ruinx.models import (
    CramerLundberg,
    DiscreteTime,
    Model,
    UncertainLoading,
    UncertainRate,
    UncertainRateAndLoading,
)
from ruinx.precision import to_fraction
from ruinx.solvers.closed import gamma, recognition
from ruinx.solvers.closed.form import ClosedForm, Formulas
from ruinx.solvers.closed.horizon import ContinuousTime, EndlessPeriods, Periods, WithinHorizon
from ruinx.solvers.closed.pareto import MixedParetoClaims, ParetoClaims
from ruinx.solvers.closed.user_prior import UserLoading, UserRate, transform_of

_RATE_PRIORS = {
    laws.Gamma: "gamma_",
    laws.Exponential: "exponential_",
    laws.Lindley: "lindley_",
    laws.InverseGaussian: "inverse_gaussian_",
}
_LOADING_PRIORS = {
    laws.Uniform: "uniform_",
    laws.Beta: "beta_",
    laws.Power: "power_",
    laws.Arcsine: "arcsine_",
    laws.ConfluentHypergeometric: "confluent_hypergeometric_",
}
# Beyond these, the float path would need too many nodes, or lose digits in exp(σ).
_LARGEST_BETA_SHAPE = 1e5
_LARGEST_TILT = 1000


def for_ever(model: Model) -> ClosedForm:
    """Return the formulas for ruin at any time, or say why there are none."""
    match model:
        case CramerLundberg():
            return _classical(model)
        case DiscreteTime():
            rate, loading = _exponential(model)
            return EndlessPeriods(rate, _above_zero(loading))
        case UncertainRate():
            return _uncertain_rate(model)
        case UncertainLoading():
            return _uncertain_loading(model)
    assert isinstance(model, UncertainRateAndLoading)
    alpha, *rest = map(to_fraction, model.parameters.values())
    form = Formulas("ruin_bivariate", "", (alpha, *rest), floats=(alpha - rest[1], *rest))
    form.fits_floats &= alpha < _LARGEST_BETA_SHAPE
    return form


def within(model: CramerLundberg | DiscreteTime, horizon: float) -> WithinHorizon:
    """Return the formulas for ruin within a horizon, or say why there are none."""
    if isinstance(model, DiscreteTime):
        return Periods(*_exponential(model), Fraction(1), horizon)
    return ContinuousTime(*_exponential(model), to_fraction(model.rate), horizon)


def _classical(model: CramerLundberg) -> ClosedForm:
    if rate := recognition.exponential_rate(model.claims):
        # Without a margin ruin is certain, and the formula for a loading of 0 gives the severity.
        loading = max(recognition.loading(model, 1 / rate), Fraction(0))
        return Formulas("ruin_exponential", "", (rate, loading))
    if parts := recognition.gammas(model.claims):
        return gamma.GammaClaims(parts, _above_zero(recognition.loading(model, gamma.mean(parts))))
    if pareto := recognition.pareto(model.claims):
        shape, scale = pareto
        loading = recognition.loading(model, scale / (shape - 1))
        return ParetoClaims(shape, scale, _above_zero(loading))
    raise MethodError(
        "the claims must be exponential, gamma, mixed Erlang, or Pareto of finite mean"
    )


def _uncertain_rate(model: UncertainRate) -> ClosedForm:
    loading = max(to_fraction(model._given[1]), Fraction(0))
    if prefix := _RATE_PRIORS.get(type(model.prior)):
        return Formulas("ruin_uncertain_rate", prefix, (*recognition.numbers(model.prior), loading))
    if transform := transform_of(model.prior, weighted=False):
        return UserRate(transform, loading, scale=1 / model.prior.ppf(0.5))
    raise MethodError("the prior must be gamma, exponential, Lindley or inverse Gaussian")


def _uncertain_loading(model: UncertainLoading) -> ClosedForm:
    prior = model.prior
    if (pareto := recognition.pareto(model.claims)) and (shapes := _beta_shapes(prior)):
        return MixedParetoClaims(*pareto, *shapes)
    if not (rate := recognition.exponential_rate(model.claims)):
        raise MethodError("the claims must be exponential, or Pareto under a beta prior")
    if prefix := _LOADING_PRIORS.get(type(prior)):
        numbers = recognition.numbers(prior)
        form = Formulas("ruin_uncertain_loading", prefix, (*numbers, rate), scale=float(1 / rate))
        form.fits_floats &= all(shape < _LARGEST_BETA_SHAPE for shape in numbers[:2])
        form.fits_floats &= all(abs(sigma) <= _LARGEST_TILT for sigma in numbers[2:])
        return form
    if transform := transform_of(prior, weighted=True):
        return UserLoading(transform, rate, scale=float(1 / rate))
    raise MethodError("the prior must be uniform, beta, power, arcsine or confluent hypergeometric")


def _beta_shapes(prior: Distribution) -> tuple[Fraction, ...] | None:
    one = Fraction(1)
    unstated = {
        laws.Beta: (),
        laws.Power: (one,),
        laws.Uniform: (one, one),
        laws.Arcsine: (one / 2,) * 2,
    }
    if type(prior) not in unstated:
        return None
    return (*recognition.numbers(prior), *unstated[type(prior)])


def _exponential(model: CramerLundberg | DiscreteTime) -> tuple[Fraction, Fraction]:
    """Return the rate of the claims, and the loading."""
    if not (rate := recognition.exponential_rate(model.claims)):
        raise MethodError("the claims must be exponential")
    if getattr(model, "interest", 0):
        raise MethodError("there must be no interest")
    return rate, recognition.loading(model, 1 / rate)


def _above_zero(loading: Fraction) -> Fraction:
    if loading <= 0:
        raise MethodError("the loading must be above 0")
    return loading
