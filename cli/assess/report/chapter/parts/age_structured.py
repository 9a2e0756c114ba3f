"""The age-structured model in words and equations."""

from collections.abc import Iterator
from typing import Any

from assess.core.words import capitalized, joined
from assess.report import nodes
from assess.report.chapter.parts.context import Context
from assess.report.nodes import Node, equation, say
from assess.report.words import index_title

_CURVES = {
    "logistic": "a logistic curve of age",
    "double_logistic": "a double logistic curve of age",
    "gamma": "a gamma curve of age",
    "cubic_spline": "a cubic spline over ages",
    "bicubic_spline": "a bicubic spline over ages and years",
}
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


def treatment(parameter: float | dict[str, Any]) -> str:
    """Whether a parameter is fixed or estimated, and with what prior."""
    if not isinstance(parameter, dict):
        return f"fixed at {parameter:g}"
    if prior := parameter["prior"]:
        center = "mean" if prior.get("mean") else "median"
        return (
            f"estimated, with a prior whose {center} is {prior[center]:g} and CV {prior['cv']:.3g}"
        )
    if parameter["value"] is None or parameter["estimate"]:
        return "estimated"
    return f"fixed at {parameter['value']:g}"


def describe(context: Context, settings: dict[str, Any]) -> Iterator[Node]:
    yield from _population(settings)
    yield from _indices(context, settings)
    yield from _compositions(context, settings)


def _population(settings: dict[str, Any]) -> Iterator[Node]:
    yield say(
        "The model follows the numbers $N$ at ages {} to {}, and the oldest age keeps its "
        "survivors. With natural mortality $M$, fishing mortality $f$ and selectivity $s$,",
        *settings["ages"],
    )
    yield equation(r"N_{t+1,a+1} = N_{t,a} e^{-Z_{t,a}}, \quad Z_{t,a} = M + f_t s_{t,a}")
    yield say("The catch, for weights at age $w$, is")
    yield equation(
        r"\hat{C}_t = \sum_a \frac{f_t s_{t,a}}{Z_{t,a}} \left(1 - e^{-Z_{t,a}}\right) N_{t,a} w_a"
    )
    recruitment, maturity = settings["recruitment"], settings["maturity"]
    yield say(
        "Natural mortality is {}. The fishery's selectivity is {}. Recruitment varies lognormally "
        "about its mean, with a standard deviation that is {}{}. The first year's age classes {}. "
        "Half of the fish are female, and they spawn in month {}. Maturity is {}.",
        treatment(settings["natural_mortality"]),
        _curve(settings["fishery"]["selectivity"]),
        treatment(recruitment["sigma"]),
        _fixed_recruits(recruitment["fixed_years"]),
        _INITIAL_AGES[settings["initial_ages"].get("form", "own_mean")],
        f"{settings['spawning_month']:g}",
        "fitted within the model" if maturity.get("samples") else "estimated outside the model",
    )


def _fixed_recruits(years: int) -> str:
    if years > 1:
        return f"; the last {years} years take the mean"
    return "; the last year takes the mean" if years else ""


def _curve(selectivity: dict[str, Any]) -> str:
    if blocks := selectivity.get("blocks"):
        mean = "the mean of other periods"
        periods = (
            f"{mean if block.get('mean_of') else _CURVES[block['form']]} from {year}"
            for year, block in blocks.items()
        )
        return joined(periods)
    return _CURVES[selectivity["form"]]


def _indices(context: Context, settings: dict[str, Any]) -> Iterator[Node]:
    items, errors = [], []
    for name, survey in settings["surveys"].items():
        measure = survey["measures"]
        curve = ""
        if measure in _MEASURES:
            curve = f" Its selectivity is {_curve(survey['selectivity'])}."
        errors.append(survey.get("errors", "lognormal"))
        items.append(
            nodes.phrase(
                "{} measures {}, with {} errors and a catchability that is {}.{}",
                capitalized(index_title(context.results, name)),
                _MEASURES.get(measure, measure.replace("_", " ")),
                errors[-1].removeprefix("exact_"),
                treatment(survey["catchability"]),
                curve,
            )
        )
    yield say(
        "The catch is fitted with lognormal errors, and so are these indices $I$:"
        if "normal" not in errors
        else "The catch is fitted with lognormal errors, beside these indices $I$:"
    )
    yield from nodes.bullets(items)
    yield say("Each index adds this to the negative log-likelihood, times its weight:")
    yield from (equation(_ERRORS[kind]) for kind in dict.fromkeys(errors))


def _compositions(context: Context, settings: dict[str, Any]) -> Iterator[Node]:
    fleets = [settings["fishery"], *settings["surveys"].values()]
    if not any(fleet.get(kind) for fleet in fleets for kind in ("ages", "lengths")):
        return
    yield say(
        "A composition with proportions $p$ and a weighted sample size $n$ is multinomial, and adds"
    )
    yield equation(r"n \sum_i \left(p_i + c\right) \ln \frac{p_i + c}{\hat{p}_i + c}")
    method = (settings["reweighting"] or {}).get("method")
    yield say(
        "where $c$ is a small constant. {}{}",
        "Predicted ages allow for errors of reading. " if settings["ageing_error"] else "",
        f"The samples are reweighted {_REWEIGHTING[method]}."
        if method
        else "The weights are fixed.",
    )
