"""The penalties on recruitment's deviations from the mean exp(μ) or from a curve."""

from collections.abc import Iterator

import casadi

from assess.core.arrays import Floats, Symbolic
from assess.estimators.age_structured import processes, recruitment
from assess.estimators.age_structured.data import AgeData
from assess.estimators.age_structured.symbols import Symbols

COMPONENTS = {"mean": "recruitment_deviations", "curve": "stock_recruit"}


def lognormal(
    deviations: Symbolic, log_sigma: Symbolic, is_corrected: bool, ramp: Floats | None
) -> Symbolic:
    """Σ [(deviation + b σ²/2)² / 2σ² + ln σ], where b is 1 under a bias correction and else 0.

    On a ramp, b is that year's, and the last term is b ln σ.
    """
    variance, count = casadi.exp(2 * log_sigma), deviations.numel()
    if ramp is not None:
        deviations, count = deviations + ramp * variance / 2, ramp.sum()
    elif is_corrected:
        deviations = deviations + variance / 2
    return casadi.sumsqr(deviations) / (2 * variance) + count * log_sigma


def penalties(
    data: AgeData, symbols: Symbols, about: dict[str, Symbolic]
) -> Iterator[tuple[str, Symbolic]]:
    """Each with its component of the likelihood. `about` has the deviations."""
    settings = data.settings.recruitment
    if settings.integrate:
        (only,) = settings.every_penalty
        normal = processes.distribution(recruitment.NAME, settings, symbols)
        deviations = about[only.about][recruitment.free_years(data) :]
        yield (
            COMPONENTS[only.about],
            processes.density(deviations, normal, settings, settings.bias_correction),
        )
    for each in [] if settings.integrate else settings.every_penalty:
        if len(own := recruitment.penalized_years(data, each)):
            nll = lognormal(
                about[each.about][own.tolist()],
                recruitment.log_sigma(symbols, each.sigma),
                settings.corrects(each),
                recruitment.ramp(data, data.recruit_years[own]),
            )
            yield COMPONENTS[each.about], settings.weight * each.weight * nll
    if sd := settings.curve and settings.curve.sd_from_mean:
        gap = symbols.working("unfished_recruitment") - recruitment.log_center(data, symbols)
        yield COMPONENTS["curve"], gap**2 / (2 * sd**2)
    if count := data.settings.as_published.extra_log_sigma:
        yield COMPONENTS["mean"], count * recruitment.log_sigma(symbols, None)


def penalty_weights(data: AgeData) -> dict[str, float]:
    settings = data.settings.recruitment
    weights = {"recruitment": settings.weight}
    for each in settings.every_penalty:
        if (settings.penalties or settings.curve) and not settings.integrate:
            years = " to ".join(map(str, each.years or ["all years"]))
            name = f"recruitment about the {each.about}, {years}"
            weights[name] = weights.get(name, 0) + each.weight / (each.sigma or 1) ** 2
    if sd := settings.curve and settings.curve.sd_from_mean:
        weights["unfished recruitment"] = sd**-2
    if (ramp := recruitment.ramp(data, data.recruit_years)) is not None:
        weights["the bias correction"] = float(ramp.sum())
    if count := data.settings.as_published.extra_log_sigma:
        weights["the log of sigma"] = count
    return weights
