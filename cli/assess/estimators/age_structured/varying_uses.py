"""The years and the variation of each parameter that can be shared or vary, with their checks."""

from dataclasses import replace

from assess.core.errors import year_spans
from assess.core.notices import about
from assess.estimators.age_structured import curve_walk, varying
from assess.estimators.age_structured.data import AgeData, InUse
from assess.estimators.age_structured.periods import check_start
from assess.estimators.age_structured.settings.agreement import curve_lenders
from assess.estimators.age_structured.settings.named import Named
from assess.estimators.age_structured.time_blocks import (
    TimeBlock,
    curves_of,
    selected_ages,
    time_blocks,
)
from assess.estimators.age_structured.variation import variation_of
from assess.stock.data import StockData

_OUTSIDE = (
    "`same_as` names a block that is outside the model's years. Estimate this one separately."
)


def with_varying(data: AgeData, stock: StockData) -> AgeData:
    settings, uses = data.settings, {}
    for fleet, selectivity in settings.selectivities.items():
        for sex in selectivity.by_sex:
            _check_blocks(data, fleet, sex, stock)
    blocks = {b.of.source: b for fleet in settings.selectivities for b in curves_of(data, fleet)}
    for name, stated in settings.varying_parameters().items():
        years = data.years
        if name.quantity == "catchability":
            years = data.years[data.indices[name.source].years]
        elif stated.fleet and name.source not in blocks:
            continue
        elif stated.fleet:
            years = blocks[name.source].fitted_years
        variation = variation_of(name, stated, years, data.years, stock)
        uses[name] = InUse(stated, years - data.years[0], variation)
    data = replace(data, varying=uses)
    for name in uses:
        _check_lender(data, name, stock)
    for block in blocks.values():
        _check_curve(data, block, stock)
    return data


def _check_blocks(data: AgeData, fleet: str, sex: str, stock: StockData) -> None:
    settings = data.settings.selectivities[fleet].by_sex[sex]
    key = f"{data.settings.fleet_key(fleet)}.selectivity.{sex}".rstrip(".")
    if settings.blocks:
        check_start(settings.blocks, data.years, f"{key}.blocks", stock)
        for start in sorted(settings.blocks.keys() - time_blocks(data, fleet, sex).keys()):
            found = f"The selectivity block of {fleet} from {start} is outside the model's years."
            stock.warn("unused-setting", about(fleet, "blocks", start), found)
    if settings.same_as:
        lender = curve_lenders(data.settings.selectivities)[settings.same_as]
        sources = [each.of.source for each in curves_of(data, lender.fleet)]
        if lender.block and settings.same_as not in sources:
            raise stock.error(f"{key}.same_as", _OUTSIDE)


def _check_lender(data: AgeData, name: Named, stock: StockData) -> None:
    stated = data.varying[name].stated
    if (lender := stated.lender(name)) is None:
        return
    if lender not in data.varying:
        raise stock.error(f"{stated.key}.same_as", _OUTSIDE)
    theirs, setting = data.varying[lender].stated.setting, stated.setting
    ratio = (setting.times.value or setting.times.known or 1) if setting.times else 1
    if (start := theirs.value or theirs.known) and start * ratio + (setting.plus or 0) <= 0:
        problem = (
            f"adding this to {start * ratio:g} gives zero or less. Write a smaller difference."
        )
        raise stock.error(f"{stated.key}.plus", problem)


def _check_curve(data: AgeData, block: TimeBlock, stock: StockData) -> None:
    """The faults that only the model's years and ages show."""
    curve, fleet = block.curve, block.of.fleet
    key = f"{data.settings.fleet_key(fleet)}.{block.of.key}"
    least = curve.least_years if curve.least_years > 1 else min(len(block.years), 1)
    if len(block.fitted_years) < least:
        raise stock.error(
            f"{key}.first_year" if curve.first_year else key,
            f"this leaves {len(block.fitted_years)} years to fit, and the {curve.form} needs "
            f"{least}. Start it earlier.",
        )
    if fault := curve.fault(selected_ages(data, fleet)):
        raise stock.error(f"{key}.{fault[0]}", fault[1])
    others = time_blocks(data, fleet, block.of.sex).values()
    names = (Named(f"selectivity_{each}", block.of.source) for each in curve.estimable_keys())
    is_averaged = any(block.of.block in each.mean_of for each in others)
    if is_averaged and (curve.process or any(varying.varies(data, name) for name in names)):
        raise stock.error(key, "this curve varies by year, so no block can be a `mean_of` it.")
    if curve.process:
        _refuse_borrowers(data, block, stock)
    _check_estimated_sds(data, block, key, stock)
    _check_walk(data, block, f"{key}.random_walk", stock)


def _check_estimated_sds(data: AgeData, block: TimeBlock, key: str, stock: StockData) -> None:
    """A penalty on each year's curve is not a density, so it biases an estimated SD toward zero."""
    curve = block.curve
    ways = [way for each in curve.varying_keys().values() for way in each.processes.values()]
    is_estimated = any(way and way.spread.is_estimated for way in (curve.process, *ways))
    is_held = data.settings.selectivities[block.of.fleet].full_selection is not None
    if is_estimated and (curve.is_penalized or is_held):
        raise stock.error(
            key,
            "this curve's penalties would count as data in every year, and drive its estimated SD "
            "toward zero. Give the `sd` as a number, or use a curve with no penalties.",
        )


def _refuse_borrowers(data: AgeData, block: TimeBlock, stock: StockData) -> None:
    for name, use in data.varying.items():
        lender = use.stated.lender(name)
        if lender and lender.source == block.of.source and lender.quantity.startswith("select"):
            problem = "that whole curve is time-varying, so its parameters cannot be shared."
            raise stock.error(
                f"{use.stated.key}.same_as", f"{problem} Estimate this one separately."
            )


def _check_walk(data: AgeData, block: TimeBlock, key: str, stock: StockData) -> None:
    if (walk := block.curve.random_walk) is None:
        return
    changes = curve_walk.changes(block, data.years[-1])
    if isinstance(walk.sd, dict) and len(changes):
        check_start(walk.sd, changes, f"{key}.sd", stock)
    outside = set(walk.changes_in or ()) - set(block.fitted_years[1:].tolist())
    if outside or not len(changes):
        found = "The curve has no year in which to change."
        if outside:
            found = f"A change in {year_spans(outside)} has no fitted year on one side of it."
        subject = about(block.of.source, "random_walk")._replace(place=stock.place(key))
        stock.warn("unused-setting", subject, found, "Check the years of its random walk.")
