"""A likelihood profile from finished runs."""

import math

from assess.config.load import Config
from assess.core.errors import InputError, listed, suggest
from assess.core.notices import Notice, about
from assess.core.words import joined
from assess.estimators.fitting.parameters import Parameter
from assess.estimators.stock_synthesis.labels import in_words, subject_of
from assess.estimators.stock_synthesis.lineage import Setting
from assess.evaluation.finished.runs import FinishedRun, FinishedRuns, refuse
from assess.evaluation.profile import interval
from assess.evaluation.schedule import Schedule
from assess.results.results import Results

# What a parameter's label starts with, under the short names that `profile` takes.
_SHORT_NAMES = {
    "m": "natm",
    "natural_mortality": "natm",
    "q": "lnq_base",
    "catchability": "lnq_base",
    "r0": "sr_ln(r0)",
    "h": "sr_bh",
    "steepness": "sr_bh",
}


def finished_profile(config: Config, schedule: Schedule, patterns: list[str], name: str) -> Results:
    found = FinishedRuns.of(config, schedule, "profile", patterns)
    own = _find_parameter(found, name)
    found.refuse_other_models(lambda each: each.differences_in_full(found.lineage, own.label))
    points = _points(found, own)
    options = {"parameter": own.label, "values": [value for value, _ in points]}
    results = found.results_with([run for _, run in points], **options, prior_cvs=[], hold=[])
    results.details["refits"], fits = [], {}
    for number, (value, run) in enumerate(points, 1):
        results.details["refits"].append(run.record(scenario := f"point_{number}", value=value))
        if run.fit and run.nll is not None and value is not None:
            results.estimates.extend(found.advised(run, scenario))
            fits[scenario] = run.nll, value
    least, estimate, lead = found.base.nll, own.value, ""
    if _is_on_the_base_scale(found, own):
        results.facts["base_value"] = estimate
    else:
        results.facts["reference"] = min(fits, key=fits.__getitem__)
        least, estimate = fits[results.facts["reference"]]
        lead = f"The best of these runs has {own.label} at {estimate:.4g}."
    # Of several runs at one value, the best comes last and stays.
    changes = {value: nll - least for nll, value in sorted(fits.values(), reverse=True)}
    parameter = Parameter(own.label, estimate, -math.inf, math.inf, log=False, fixed=own.is_fixed)
    results.facts["verdict"] = interval(parameter, estimate, changes, found.resolution, lead)
    kin = (each for each in _varied(found) if subject_of(each.label) == subject_of(own.label))
    if others := [each.label for each in kin if each != own]:
        results.notes.append(f"The runs also fix {listed(others)} at different values.")
    return results


def _varied(found: FinishedRuns) -> list[Setting]:
    """The base's parameters that some run holds at a value of its own."""
    lineages = [run.lineage for run in found.runs if run.lineage]
    every = found.lineage.parameters.values()
    return [setting for setting in every if any(each.holds(setting) for each in lineages)]


def _find_parameter(found: FinishedRuns, name: str) -> Setting:
    """By its label, or else by a short name or a part of the label of one that is varied."""
    varied, wanted = _varied(found), name.casefold()
    part = _SHORT_NAMES.get(wanted, wanted)
    matches = [each for each in varied if each.label.casefold() == wanted]
    matches = matches or [each for each in varied if part in each.label.casefold()]
    if len({subject_of(each.label) for each in matches}) > 1:
        labels = (each.label for each in matches)
        raise InputError(f"'{name}' names several parameters. {suggest('', labels)}")
    if not matches:
        found.require_a_fit(found.runs)
        labels = (each.label for each in varied)
        held = f"They vary {listed(labels)}." if varied else "They vary no parameter."
        names = listed((run.shown for run in found.runs), 4)
        raise InputError(f"--runs: these runs are not a profile over '{name}': {names}. {held}")
    return matches[0]


def _points(found: FinishedRuns, profiled: Setting) -> list[tuple[float | None, FinishedRun]]:
    """Each run with its value, in order. One that failed may show none, and then comes last."""
    points: list[tuple[float | None, FinishedRun]] = []
    for run in found.runs:
        own = run.lineage.parameters.get(in_words(profiled.label)) if run.lineage else None
        points.append((own.value if own and math.isfinite(own.value) else None, run))
    lacking = (run for value, run in points if value is None and run.fit)
    refuse([f"{run.shown}: it has no {profiled.label}. Leave it out of --runs." for run in lacking])
    return sorted(points, key=lambda point: math.inf if point[0] is None else point[0])


def _is_on_the_base_scale(found: FinishedRuns, profiled: Setting) -> bool:
    """Whether the runs' likelihoods compare with the base's. They must with one another's."""
    (first, own), *others = [(r, r.lineage) for r in found.runs if r.fit and r.lineage]
    year, label = found.lineage.last_year, profiled.label
    refuse(
        [
            f"{run.shown}: it differs from {first.shown} in {joined(words)}, so their likelihoods "
            "cannot be compared. Leave one out of --runs."
            for run, theirs in others
            if (words := list(theirs.departures(own, year, label)))
        ]
    )
    departures = list(own.departures(found.lineage, year, label))
    if profiled.is_estimated and profiled.has_prior and not own.counts_every_prior:
        departures.append("the prior on the parameter, which they do not count")
    if departures:
        finding = (
            f"The profile's runs differ from the stock's own in {joined(departures)}. So each "
            "change in likelihood is measured from the best of those runs."
        )
        remedy = "To profile the stock's own model, repeat those runs from its files."
        found.warn(Notice("unlike-runs", about("profile", year), finding, remedy))
    return not departures
