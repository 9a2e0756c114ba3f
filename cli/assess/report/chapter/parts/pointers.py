"""The parts that lead a reader to tables and figures. A sentence with none is left out."""

from assess.report import nodes
from assess.report.chapter.exhibits import matching
from assess.report.chapter.parts.context import Context
from assess.report.nodes import Node

_CATCH = ("The history of the catch is in {}.", "tbl-catch fig-catch")
_RATES = ("Catch as a share of biomass is in {}.", "tbl-exploitation-rates fig-exploitation-rate")
_SURVEYS = (
    "Survey biomass, with its coefficient of variation (CV), is in {}.",
    "tbl-survey-biomass* tbl-survey-by-* fig-subarea-survey",
)
# By part: each sentence, and the patterns of the names that it cites.
POINTERS = {
    "fishery": [
        _CATCH,
        ("The catch is broken down in {}.", "tbl-catch-by-* tbl-subarea-catch-by-*"),
        ("Each area's catch stands beside its limits in {}.", "tbl-catch-and-area-limits*"),
        ("Retained and discarded catch are in {}.", "tbl-discards*"),
        ("Each species' catch is set against limits of its own in {}.", "fig-species-limits"),
    ],
    "data": [
        _SURVEYS,
        ("The hauls and fish that were sampled are counted in {}.", "tbl-sampling*"),
        ("The compositions that the model fits are drawn in {}.", "fig-*-observed"),
        ("Length frequencies, which are not fitted, are in {}.", "fig-*length-frequencies*"),
    ],
    "results": [
        ("The likelihood is given by component in {}.", "tbl-fit-statistics"),
        ("The parameters, with their uncertainty, are in {}.", "tbl-parameters"),
        ("The schedules at age are in {}.", "tbl-life-history* fig-selectivity"),
        ("The fit to the compositions is in {}.", "fig-*-age-fit fig-*-length-fit"),
        ("It is pooled over years in {}.", "fig-pooled-compositions"),
        (
            "Pearson and one-step-ahead residuals are in {}.",
            "fig-*-age-residuals fig-*-length-residuals fig-osa-residuals",
        ),
        ("The fit to the indices is in {}.", "fig-*-fit fig-survey-total"),
    ],
    "time-series": [
        ("The estimates through time are in {}.", "tbl-population*"),
        ("Biomass is in {}.", "tbl-mean-biomass tbl-biomass* fig-biomass fig-spawning-biomass"),
        ("Recruitment is drawn in {}.", "fig-recruitment"),
        ("Fishing mortality is drawn in {}.", "fig-fishing-mortality fig-phase-plane"),
        ("Surplus production is drawn in {}.", "fig-surplus-production"),
        ("Numbers at age are in {}.", "tbl-numbers-by-age*"),
        ("Earlier assessments stand beside this one in {}.", "fig-earlier-*biomass*"),
        _RATES,
    ],
    "trends": [
        ("Catch as a share of biomass is drawn in {}.", "fig-exploitation-rate"),
        ("The trend in the surveys is drawn in {}.", "fig-*-trend"),
    ],
    "distribution": [
        ("The factors of the OFL are in {}.", "tbl-ofl-factors"),
        ("Its distribution is in {}.", "tbl-ofl-distribution fig-ofl-distribution*"),
    ],
    "removals": [("Removals outside the official catch are in {}.", "tbl-other-removals*")],
}


def pointers(part: str, context: Context) -> list[Node]:
    """No exhibit is cited twice in one part."""
    left = Context(context.results, [], dict(context.exhibits), context.in_text)
    if "tbl-population" in left.exhibits:  # which holds the biomass too
        left.exhibits.pop("tbl-biomass", None)
    if "tbl-mean-biomass" in left.exhibits:
        for name in matching(left.exhibits, "tbl-biomass*"):
            del left.exhibits[name]
    for name in matching(left.exhibits, "fig-compare-*"):  # which the evaluation cites
        del left.exhibits[name]
    words: list[Node] = []
    for sentence, patterns in POINTERS[part]:
        if cited := left.cite(patterns):
            words += nodes.phrase(f" {sentence}" if words else sentence, cited)
        for each in nodes.every(cited, "Reference"):
            del left.exhibits[each["c"]]
    return [nodes.paragraph(words)] if words else []
