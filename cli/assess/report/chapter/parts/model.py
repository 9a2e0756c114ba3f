"""The estimator in words and equations, for the options that were used."""

from collections.abc import Iterator
from typing import Any

from assess.core.estimable import Estimable
from assess.core.words import capitalized, joined
from assess.report.chapter.parts import age_structured
from assess.report.chapter.parts.context import Context
from assess.report.methods import fit_notes
from assess.report.nodes import Node, equation, say
from assess.report.words import index_title

_PROCESS_ERRORS = {
    "shared": "is the same in all strata",
    "by_area": "is estimated for each area",
    "by_stratum": "is estimated for each stratum",
}
_ZEROS = {
    "drop": "is left out of the fit",
    "small_constant": "is replaced by a small constant",
    "tweedie": "is fitted with Tweedie errors, which replace the lognormal ones",
}


def model(context: Context) -> list[Node]:
    settings = context.results.estimator
    describe = _DESCRIPTIONS.get(settings.get("method", ""))
    if describe is None:
        return [say("No population model is fitted.")]
    blocks = list(describe(context, settings))
    if notes := fit_notes(context.results):
        blocks.append(say("{}", " ".join(notes)))
    return blocks


def _random_effects(context: Context, settings: dict[str, Any]) -> Iterator[Node]:
    yield say("The logarithm $x$ of the biomass in each stratum follows a random walk:")
    yield equation(r"x_{t+1} = x_t + \eta_t, \quad \eta_t \sim N(0, \sigma^2)")
    yield say(
        r"The process error $\sigma$ {}. A survey's estimate $B$ has lognormal error:",
        _PROCESS_ERRORS[settings["process_error"]],
    )
    variance, extra = r"\text{CV}_t^2", settings["extra_cv"]
    if extra:
        in_quadrature = settings.get("extra_cv_form") == "quadrature"
        variance = r"\text{CV}_t^2 + \tau^2" if in_quadrature else r"(\text{CV}_t + \tau)^2"
    yield equation(rf"\ln B_t \sim N\left(x_t, \ln(1 + {variance})\right)")
    if extra:
        yield say(r"The extra CV $\tau$ is {}.", "estimated" if extra is True else f"{extra:g}")
    for name, index in settings["indices"].items():
        yield say(
            "{} is fitted too, with a weight of {}{}. It is proportional to the biomass of the "
            "strata $s$ that it covers, with {} catchability $q${}:",
            capitalized(index_title(context.results, name)),
            f"{index['weight']:g}",
            " and an extra CV" if index["extra_cv"] else "",
            *(("one", "") if index["catchability"] == "shared" else ("a", " for each area")),
        )
        yield equation(r"\hat{I}_t = q \sum_s \exp(x_{s,t})")
    if any(row["value"] == 0 for row in context.results.data.get("survey", [])):
        yield say("A survey of zero {}.", _ZEROS[settings["zeros"]["method"]])
    if settings["pool"]:
        yield say("Strata are summed before the fit into {}.", joined(settings["pool"]))
    allow = (
        "allow for the whole range"
        if settings.get("intervals") == "integrated"
        else "take the estimates"
    )
    yield say(
        "The states are integrated out by Laplace's method, and the parameters are found by "
        "maximum likelihood. Intervals {} of the process errors. After the last survey, biomass "
        "keeps its last estimate.",
        allow,
    )


def _surplus_production(context: Context, settings: dict[str, Any]) -> Iterator[Node]:
    yield say(
        "Log biomass $X$ follows a Gompertz-Fox model in steps of half a year, with growth rate "
        "$a$, carrying capacity $k$ and fishing rate $f$:"
    )
    yield equation(
        r"X_{t+1/2} = T X_t + (1 - T)\left(\ln k - \frac{f_t}{a}\right) + \eta_t, "
        r"\quad T = e^{-a/2}"
    )
    yield say(
        r"At midyear the log survey observes $X + \ln q$, and the log catch $X + \ln f$. A Kalman "
        "filter gives the likelihood. The growth rate is {}. The catchability $q$ is {}. The "
        "process error's standard deviation is {}, and the catch has a CV of {}.",
        _treatment_by_species(settings["growth_rate"]),
        _treatment_by_species(settings["catchability"]),
        f"{settings['process_sd']:g}",
        f"{settings['catch_cv']:g}",
    )


def _treatment_by_species(parameter: dict[str, Any]) -> str:
    if parameter.keys() <= Estimable.model_fields.keys():
        return age_structured.treatment(parameter)
    each = (f"for {name} {age_structured.treatment(own)}" for name, own in parameter.items())
    return "; ".join(each)


def _survey_average(context: Context, settings: dict[str, Any]) -> Iterator[Node]:
    count = settings["recent_surveys"]
    weights = {
        "inverse_variance": f"the last {count} surveys, weighted by their inverse variances",
        "equal": f"the last {count} surveys, with equal weights",
        "last": "the last survey alone",
    }[settings["weighting"]]
    if stated := settings["weights"]:
        weights = f"the last surveys, weighted {':'.join(f'{w:g}' for w in stated)} from the oldest"
    yield say("Each survey is summed over its strata. The biomass is that of {}:", weights)
    yield equation(r"\overline{B} = \frac{\sum_t w_t B_t}{\sum_t w_t}")


def _numbers_at_age(context: Context, settings: dict[str, Any]) -> Iterator[Node]:
    yield say(
        "The population was estimated by another model, and is not refitted here. Its numbers, "
        "weights, maturity, mortality and selectivity at age are projected forward."
    )


def _stock_synthesis(context: Context, settings: dict[str, Any]) -> Iterator[Node]:
    yield say(
        "The model was fitted in Stock Synthesis, and its estimates are reported as that program "
        "wrote them."
    )
    if context.results.facts.get("scenarios") and settings["basis"] == "last_year":
        yield say("Reference points and projections have the biology of the model's last year.")


_DESCRIPTIONS = {
    "random_effects": _random_effects,
    "age_structured": age_structured.describe,
    "surplus_production": _surplus_production,
    "survey_average": _survey_average,
    "numbers_at_age": _numbers_at_age,
    "stock_synthesis": _stock_synthesis,
}
