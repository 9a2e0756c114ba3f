"""The words for recruitment, and for the first year's ages."""

from collections.abc import Iterator

from assess.core.estimable import Estimable
from assess.core.moving_year import year_of
from assess.core.words import Paragraph, said
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.estimators.age_structured.settings.recruitment import Recruitment, RecruitmentPenalty

_INITIAL_AGES = {
    "own_mean": "vary about a mean of their own",
    "shared_mean": "vary about the same mean as recruitment",
    "flat": "vary about a single value for all ages",
    "equilibrium": "are in equilibrium",
    "free": "are each estimated, with no penalty",
}
_CENTERS = {"mean": "its mean", "curve": "the curve below"}
_CORRECTIONS = {True: " They are corrected for bias.", False: " They have no bias correction."}
_CURVES = {
    "beverton_holt": r"\hat{R} = \frac{4 h R_0 S}{B_0 (1 - h) + S (5h - 1)}",
    "ricker": r"\hat{R} = \frac{R_0 S}{B_0} \exp\left[1.25 \ln(5h) \left(1 - S/B_0\right)\right]",
}


def in_brief(settings: Recruitment) -> str:
    centers = {each.about for each in settings.every_penalty}
    about = " and ".join(words for center, words in _CENTERS.items() if center in centers)
    words = f"Recruitment varies lognormally about {about}"
    if len(sigmas := {_sigma(settings, each) for each in settings.every_penalty}) == 1:
        words += f", with a standard deviation that is {sigmas.pop()}"
    if count := settings.fixed_years:
        words += (
            "; it is set to the mean in the "
            f"{f'last {count} years' if count > 1 else 'terminal year'}"
        )
    return f"{words}."


def first_year(settings: AgeStructured) -> str:
    """As they follow "The first year's age classes"."""
    own = settings.initial_ages
    if years := own.run_in_years(settings.ages):
        return (
            f"come from a burn-in of {years} years, which starts from the unfished equilibrium "
            "and has estimated recruitment"
        )
    words = _INITIAL_AGES[own.form] + (", separately for each sex" if own.by_sex else "")
    if own.sigma:
        size = own.sd_words if own.spread.is_estimated else f"of {own.spread.value:.4g}"
        words += f", with a standard deviation {size}"
    if sd := own.sex_difference_sd:
        words += f", and the differences between the sexes have a standard deviation of {sd:.3g}"
    return words


def in_detail(settings: Recruitment, last_year: int) -> Iterator[Paragraph]:
    if curve := settings.curve:
        yield said(
            "A {} stock-recruit curve is fitted within the model. Its steepness $h$ is {}. For "
            "spawning biomass $S$, and the unfished recruitment $R_0$ and spawning biomass $B_0$, "
            "the expected recruitment is",
            curve.words,
            curve.steepness.words,
            tex=_CURVES[curve.form],
        )
        if curve.sd_from_mean:
            yield said(
                "A penalty with a standard deviation of {} ties the log of $R_0$ to the mean of "
                "log recruitment.",
                f"{curve.sd_from_mean:g}",
            )
    if settings.penalties:
        items = tuple(_penalty(settings, each, last_year) for each in settings.penalties)
        yield Paragraph("These deviations of log recruitment are penalized:", items=items)
    if settings.bias_ramp:
        yield said(
            "The bias correction of recruitment follows the ramp of Methot and Taylor (2011). The "
            "proportion $b$ of the full correction rises from zero in {} to one in {}, and falls "
            "from one in {} to zero in {}. For a deviation $d$ with a standard deviation "
            r"$\sigma$, about a mean $\bar R$,",
            *(year_of(each, last_year) for each in settings.bias_ramp),
            tex=r"R_t = \bar{R} \exp\left(d_t - b_t \sigma^2/2\right)",
        )


def _penalty(settings: Recruitment, penalty: RecruitmentPenalty, last_year: int) -> Paragraph:
    years = "all years"
    if penalty.years:
        ends = (min(year_of(each, last_year), last_year) for each in penalty.years)
        years = " to ".join(map(str, dict.fromkeys(ends)))
    return said(
        "Deviations from the {}, in {}, with a standard deviation that is {}{}.{}",
        penalty.about,
        years,
        _sigma(settings, penalty),
        f" and a weight of {penalty.weight:.4g}" if penalty.weight != 1 else "",
        "" if penalty.bias_correction is None else _CORRECTIONS[penalty.bias_correction],
    )


def _sigma(settings: Recruitment, penalty: RecruitmentPenalty) -> str:
    sigma = penalty.sigma or settings.sigma
    return sigma.words if isinstance(sigma, Estimable) else f"fixed at {sigma:.4g}"
