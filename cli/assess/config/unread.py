"""The keys that a block's other keys leave with no effect."""

from collections.abc import Iterator
from functools import reduce
from typing import TYPE_CHECKING, cast

from assess.config.settings import RunSettings
from assess.core.estimable import Estimable
from assess.core.settings import Settings
from assess.estimators.random_effects.settings import RandomEffects, Zeros
from assess.estimators.settings import EstimatorSettings
from assess.estimators.stock_synthesis.settings import StockSynthesis
from assess.harvest.pacific.settings import CarriedOver, FromForecast, PacificRule
from assess.harvest.tier3.settings import Tier3
from assess.stock.settings import FullYearCatch

if TYPE_CHECKING:
    from assess.estimators.age_structured.settings.model import AgeStructured

Key = tuple[str, ...]
Unread = Iterator[tuple[str | Key, str]]  # a key within the block, and why it has no effect
_OF_PROJECTIONS = (
    "recruitment_years",
    "spawning_month",
    "maturity",
    "total_biomass",
    "gear_shares",
    "recent_f_years",
)


def unread_keys(block: Settings) -> Iterator[tuple[Key, str]]:
    """Only those that differ from their defaults, since the others ask for nothing."""
    for key, reason in _idle(block):
        *parents, name = (key,) if isinstance(key, str) else key
        owner = reduce(getattr, parents, block)
        if (
            isinstance(owner, dict)
            or getattr(owner, name) != type(owner).model_fields[name].default
        ):
            yield (*parents, name), reason


def _idle(block: Settings) -> Unread:
    match block:
        case Estimable(value=float(start), bounds=(lower, upper)) if not lower <= start <= upper:
            yield "value", "a starting value outside the bounds is not used"
        case Zeros():
            if block.method != "small_constant":
                yield "constant", "only the method small_constant replaces zeros"
            if block.method == "drop":
                yield "cv", "zeros are left out"
        case RandomEffects():
            if not (block.extra_cv or any(index.extra_cv for index in block.indices.values())):
                yield "extra_cv_form", "there is no extra CV"
        case EstimatorSettings(method="age_structured"):
            yield from _of_ages(cast("AgeStructured", block))
        case FullYearCatch(method=None):
            for key in ("years", "partial_catch"):
                yield key, "the full year's catch is given as an amount"
        case Tier3() if block.numbering != "spm":
            yield "scenario_4_spr", f"scenario 4 has another meaning under {block.numbering}"
        case PacificRule():
            if block.depletion is None and not isinstance(block, FromForecast):
                yield "control_rule", "no depletion is given"
            if block.p_star is None and isinstance(block, FromForecast | CarriedOver):
                yield "natural_mortality", "no ABC is calculated from a P*"
        case RunSettings():
            yield from _of_run(block)


def _of_ages(model: "AgeStructured") -> Unread:
    compositions = model.compositions().values()
    if not compositions:
        yield "reweighting", "there are no compositions"
    elif all(each.is_self_weighted for *_, each in compositions):
        own = "θ" if all(each.has_theta for *_, each in compositions) else "likelihood"
        yield "reweighting", f"each composition is weighted by its own {own}"
    if not model.random_effects():
        yield "information", "nothing is integrated out"
    matrices = [each.matrix for _, kind, each in compositions if kind == "age"]
    if not any([model.ageing_error and model.ageing_error.matrix, *matrices]):
        yield ("as_published", "ageing_error_transposed"), "no table gives the aging error"
    if not model.as_published.ageing_error_transposed:
        yield ("as_published", "survey_ages_not_rescaled"), "the proportions already sum to one"
    if model.growth and model.weight_at_age:
        yield ("growth", "length_weight"), "the weights at age come from a table"
    if model.growth and model.weight_at_age and not _takes_growth(model):
        yield ("growth", "specimens"), "tables give the weights and any age-to-length matrix"
    if model.growth and model.age_to_length:
        yield ("growth", "length_cv"), "the age-to-length matrix comes from a table"
    if model.growth and model.growth.male:
        if model.weight_at_age:
            yield ("growth", "male", "length_weight"), "the weights at age come from a table"
        if model.age_to_length:
            yield ("growth", "male", "length_cv"), "the age-to-length matrix comes from a table"
    if len(model.every_fishery) == 1:
        for block in ("projection", "msy"):
            yield (block, "fishery_shares"), "there is one fishery"
    if not any(each.selectivity.male_multiplier for each in model.every_fishery.values()):
        yield ("as_published", "msy_without_male_multiplier"), "no fishery has a `male_multiplier`"
    for key, kind in (("ageing_error", "age"), ("age_to_length", "length")):
        if all(each.matrix for _, of, each in compositions if of == kind):
            yield key, f"no {kind} composition uses it"


def _takes_growth(model: "AgeStructured") -> bool:
    lengths = (each for _, kind, each in model.compositions().values() if kind == "length")
    return not model.age_to_length and not all(each.matrix for each in lengths)


def _of_run(run: RunSettings) -> Unread:
    if not (run.catch or run.update_of or (run.estimator and run.estimator.is_given)):
        yield "catch_as_of", "there is no catch"
    if isinstance(run.estimator, StockSynthesis) and isinstance(run.harvest, FromForecast):
        for key in _OF_PROJECTIONS:
            yield ("estimator", key), "the limits are those of the run's own forecast"
    if run.estimator and not (run.estimator.is_given or run.update_of):
        fits = filter(None, (run.estimator, run.apportionment.estimator))
        sources = {
            "fishery",
            *run.estimator.fishery_names(),
            *run.sampling,
            *run.length_frequencies,
            "survey",
        }
        sources.update(name for each in fits for name in each.index_names())
        for name in run.report.indices:
            if name not in sources:
                yield ("report", "indices", name), "no survey or index has this name"
