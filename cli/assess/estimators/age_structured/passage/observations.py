"""The words for the likelihoods of the indices and the compositions."""

from collections.abc import Iterator

from assess.core.words import Paragraph, capitalized, joined, said
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.estimators.settings import Circumstances

_MEASURES = {"biomass": "selected biomass", "numbers": "selected numbers"}
# By the errors, and whether they are corrected for bias.
_ERRORS = {
    ("lognormal", False): r"\sum_t \ln^2(I_t/\hat{I}_t) / (2 \, \text{CV}_t^2)",
    ("lognormal", True): r"\sum_t \left[\ln(I_t/\hat{I}_t) + \text{CV}_t^2/2\right]^2 "
    r"/ (2 \, \text{CV}_t^2)",
    ("exact_lognormal", False): r"\sum_t \left[\ln v_t + \ln^2(I_t/\hat{I}_t)/v_t\right]/2, "
    r"\quad v_t = \ln(1 + \text{CV}_t^2)",
    ("exact_lognormal", True): r"\sum_t \left[\ln v_t + \left(\ln(I_t/\hat{I}_t) + v_t/2\right)^2"
    r"/v_t\right]/2, \quad v_t = \ln(1 + \text{CV}_t^2)",
    ("normal", False): r"\sum_t (I_t - \hat{I}_t)^2 / (2 \, \text{SE}_t^2)",
}
_DIRICHLET = (
    r"\ln \frac{\Gamma(n + \theta n)}{\Gamma(n + 1) \, \Gamma(\theta n)} - \sum_i \ln "
    r"\frac{\Gamma(n p_i + \theta n \hat{p}_i)}{\Gamma(n p_i + 1) \, \Gamma(\theta n \hat{p}_i)}"
)
_LOGISTIC_NORMAL = (
    r"\frac{n}{2 \tau^2} \left(\ln \frac{p_i}{p_b} - \ln \frac{\hat{p}_i}{\hat{p}_b}\right)^2 "
    r"+ \ln \frac{\tau}{\sqrt{n}}"
)
_SEXES = {
    "joint": "each year's females and males form one sample, so the sex ratio is also fitted",
    "apart": "each sex is a separate sample",
    "together": "the sexes are summed",
}
_REWEIGHTING = {
    "sdnr": "until their normalized residuals have a standard deviation of 1 (method TA1.2 of "
    "Francis 2011)",
    "francis": "by method TA1.8 of Francis (2011)",
    "mcallister_ianelli": "by the method of McAllister and Ianelli (1997)",
}


def indices(settings: AgeStructured, run: Circumstances) -> Iterator[Paragraph]:
    items = tuple(
        said(
            "{} measures {}, with {} errors{} and a catchability that is {}.{}",
            capitalized(run.index_title(name)),
            _MEASURES.get(survey.measures, survey.measures.replace("_", " ")),
            survey.errors.removeprefix("exact_"),
            " whose mean is the prediction," if survey.bias_correction else "",
            survey.catchability.words,
            f" Its selectivity is {survey.selectivity.words}." if survey.is_selective else "",
        )
        for name, survey in settings.surveys.items()
    )
    errors = dict.fromkeys(
        (each.errors, each.bias_correction) for each in settings.surveys.values()
    )
    opening = "The catch is fitted with lognormal errors. The model is also fitted to these indices"
    yield Paragraph(f"{opening} $I$:", items=items)
    yield said(
        "Each index adds the following term, multiplied by its weight, to the negative "
        "log-likelihood:"
    )
    yield from (said("", tex=_ERRORS[kind]) for kind in errors)


def compositions(settings: AgeStructured) -> Iterator[Paragraph]:
    every = {name.replace("_", " "): each for name, (*_, each) in settings.compositions().items()}
    with_theta = {name: each.theta.words for name, each in every.items() if each.has_theta}
    with_tau = {n: c.sigma.words for n, c in every.items() if c.likelihood == "logistic_normal"}
    has_multinomial = len(with_theta) + len(with_tau) < len(every)
    if with_theta:
        yield from _dirichlet(with_theta, len(with_theta) < len(every))
    if with_tau:
        yield from _logistic_normal(with_tau, len(with_tau) < len(every))
    if has_multinomial:
        yield said(
            "{} composition with proportions $p$ and a weighted sample size $n$ is multinomial, "
            "and adds",
            "Any other" if with_theta or with_tau else "A",
            tex=r"n \sum_i \left(p_i + c\right) \ln \frac{p_i + c}{\hat{p}_i + c}",
        )
    rest = ["where $c$ is a small constant."] if has_multinomial else []
    ways = _by_words({name: _SEXES[each.sexes] for name, each in every.items() if each.sexes})
    said_of = [f"In the {names} compositions, {way}." for way, names in ways.items()]
    if settings.ageing_error:
        said_of.append("The predicted age compositions include aging error.")
    whose = " multinomial" if with_theta or with_tau else ""
    if has_multinomial and settings.reweighting:
        how = _REWEIGHTING[settings.reweighting.method]
        said_of.append(f"The{whose} samples are reweighted {how}.")
    elif has_multinomial:
        said_of.append(f"The{whose} weights are fixed.")
    if said_of:
        yield said(" ".join([*rest, "{}"]), " ".join(said_of))


def _by_words(words: dict[str, str]) -> dict[str, str]:
    """The names that share each wording, as a list in words."""
    return {own: joined(name for name in words if words[name] == own) for own in words.values()}


def _dirichlet(thetas: dict[str, str], has_others: bool) -> Iterator[Paragraph]:
    yield said(
        "{} compositions are Dirichlet-multinomial (Thorson et al. 2017). A composition with "
        "proportions $p$ and a sample size $n$ adds",
        f"The {joined(thetas)}" if has_others else "The",
        tex=_DIRICHLET,
    )
    yield said(
        r"Its effective sample size is $(1 + \theta n)/(1 + \theta)$. Each data set has its own "
        r"$\theta$, which is {}.",
        _for_each(thetas),
    )


def _logistic_normal(taus: dict[str, str], has_others: bool) -> Iterator[Paragraph]:
    yield said(
        "{} compositions are logistic-normal. Empty bins are left out, and $b$ is the last "
        "remaining bin. With proportions $p$ and a sample size $n$, each other bin adds",
        f"The {joined(taus)}" if has_others else "The",
        tex=_LOGISTIC_NORMAL,
    )
    yield said(r"Each data set has its own $\tau$, which is {}.", _for_each(taus))


def _for_each(words: dict[str, str]) -> str:
    ways = _by_words(words)
    return "; and ".join(way + f" for {names}" * (len(ways) > 1) for way, names in ways.items())
