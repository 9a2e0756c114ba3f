"""What changed since the last accepted run, in a reader's words."""

import re
from collections.abc import Iterator

from assess.core.words import capitalized, years_in_words
from assess.report.data_sets import data_sets
from assess.report.last_run import LastRun
from assess.report.method_changes import method_changes
from assess.report.revisions import changed_rows, size_of_revision
from assess.report.words import source_label
from assess.results.estimates import LAST_ASSESSMENT
from assess.results.results import Results

# What a reader calls the settings that hold each word. The first that a key holds is taken.
_SUBJECTS = {
    "ofl_areas": "the areas of the OFL",
    "apportionment": "apportionment",
    "as_published": "the calculations that follow the published assessment",
    "estimator.msy": "the basis of MSY",
    "estimator.projection": "the years that projections average",
    "estimator.sexes": "the number of sexes",
    ".integrate": "the integration of random effects",
    "estimator.information": "the information in Laplace's approximation",
    "estimator.numbers": "process error",
    "f_deviations": "the deviations in fishing mortality",
    "total_biomass": "the weights at age in the total biomass",
    "catch_cv": "the weights of the data",
    "selectivity": "selectivity",
    "natural_mortality": "natural mortality",
    "weighted_mortality": "natural mortality",
    "catchability": "catchability",
    "process_error": "process error",
    "extra_cv": "extra observation error",
    "likelihood": "the likelihood of the compositions",
    "theta": "the weights of the data",
    "initial_f": "the fishing before the first year",
    "zeros": "the treatment of zeros in the survey",
    "maturity": "maturity",
    "growth": "growth",
    "weight_at_age": "weight at age",
    "ageing_error": "aging error",
    "recruitment": "recruitment",
    "reweighting": "the weights of the data",
    "weighting": "the weights of the surveys",
    "weight": "the weights of the data",
    "recent_surveys": "the number of surveys that are averaged",
    "start_year": "the first year",
    "initial_ages": "the ages in the first year",
    "spawning_month": "the month of spawning",
    "estimator.ages": "the range of ages",
    "pool": "the strata",
    "p_star": "the risk of overfishing (P*)",
    "statistic": "the statistic of the catch",
    "simulations": "the number of simulations",
    "numbering": "the numbering of the scenarios",
    "summary_from": "the scenario of the summary",
    "limits_from": "the recruitment behind the limits",
    "approaching_in": "the years ahead at which the status is judged",
    "sea_lion_prey": "the Steller sea lion rule",
    "harvest.years": "the years of the harvest rule",
    "recommended_abc": "the reduction from the maximum ABC",
    "indices": "the indices",
    "surveys": "the surveys",
    "members": "the members of the complex",
    "harvest": "the harvest rule",
    "estimator": "the model's structure",
}


def changes_in_data(results: Results, last: LastRun) -> Iterator[str]:
    for data in data_sets(results):
        key = data.key
        added = last.new_years(key, data.years)
        revised, removed = set[int](), set[int]()
        if key in last.data and key in results.data:
            for year in (row["year"] for row in changed_rows(key, results, last)):
                (revised if year in data.years else removed).add(year)
        elif key in results.data:
            added = data.years
        revised -= set(added)
        size = size_of_revision(key, revised, results, last) if revised else ""
        verbs = {"added": added, f"revised{size}": revised, "removed": removed}
        if done := [f"{years_in_words(years)} {verb}" for verb, years in verbs.items() if years]:
            yield f"{data.title}: {'; '.join(done)}."
    for key, rows in results.data.items():
        is_comparable = rows and "year" not in rows[0] and key in last.data
        if is_comparable and changed_rows(key, results, last):
            size = size_of_revision(key, None, results, last)
            yield f"The table of {key.replace('_', ' ')} was revised{size}."
    for key in last.data:
        is_data = key != LAST_ASSESSMENT and not key.endswith(("_export", "_sample_sizes"))
        if is_data and key not in results.data and not results.settings.update_of:
            yield f"The table of {key.replace('_', ' ')} is no longer used."


def subject_of(dotted_key: str) -> str:
    known = (words for word, words in _SUBJECTS.items() if word in dotted_key)
    return next(known, dotted_key.replace("_", " "))


def changes_in_methods(results: Results, last: LastRun) -> Iterator[str]:
    titles = [results.facts.get("estimator_title"), results.facts.get("harvest_title")]
    blocks = ["members", "apportionment"]
    for block, was, now in zip(("estimator", "harvest"), last.titles, titles, strict=True):
        is_same_kind = type(getattr(last.settings, block)) is type(getattr(results.settings, block))
        if is_same_kind or not (was and now):
            blocks.append(block)
        else:
            yield f"{now} replaces {was}."
    subjects: dict[str, list[tuple[str, str]]] = {}
    for block in blocks:
        for keys, old, new in method_changes(block, last, results):
            subject, name = subject_of(".".join(keys)), _setting_name(keys)
            subjects.setdefault(subject, []).append((name, _move(old, new)))
    for subject, changes in subjects.items():
        yield _change_in_words(subject, list(dict.fromkeys(changes)))


def _move(old: object, new: object) -> str:
    was, now = setting_in_words(old), setting_in_words(new)
    if isinstance(new, bool):
        return f"turned {now}"
    if not now or (not was and isinstance(new, list | tuple)):
        return ""
    return f"from {was} to {now}" if was else f"set to {now}"


def _setting_name(keys: tuple[str, ...]) -> str:
    """What its keys add to its subject, such as "prior CV". Nothing if they add nothing."""
    word = next((word for word in _SUBJECTS if word in ".".join(keys)), keys[-1]).split(".")[-1]
    at = next(i for i, key in enumerate(keys) if word in key)
    own = [key for key in keys[at:] if key not in (word, "value", "method", "rule")]
    return re.sub(
        r"\b(cv|sd|spr|abc|ofl|msy)\b", lambda m: m[0].upper(), source_label(" ".join(own))
    )


def _change_in_words(subject: str, changes: list[tuple[str, str]]) -> str:
    (name, move), *others = changes
    if move.startswith("from") and not (name or others):
        return f"{capitalized(subject)} changed {move}."
    details = "; ".join(filter(None, (f"{name} {move}".strip() for name, move in changes)))
    return f"A change was made to {subject}{f' ({details})' if details else ''}."


def setting_in_words(setting: object) -> str:
    """Nothing for a setting that is unset, or is more than a few values."""
    if isinstance(setting, bool):
        return "on" if setting else "off"
    if isinstance(setting, int | float):
        return f"{setting:g}"
    if (
        isinstance(setting, list | tuple)
        and len(setting) <= 4
        and all(map(setting_in_words, setting))
    ):
        return f"({', '.join(map(setting_in_words, setting))})"
    return setting.replace("_", " ") if isinstance(setting, str) else ""
