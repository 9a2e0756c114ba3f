"""The populations that a fit hands on, for reference points and projections."""

from dataclasses import replace

import numpy as np

from assess.core.arrays import Floats, Ints, Symbolic
from assess.estimators.age_structured import recruitment
from assess.estimators.age_structured.data import AgeData
from assess.estimators.age_structured.outputs import Outputs
from assess.estimators.age_structured.schedules import mean_over
from assess.estimators.age_structured.settings.windows import Window, Windows
from assess.numerics.trees import mapped
from assess.population.population import Population
from assess.results.fit import Fit


def add_population(fit: Fit, data: AgeData, outputs: Outputs) -> None:
    settings = data.settings
    surveys = {name: outputs.selectivity[name][0][-1] for name in settings.selective_surveys}
    older_females = float(outputs.natural_mortality[0][-1, -1])
    is_counted = recruitment.counted(data, surveys, older_females)
    recruitments = outputs.recruits[is_counted, 0]
    before = Window.default(years=1, with_last_year=False)
    of_last_year = Windows.default(**dict.fromkeys(Windows.model_fields, before))
    last_year = _population(data, outputs, of_last_year, 1, _projected_ages(data), year=-2)
    fit.population = replace(
        to_project(data, outputs),
        recruitments=recruitments,
        recent_f=_recent_f(data, outputs.series.fishing_mortality[:, 0]),
        last_year=replace(last_year, recruitments=recruitments),
    )
    year_classes = data.recruit_years[is_counted] - data.ages[0]
    fit.ages.year_classes = year_classes[[0, -1]].tolist() if len(year_classes) else None
    fit.ages.recruited_until = int(data.recruit_years[-1])
    fit.ages.first_age = int(data.ages[0])


def to_project(data: AgeData, outputs: Outputs) -> Population:
    """The last year's numbers, with the mean schedules of recent years."""
    settings = data.settings
    windows, years = settings.projection, settings.recent_years
    return _population(data, outputs, windows, years, _projected_ages(data))


def for_msy(data: AgeData, outputs: Outputs) -> Population:
    return _population(data, _for_msy(data, outputs), data.settings.msy, 1, data.ages)


def as_published_for_catch(data: AgeData, outputs: Outputs, projected: Population) -> Population:
    """MSY's selectivity and the population's weights, with F on the scale of the last year's."""
    window, own = data.settings.msy.of("selectivity", 1), _for_msy(data, outputs).selectivity
    selectivity = [
        [
            mean_over(of_sex, window)[0] / np.max(outputs.selectivity[name], axis=(0, 2))[-1]
            for of_sex in own[name]
        ]
        for name in data.fisheries
    ]
    return replace(
        projected,
        selectivity=_up_to(projected.ages, np.array(selectivity)),
        fishery_weight=projected.population_weight[None],
    )


def what_they_rest_on(data: AgeData, outputs: Outputs) -> list[Symbolic]:
    """The symbols that the populations of `to_project` and `for_msy` follow from."""
    settings = data.settings
    windows = [*settings.projection.stated().values(), *settings.msy.stated().values()]
    years = max([settings.recent_years, *(w.years + (not w.with_last_year) for w in windows)])
    by_year = [outputs.maturity, *outputs.natural_mortality, *outputs.series.by_fishery.values()]
    by_year += [each for name in data.fisheries for each in outputs.selectivity[name]]
    return [
        *(each[-1, :] for each in outputs.numbers),
        *(each[-min(years, each.shape[0]) :, :] for each in by_year),
        *outputs.male_multipliers.values(),
        *(vars(outputs.curve)[name] for name in ("steepness", "unfished_recruitment")),
    ]


def _for_msy(data: AgeData, outputs: Outputs) -> Outputs:
    if not data.settings.as_published.msy_without_male_multiplier:
        return outputs
    bare = {
        name: [*own[:-1], own[-1] / outputs.male_multipliers[name]]
        for name, own in outputs.selectivity.items()
    }
    return replace(outputs, selectivity=bare)


def _projected_ages(data: AgeData) -> Ints:
    return data.ages if data.settings.projected_ages == "all" else data.observed_ages


def _up_to(ages: Ints, by_age: Floats) -> Floats:
    """With the mean of all the older ages in the last."""
    plus = len(ages) - 1
    older = by_age[..., plus:].mean(axis=-1, keepdims=True)
    return np.concatenate([by_age[..., :plus], older], axis=-1)


def _population(
    data: AgeData, outputs: Outputs, windows: Windows, years: int, ages: Ints, year: int = -1
) -> Population:
    """`years` are those of a schedule that has no window of its own."""

    def recent(name: str, by_sex: Floats | list[Floats]) -> Floats:
        """[sex, age], from [sex, year, age]."""
        window = windows.of(name, years)
        return _up_to(ages, np.vstack([mean_over(each, window) for each in by_sex]))

    selectivity = []
    for name in data.fisheries:  # each year's curves peak at one, and so does their mean
        curves = np.array(outputs.selectivity[name])
        mean = recent("selectivity", curves / curves.max(axis=(0, 2), keepdims=True))
        selectivity.append(mean / mean.max())
    numbers = np.array([each[year] for each in outputs.numbers])
    numbers = np.add.reduceat(numbers, np.arange(len(ages)), axis=1)
    population = Population(
        year=int(data.years[year]),
        ages=ages,
        numbers=numbers,
        natural_mortality=recent("natural_mortality", outputs.natural_mortality),
        maturity=recent("maturity", [outputs.maturity])[0],
        spawning_weight=recent("spawning_weight", [data.spawning_weight])[0],
        population_weight=recent("weight", data.population_weight),
        fishery_weight=np.array(
            [recent("fishery_weight", f.weight) for f in data.fisheries.values()]
        ),
        selectivity=np.array(selectivity),
        gear_shares=_shares(outputs, windows.of("fishery_shares", years)),
        spawning_month=data.settings.spawning_month,
        recruitments=np.zeros(0),
    )
    if outputs.curve is None or outputs.sigma_about_curve is None:
        return population
    return replace(
        population,
        curve=mapped(lambda value: float(value[0, 0]), outputs.curve),
        sigma_about_curve=float(outputs.sigma_about_curve[0, 0]),
        earlier_spawners=outputs.spawners[:year, 0],
        fishable_from_age=data.settings.msy.fishable_from_age,
    )


def _shares(outputs: Outputs, window: Window) -> Floats:
    """[fishery], of F. If the window has no fishing, they are those of the last year with any."""
    f = np.hstack(list(outputs.series.by_fishery.values()))
    recent = mean_over(f, window)[0]
    if not recent.any():
        recent = f[f.any(axis=1)][-1]
    return np.asarray(recent / recent.sum())


def _recent_f(data: AgeData, f: Floats) -> float:
    settings = data.settings.recent_f
    if not settings.with_last_year:
        f = f[:-1]
    return float(f[-(settings.years or data.settings.recent_years) :].mean())
