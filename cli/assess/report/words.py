"""What readers see in place of the names in configs and results."""

import re

from assess.core.words import capitalized, index_name
from assess.results.quantities import QUANTITIES, quantity_of
from assess.results.results import Results

_COMPONENTS = {
    "f_deviations": "Deviations in fishing mortality",
    "recruitment_deviations": "Deviations in recruitment",
    "initial_ages": "Ages in the first year",
    "stock_recruit": "Stock-recruit curve",
    "f_level": "Level of fishing mortality",
    "process_error": "Process error in numbers",
    "integration": "Integration of the random effects",
    # Of Stock Synthesis.
    "equil_catch": "Equilibrium catch",
    "length_comp": "Length compositions",
    "age_comp": "Age compositions",
    "sizefreq": "Size frequencies",
    "mean_body_wt": "Mean body weight",
    "initeq_regime": "Initial regime",
    "parm_priors": "Priors",
    "parm_softbounds": "Soft bounds",
    "parm_devs": "Deviations in parameters",
    "crash_pen": "Crash penalty",
    "f_ballpark": "Ballpark fishing mortality",
}
_OF_PARAMETERS = [name for name in QUANTITIES if "_" in name] + ["catchability", "recruitment"]
_KNOWN = "|".join(sorted(_OF_PARAMETERS, key=len, reverse=True))
_IDENTIFIER = re.compile(rf"(?<![\w.])(?:(prior)[_ ])?({_KNOWN})(?:\[([^]]*)\]|(?!\w))")
SIZE_AXIS = "Size"
TITLES = {
    "compare": "Comparison of models",
    "bridge": "Bridge from the accepted run",
    "retro": "Retrospective analysis",
    "profile": "Likelihood profile",
    "jitter": "Jitter analysis",
    "mcmc": "MCMC",
    "simulate": "Simulation test",
    "growth": "Growth and aging error",
}


def plain_words(text: str) -> str:
    """With any parameter's identifier in words, as `natural_mortality` or `catchability[a]`."""

    def words(found: re.Match[str]) -> str:
        name = quantity_of(found[2]).words
        owner = f" ({found[3].replace('_', ' ')})" if found[3] else ""
        return f"{'prior on ' if found[1] else ''}{name}{owner}"

    return _IDENTIFIER.sub(words, text)


def slug(name: str) -> str:
    """As a chapter cites it."""
    return re.sub(r"[\W_]+", "-", name.lower()).strip("-")


def source_label(source: str) -> str:
    return source.replace("_", " ")


def component_label(source: str) -> str:
    """A data set or a penalty of the likelihood."""
    if source in _COMPONENTS:
        return _COMPONENTS[source]
    if own := re.fullmatch(r"(.+)_(f_deviations|f_level)", source):
        return f"{_COMPONENTS[own[2]]} ({source_label(own[1])})"
    label = re.sub(r"_age_at_length$", " ages at length", plain_words(source))
    label = re.sub(r"_(age|length|size)$", r" \1 compositions", label)
    return capitalized(label.replace("_", " "))


def index_title(results: Results, source: str) -> str:
    stated = results.settings.report.indices.get(source)
    return stated.title if stated else index_name(source)


def index_unit(results: Results, source: str) -> str | None:
    stated = results.settings.report.indices.get(source)
    return stated.unit if stated else None


def is_in_biomass(results: Results, source: str) -> bool:
    """Whether an index is in the stock's own unit of biomass."""
    estimator = results.settings.estimator
    is_biomass = estimator.measures_biomass(source) if estimator else source == "survey"
    return is_biomass and not index_unit(results, source)


def length_axis(results: Results) -> str:
    unit = results.settings.report.length_unit
    return f"Length ({unit})" if unit else "Length"
