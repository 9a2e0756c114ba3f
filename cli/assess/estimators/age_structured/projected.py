"""The population that a fit hands on, for reference points and projections."""

from dataclasses import replace

import numpy as np

from assess.core.arrays import Floats
from assess.estimators.age_structured import recruitment
from assess.estimators.age_structured.data import AgeData, Outputs
from assess.population.population import Population
from assess.results.fit import Fit


def add_population(fit: Fit, data: AgeData, outputs: Outputs, natural_mortality: float) -> None:
    """The last year's numbers, with the mean schedules of recent years."""
    settings, estimated = data.settings, slice(data.recruited_years)
    ages = data.ages if settings.projected_ages == "all" else data.observed_ages
    plus = len(ages) - 1
    fishery = outputs["selectivity fishery"]
    fishery = fishery / fishery.max(axis=1, keepdims=True)
    surveys = {name: outputs[f"selectivity {name}"][-1] for name in settings.selective_surveys}
    is_counted = recruitment.counted(data, surveys, natural_mortality)

    def with_plus_group(by_age: Floats) -> Floats:
        return np.append(by_age[:plus], by_age[plus:].mean())

    def in_year(t: int, span: slice) -> Population:
        numbers = outputs["numbers"][t]
        weight = with_plus_group(data.population_weight[span].mean(axis=0))
        selectivity = with_plus_group(fishery[span].mean(axis=0))
        return Population(
            year=int(data.years[t]),
            ages=ages,
            numbers=np.append(numbers[:plus], numbers[plus:].sum())[None],
            natural_mortality=np.full((1, len(ages)), natural_mortality),
            maturity=with_plus_group(outputs["maturity"][:, 0]),
            spawning_weight=weight,
            population_weight=weight[None],
            fishery_weight=with_plus_group(data.fishery_weight[span].mean(axis=0))[None, None],
            selectivity=(selectivity / selectivity.max())[None, None],
            gear_shares=np.ones(1),
            spawning_month=settings.spawning_month,
            recruitments=outputs["recruitment"][estimated, 0][is_counted],
        )

    fit.population = replace(
        in_year(-1, slice(-settings.recent_years, None)),
        recent_f=_recent_f(data, outputs["fishing_mortality"][:, 0]),
        last_year=in_year(-2, slice(-2, -1)),
    )
    year_classes = data.years[estimated][is_counted] - data.ages[0]
    fit.ages.year_classes = year_classes[[0, -1]].tolist() if len(year_classes) else None
    fit.ages.recruited_until = int(data.years[estimated][-1])
    fit.ages.first_age = int(data.ages[0])


def _recent_f(data: AgeData, f: Floats) -> float:
    settings = data.settings.recent_f
    if not settings.with_last_year:
        f = f[:-1]
    return float(f[-(settings.years or data.settings.recent_years) :].mean())
