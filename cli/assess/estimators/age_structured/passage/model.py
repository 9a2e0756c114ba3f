"""The whole passage, and its words for the population and for MSY."""

from collections.abc import Iterator

from assess.core.words import Paragraph, capitalized, fishery_name, joined, said
from assess.estimators.age_structured.passage import effects, observations, recruits
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.estimators.age_structured.settings.windows import Windows
from assess.estimators.settings import Circumstances

_SCHEDULES = {
    "selectivity": "selectivity",
    "fishery_shares": "each fishery's share of fishing mortality",
    "fishery_weight": "weight in the catch",
    "weight": "weight in the population",
    "spawning_weight": "weight at spawning",
    "maturity": "maturity",
    "natural_mortality": "natural mortality",
}


def passage(settings: AgeStructured, run: Circumstances) -> Iterator[Paragraph]:
    yield from _population(settings)
    yield from recruits.in_detail(settings.recruitment, run.last_year)
    yield from effects.process_error(settings, run)
    yield from observations.indices(settings, run)
    if settings.compositions():
        yield from observations.compositions(settings)
    yield from effects.integration(settings, run)
    if run.is_projected and settings.projection.stated():
        yield said("In projections, {}", _windows(settings.projection, settings.recent_years))
    if settings.recruitment.curve:
        yield _msy(settings)


def _population(settings: AgeStructured) -> Iterator[Paragraph]:
    has_sexes, has_fleets = settings.sexes == 2, len(settings.every_fishery) > 1
    f = "f_{g,t} s_{g,t,a}" if has_fleets else "f_t s_{t,a}"
    every_f = rf"\sum_g {f}" if has_fleets else f
    yield said(
        "The model follows the numbers $N$ {}at ages {} to {}, and the oldest age is a plus "
        "group. With natural mortality $M$, "
        + ("and for each fishery $g$ a " if has_fleets else "")
        + "fishing mortality $f$ and selectivity $s$,",
        "of each sex " if has_sexes else "",
        *settings.ages,
        tex=rf"N_{{t+1,a+1}} = N_{{t,a}} e^{{-Z_{{t,a}}}}, \quad Z_{{t,a}} = M + {every_f}",
    )
    sums = r"\sum_\text{sex} \sum_a" if has_sexes else r"\sum_a"
    catch = rf"{sums} \frac{{{f}}}{{Z_{{t,a}}}} \left(1 - e^{{-Z_{{t,a}}}}\right) N_{{t,a}} w_a"
    whose, which = ("A fishery's", "{g,t}") if has_fleets else ("The", "t")
    yield said("{} catch, for weights at age $w$, is", whose, tex=rf"\hat{{C}}_{which} = {catch}")
    yield said(
        "Natural mortality is {}. {} {} The initial numbers-at-age {}. Half of the {} are female, "
        "and they spawn in month {}. Maturity is {}.",
        settings.natural_mortality.words,
        " ".join(_fisheries(settings)),
        recruits.in_brief(settings.recruitment),
        recruits.first_year(settings),
        "recruits" if has_sexes else "fish",
        f"{settings.spawning_month:g}",
        "fitted within the model" if settings.maturity.samples else "estimated outside the model",
    )


def _fisheries(settings: AgeStructured) -> Iterator[str]:
    for name, fishery in settings.every_fishery.items():
        yield f"{capitalized(fishery_name(name))}'s selectivity is {fishery.selectivity.words}."
        if cv := fishery.catch_cv:
            size = f"a CV of {cv.value:g}" if cv.value else "a given CV in each year"
            center = "mean" if cv.bias_correction else "median"
            yield (f"Its observed catch has {size}, and the model predicts its {center}.")
        if fishery.initial_f:
            yield f"Before the first year, its fishing mortality is {fishery.initial_f.words}."
        if level := fishery.f_level:
            yield (
                f"Each year's squared difference between its fishing mortality and "
                f"{level.center:g} is penalized, with a weight of {level.weight:g}."
            )


def _windows(windows: Windows, years: int) -> str:
    clauses = [f"{_SCHEDULES[key]} is {each.words}" for key, each in windows.stated().items()]
    rest = ("those of the terminal year") if years == 1 else f"means of the last {years} years"
    if not clauses:
        return f"the schedules at age are {rest}."
    return f"{joined(clauses)}. The other schedules are {rest}."


def _msy(settings: AgeStructured) -> Paragraph:
    age = settings.msy.fishable_from_age
    return said(
        "The maximum sustainable yield (MSY) is the largest equilibrium yield under the "
        "stock-recruit curve. In calculating MSY, {} Fishable biomass is {}, at the start of the "
        "year.",
        _windows(settings.msy, 1),
        "the biomass selected by the fishery"
        if age is None
        else f"the biomass of ages {age} and older",
    )
