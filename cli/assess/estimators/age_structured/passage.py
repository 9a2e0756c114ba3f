"""The age-structured model in words and equations."""

from collections.abc import Iterator

from assess.core.estimable import Estimable
from assess.core.words import Paragraph, capitalized, fishery_name, joined, said
from assess.estimators.age_structured.settings.initial_ages import InitialAges
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.estimators.age_structured.settings.moving_year import year_of
from assess.estimators.age_structured.settings.recruitment import Recruitment, RecruitmentPenalty
from assess.estimators.age_structured.settings.windows import Windows
from assess.estimators.settings import Circumstances

_INITIAL_AGES = {
    "own_mean": "vary about a mean of their own",
    "shared_mean": "vary about the same mean",
    "flat": "vary about one number at all ages",
    "equilibrium": "are in equilibrium",
    "run_in": "come from a run-in",
}
_MEASURES = {"biomass": "selected biomass", "numbers": "selected numbers"}
_ERRORS = {
    "lognormal": r"\sum_t \ln^2(I_t/\hat{I}_t) / (2 \, \text{CV}_t^2)",
    "exact_lognormal": r"\sum_t \left[\ln v_t + \ln^2(I_t/\hat{I}_t)/v_t\right]/2, "
    r"\quad v_t = \ln(1 + \text{CV}_t^2)",
    "normal": r"\sum_t (I_t - \hat{I}_t)^2 / (2 \, \text{SE}_t^2)",
}
_CURVES = {
    "beverton_holt": r"\hat{R} = \frac{4 h R_0 S}{B_0 (1 - h) + S (5h - 1)}",
    "ricker": r"\hat{R} = \frac{R_0 S}{B_0} \exp\left[1.25 \ln(5h) \left(1 - S/B_0\right)\right]",
}
_SCHEDULES = {
    "selectivity": "selectivity",
    "fishery_shares": "each fishery's share of fishing mortality",
    "fishery_weight": "weight in the catch",
    "weight": "weight in the population",
    "spawning_weight": "weight at spawning",
    "maturity": "maturity",
    "natural_mortality": "natural mortality",
}
_SEXES = {
    "joint": "a year's females and males are one sample, so the sex ratio is fitted too",
    "apart": "each sex is a sample of its own",
    "together": "the sexes are summed",
}
_REWEIGHTING = {
    "sdnr": "until their normalized residuals have a standard deviation of 1",
    "francis": "by Francis's method",
    "mcallister_ianelli": "by McAllister and Ianelli's method",
}


def passage(settings: AgeStructured, run: Circumstances) -> Iterator[Paragraph]:
    yield from _population(settings)
    if settings.recruitment.curve or settings.recruitment.penalties:
        yield from _recruitment(settings.recruitment, run.last_year)
    yield from _indices(settings, run)
    if settings.compositions():
        yield from _compositions(settings)
    if run.is_projected and settings.projection.stated():
        yield said("In projections, {}", _windows(settings.projection, settings.recent_years))
    if settings.recruitment.curve:
        yield _msy(settings)


