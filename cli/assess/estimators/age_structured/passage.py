"""The age-structured model in words and equations."""

from collections.abc import Iterator

from assess.core.estimable import Estimable
from assess.core.words import Paragraph, capitalized, said
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.estimators.settings import Circumstances

_INITIAL_AGES = {
    "own_mean": "vary about a mean of their own",
    "shared_mean": "vary about the same mean",
    "equilibrium": "are in equilibrium",
}
_MEASURES = {"biomass": "selected biomass", "numbers": "selected numbers"}
_ERRORS = {
    "lognormal": r"\sum_t \ln^2(I_t/\hat{I}_t) / (2 \, \text{CV}_t^2)",
    "exact_lognormal": r"\sum_t \left[\ln v_t + \ln^2(I_t/\hat{I}_t)/v_t\right]/2, "
    r"\quad v_t = \ln(1 + \text{CV}_t^2)",
    "normal": r"\sum_t (I_t - \hat{I}_t)^2 / (2 \, \text{SE}_t^2)",
}
_REWEIGHTING = {
    "sdnr": "until their normalized residuals have a standard deviation of 1",
    "francis": "by Francis's method",
    "mcallister_ianelli": "by McAllister and Ianelli's method",
}


def passage(settings: AgeStructured, run: Circumstances) -> Iterator[Paragraph]:
    yield from _population(settings)
    yield from _indices(settings, run)
    if settings.compositions():
        yield from _compositions(settings)


def _population(settings: AgeStructured) -> Iterator[Paragraph]:
    yield said(
        "The model follows the numbers $N$ at ages {} to {}, and the oldest age keeps its "
        "survivors. With natural mortality $M$, fishing mortality $f$ and selectivity $s$,",
        *settings.ages,
        tex=r"N_{t+1,a+1} = N_{t,a} e^{-Z_{t,a}}, \quad Z_{t,a} = M + f_t s_{t,a}",
    )
    catch = r"\sum_a \frac{f_t s_{t,a}}{Z_{t,a}} \left(1 - e^{-Z_{t,a}}\right) N_{t,a} w_a"
    yield said("The catch, for weights at age $w$, is", tex=rf"\hat{{C}}_t = {catch}")
    sigma, years = settings.recruitment.sigma, settings.recruitment.fixed_years
    last = f"{years} years take" if years > 1 else "year takes"
    yield said(
        "Natural mortality is {}. The fishery's selectivity is {}. Recruitment varies lognormally "
        "about its mean, with a standard deviation that is {}{}. The first year's age classes {}. "
        "Half of the fish are female, and they spawn in month {}. Maturity is {}.",
        settings.natural_mortality.words,
        settings.fishery.selectivity.words,
        sigma.words if isinstance(sigma, Estimable) else f"fixed at {sigma:g}",
        f"; the last {last} the mean" if years else "",
        _INITIAL_AGES[settings.initial_ages.form],
        f"{settings.spawning_month:g}",
        "fitted within the model" if settings.maturity.samples else "estimated outside the model",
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
    how = settings.reweighting and _REWEIGHTING[settings.reweighting.method]
    yield said(
        "where $c$ is a small constant. {}{}",
        "Predicted ages allow for errors of reading. " if settings.ageing_error else "",
        f"The samples are reweighted {how}." if how else "The weights are fixed.",
    )
