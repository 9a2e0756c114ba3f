"""The words for process error in the numbers, and for what is integrated out."""

from collections.abc import Iterator

from assess.core.process import Process
from assess.core.words import Paragraph, said
from assess.estimators.age_structured.curves.walk import CurveWalk
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.estimators.age_structured.settings.named import Named
from assess.estimators.settings import Circumstances
from assess.results.quantities import quantity_of

_SUBJECTS = {
    "recruitment": "recruitment",
    "initial_ages": "the initial numbers-at-age",
    "numbers": "the numbers at older ages",
    "fishing_mortality": "fishing mortality",
    "selectivity": "the parameters of selectivity",
}
_INFORMATION = {
    "observed": r"$H$ is the Hessian of $\ell$ in $u$.",
    "expected": r"$H$ is the expected information about $u$, in place of the Hessian of $\ell$.",
}


def process_error(settings: AgeStructured, run: Circumstances) -> Iterator[Paragraph]:
    if (numbers := settings.numbers) is None:
        return
    yield said(
        "At each age after recruitment, the numbers have lognormal process errors $e$, with a "
        "standard deviation {}. They {}.",
        numbers.sd_words,
        "are corrected for bias" if numbers.bias_correction else "have no bias correction",
        tex=r"N_{t+1,a+1} = N_{t,a} \exp\left(e_{t+1,a+1} - Z_{t,a}\right)",
    )
    if run.is_projected:
        yield said(
            "Reference points and projections do not include process error, so they use the {} "
            "survival.",
            "mean" if numbers.bias_correction else "median",
        )


def integration(settings: AgeStructured, run: Circumstances) -> Iterator[Paragraph]:
    if not (effects := settings.random_effects()):
        return
    items = tuple(_item(name, each) for name, each in effects.items())
    yield Paragraph("These deviations are random effects $u$:", items=items)
    yield said(
        r"They are integrated out by the Laplace approximation. With $\ell$ the sum of all terms, "
        r"and $\hat{{u}}$ the effects that minimize it, the other parameters $\phi$ minimize",
        tex=r"L(\phi) = \ell(\phi, \hat{u}) + \frac{1}{2} \ln \det H",
    )
    is_linked = settings.recruitment.correlation or settings.recruitment.random_walk
    yield said(
        f"where {_INFORMATION[settings.information]} The estimates use the random effects at that "
        "minimum, and their standard errors include the uncertainty of those effects.{}",
        " Projections draw each year's recruitment independently."
        if is_linked and run.is_projected
        else "",
    )


def _item(name: Named, settings: Process) -> Paragraph:
    parameter, _, kind = name.quantity.rpartition("_")
    subject = _SUBJECTS.get(name.quantity) or quantity_of(parameter).words
    subject += f" ({name.source.replace('_', ' ')})" if name.source else ""
    is_walk = kind == "walk" or isinstance(settings, CurveWalk) or settings.is_walk
    has_own_sd = getattr(settings, settings.sd_key) is not None
    whose = "steps have" if is_walk else "innovations have" if settings.correlations else ""
    return said(
        "The deviations of {} are {}. {} {}.",
        subject,
        "a random walk" if is_walk else settings.correlation_words,
        f"Their {whose}" if whose else "They have",
        f"a standard deviation {settings.sd_words}"
        if has_own_sd
        else "recruitment's standard deviation",
    )