def _population(settings: AgeStructured) -> Iterator[Paragraph]:
    has_sexes, has_fleets = settings.sexes == 2, len(settings.every_fishery) > 1
    f = "f_{g,t} s_{g,t,a}" if has_fleets else "f_t s_{t,a}"
    every_f = rf"\sum_g {f}" if has_fleets else f
    yield said(
        "The model follows the numbers $N$ {}at ages {} to {}, and the oldest age keeps its "
        "survivors. With natural mortality $M$, "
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
    recruitment = settings.recruitment
    last = f"{n} years take" if (n := recruitment.fixed_years) > 1 else "year takes"
    yield said(
        "Natural mortality is {}. {} Recruitment varies lognormally about {}, with a standard "
        "deviation that is {}{}. The first year's age classes {}. Half of the {} are female, and "
        "they spawn in month {}. Maturity is {}.",
        settings.natural_mortality.words,
        " ".join(_fisheries(settings)),
        "the curve below" if recruitment.every_penalty[0].about == "curve" else "its mean",
        _sigma(recruitment, recruitment.every_penalty[0]),
        f"; the last {last} the mean" if n else "",
        _first_year(settings.initial_ages),
        "recruits" if has_sexes else "fish",
        f"{settings.spawning_month:g}",
        "fitted within the model" if settings.maturity.samples else "estimated outside the model",
    )


def _fisheries(settings: AgeStructured) -> Iterator[str]:
    for name, fishery in settings.every_fishery.items():
        yield f"{capitalized(fishery_name(name))}'s selectivity is {fishery.selectivity.words}."
        if level := fishery.f_level:
            yield (
                f"Each year's squared difference between its fishing mortality and "
                f"{level.center:g} is penalized, with a weight of {level.weight:g}."
            )


def _first_year(settings: InitialAges) -> str:
    words = _INITIAL_AGES[settings.form] + (", each sex's apart" if settings.by_sex else "")
    if sd := settings.sex_difference_sd:
        words += f", and the sexes' differences have a standard deviation of {sd:.3g}"
    return words


def _sigma(recruitment: Recruitment, penalty: RecruitmentPenalty) -> str:
    sigma = penalty.sigma or recruitment.sigma
    return sigma.words if isinstance(sigma, Estimable) else f"fixed at {sigma:.4g}"


def _recruitment(settings: Recruitment, last_year: int) -> Iterator[Paragraph]:
    if curve := settings.curve:
        yield said(
            "A {} curve is fitted with the rest of the model. Its steepness $h$ is {}. For "
            "spawning biomass $S$, and the unfished recruitment $R_0$ and spawning biomass $B_0$, "
            "it expects",
            curve.words,
            curve.steepness.words,
            tex=_CURVES[curve.form],
        )
    if settings.penalties:
        items = tuple(
            said(
                "From the {}, in {}, with a standard deviation that is {}{}.",
                each.about,
                _years(each, last_year),
                _sigma(settings, each),
                f" and a weight of {each.weight:g}" if each.weight != 1 else "",
            )
            for each in settings.penalties
        )
        yield Paragraph("These deviations of log recruitment are penalized:", items=items)


def _years(penalty: RecruitmentPenalty, last_year: int) -> str:
    if penalty.years is None:
        return "all years"
    first, last = (min(year_of(each, last_year), last_year) for each in penalty.years)
    return f"{first} to {last}"


def _windows(windows: Windows, years: int) -> str:
    clauses = [f"{_SCHEDULES[key]} is {each.words}" for key, each in windows.stated().items()]
    rest = "those of the last year" if years == 1 else f"means of the last {years} years"
    if not clauses:
        return f"the schedules are {rest}."
    return f"{joined(clauses)}. The other schedules are {rest}."


def _msy(settings: AgeStructured) -> Paragraph:
    age = settings.msy.fishable_from_age
    return said(
        "The maximum sustainable yield (MSY) is the largest equilibrium yield under the curve. For "
        "it, {} Fishable biomass is {}, at the start of the year.",
        _windows(settings.msy, 1),
        "what the fishery selects" if age is None else f"that of ages {age} and older",
    )


def _indices(settings: AgeStructured, run: Circumstances) -> Iterator[Paragraph]:
    items = tuple(
        said(
            "{} measures {}, with {} errors and a catchability that is {}.{}",
            capitalized(run.index_title(name)),
            _MEASURES.get(survey.measures, survey.measures.replace("_", " ")),
            survey.errors.removeprefix("exact_"),
            survey.catchability.words,
            f" Its selectivity is {survey.selectivity.words}." if survey.is_selective else "",
        )
        for name, survey in settings.surveys.items()
    )
    errors = dict.fromkeys(survey.errors for survey in settings.surveys.values())
    others = "beside these" if "normal" in errors else "and so are these"
    yield Paragraph(
        f"The catch is fitted with lognormal errors, {others} indices $I$:", items=items
    )
    yield said("Each index adds this to the negative log-likelihood, times its weight:")
    yield from (said("", tex=_ERRORS[kind]) for kind in errors)


def _compositions(settings: AgeStructured) -> Iterator[Paragraph]:
    yield said(
        "A composition with proportions $p$ and a weighted sample size $n$ is multinomial, and "
        "adds",
        tex=r"n \sum_i \left(p_i + c\right) \ln \frac{p_i + c}{\hat{p}_i + c}",
    )
    sources: dict[str, list[str]] = {}
    for source, (_, _, each) in settings.compositions().items():
        if each.sexes:
            sources.setdefault(each.sexes, []).append(source.replace("_", " "))
    ways = [f"In the {joined(own)} compositions, {_SEXES[way]}. " for way, own in sources.items()]
    how = settings.reweighting and _REWEIGHTING[settings.reweighting.method]
    yield said(
        "where $c$ is a small constant. {}{}{}",
        "".join(ways),
        "Predicted ages allow for errors of reading. " if settings.ageing_error else "",
        f"The samples are reweighted {how}." if how else "The weights are fixed.",
    )
