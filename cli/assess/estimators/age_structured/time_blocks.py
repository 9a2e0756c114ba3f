"""The years of each of a fleet's selectivity curves."""

from collections.abc import Iterator

from assess.core.arrays import Ints
from assess.core.frozen import frozen
from assess.estimators.age_structured.curves.curve import Curve
from assess.estimators.age_structured.data import AgeData
from assess.estimators.age_structured.periods import years_by_period
from assess.estimators.age_structured.settings.named import OwnCurve


@frozen
class TimeBlock:
    of: OwnCurve
    mean_of: list[int]  # the first years of other blocks, whose curves it takes in place of its own
    years: Ints  # none, if it starts after the model ends and another block needs its curve

    @property
    def curve(self) -> Curve:
        return self.of.curve

    @property
    def fitted_years(self) -> Ints:
        return self.years[self.years >= (self.curve.first_year or 0)]


def time_blocks(data: AgeData, fleet: str, sex: str) -> dict[int | None, TimeBlock]:
    """By first year, in order: those that the model's years need. A lone curve has no year."""
    settings = data.settings.selectivities[fleet].by_sex[sex]
    if settings.same_as:
        return {}
    if not settings.blocks:
        return {None: TimeBlock(OwnCurve(fleet, sex, None, settings.curve), [], data.years)}
    blocks = {}
    for start, years in years_by_period(settings.blocks, data.years).items():
        own = settings.blocks[start]
        blocks[start] = TimeBlock(OwnCurve(fleet, sex, start, own.curve), own.mean_of or [], years)
    averaged = {start for each in blocks.values() if len(each.years) for start in each.mean_of}
    return {start: each for start, each in blocks.items() if len(each.years) or start in averaged}


def curves_of(data: AgeData, fleet: str) -> Iterator[TimeBlock]:
    """The blocks of either sex that have a curve of their own."""
    for sex in data.settings.selectivities[fleet].by_sex:
        yield from (each for each in time_blocks(data, fleet, sex).values() if not each.mean_of)


def selected_ages(data: AgeData, fleet: str) -> Ints:
    oldest = data.settings.selectivities[fleet].constant_from_age or data.observed_ages[-1]
    return data.ages[data.ages <= oldest]
