"""The executive summary: what changed, and what is recommended."""

from collections.abc import Iterator

from assess.core.rows import Row
from assess.core.words import joined, years_in_words
from assess.report import nodes
from assess.report.changes import changed_cells, keys_of
from assess.report.chapter.parts.context import Context, cite
from assess.report.last_run import LastRun, last_run
from assess.report.method_changes import method_changes
from assess.report.nodes import Node, say
from assess.report.numbers import Style
from assess.report.sentences import opening
from assess.report.tables.catch_notes import as_of_notes, assumed_catch_notes, catch_notes
from assess.report.tables.data import data_sets
from assess.results.results import Results

# What a reader calls the settings that hold each word. The first that a key holds is taken.
_SUBJECTS = {
    "ofl_areas": "the areas of the OFL",
    "apportionment": "apportionment",
    "as_published": "the slips that are kept from another program",
    "estimator.msy": "the basis of MSY",
    "estimator.projection": "the years that projections average",
    "estimator.sexes": "the number of sexes",
    ".integrate": "integrating deviations out",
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
    "zeros": "surveys of zero",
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


def summary(context: Context) -> list[Node]:
    return [say("{}", opening(context.results))]


def catches(context: Context) -> list[Node]:
    results = context.results
    said = []
    if (last := results.estimates.find("catch", year=results.year - 1)) is not None:
        said.append(f"The catch of {results.year - 1} was {Style.of(results).amount(last)}.")
    assumed = assumed_catch_notes(results)  # which give the full year's catch too
    said += (as_of_notes(results) + assumed) if assumed else catch_notes(results)
    blocks = [say("{}", " ".join(said))] if said else []
    if cited := cite(context.of("catches")):
        blocks.append(say("The projection behind the summary is in {}.", cited))
    return blocks


def update(context: Context) -> list[Node]:
    year = context.results.fit.year
    kept = f"The assessment of {year}" if year else "The last assessment"
    return [
        say("No model was fitted this year. {} stands, with the catch brought up to date.", kept)
    ]


def changes(context: Context) -> list[Node]:
    """Nothing is said without a run to compare with."""
    last = last_run(context.results)
    if last is None:
        return []
    blocks = []
    for subject, changes_in in (("data", _in_data), ("methods", _in_methods)):
        if items := [nodes.text(each) for each in changes_in(context.results, last)]:
            blocks += [say("Changes in {} since the {} assessment:", subject, last.year)]
            blocks += nodes.bullets(items)
        else:
            blocks += [say("The {} are those of the {} assessment.", subject, last.year)]
    settings = context.results.settings
    if settings.estimator and settings.estimator.is_given and not settings.update_of:
        blocks.append(
            say("Another program fitted the model, and its own settings are not compared.")
        )
    return blocks


def _in_data(results: Results, last: LastRun) -> Iterator[str]:
    named = {each.key: each for each in data_sets(results)}
    for key, data in named.items():
        added = last.new_years(key, data.years)
        revised, removed = set[int](), set[int]()
        if key in last.data and key in results.data:
            for year in (row["year"] for row in _changed_rows(key, results, last)):
                (revised if year in data.years else removed).add(year)
        elif key in results.data:
            added = data.years
        verbs = {"added": added, "revised": revised - set(added), "removed": removed}
        if done := [f"{years_in_words(years)} {verb}" for verb, years in verbs.items() if years]:
            yield f"{data.source}, {data.kind.lower()}: {'; '.join(done)}."
    for key, rows in results.data.items():
        is_comparable = rows and "year" not in rows[0] and key in last.data
        if is_comparable and _changed_rows(key, results, last):
            yield f"The table of {key.replace('_', ' ')} was revised."
    for key in last.data:
        if key not in results.data and not results.settings.update_of:
            yield f"The table of {key.replace('_', ' ')} is no longer used."


def _changed_rows(key: str, results: Results, last: LastRun) -> list[Row]:
    """A figure that is only in another unit, of weight or of fish, has not changed."""
    old, new, keys = last.data[key], results.data[key], keys_of(key, results)
    factors = {last.factor(quantity) or 1.0 for quantity in ("biomass", "recruitment")}
    found = [
        {(cell.name, cell.column): cell for cell in changed_cells(old, new, keys, factor)}
        for factor in factors
    ]
    return [cell.now or cell.was for place, cell in found[0].items() if place in found[-1]]


def _in_methods(results: Results, last: LastRun) -> Iterator[str]:
    titles = [results.facts.get("estimator_title"), results.facts.get("harvest_title")]
    blocks = ["members", "apportionment"]
    for block, was, now in zip(("estimator", "harvest"), last.titles, titles, strict=True):
        is_same_kind = type(getattr(last.settings, block)) is type(getattr(results.settings, block))
        if is_same_kind or not (was and now):
            blocks.append(block)
        else:
            yield f"{now} takes the place of {was}."
    subjects: dict[str, list[str]] = {}
    for block in blocks:
        for keys, old, new in method_changes(block, last, results):
            subject = next(words for word, words in _SUBJECTS.items() if word in ".".join(keys))
            moves = subjects.setdefault(subject, [])
            if (was := _in_words(old)) and (now := _in_words(new)):
                moves.append(f"from {was} to {now}")
    for subject, moves in subjects.items():
        detail = f", {joined(dict.fromkeys(moves))}" if moves else ""
        yield f"The settings for {subject} changed{detail}."


def _in_words(setting: object) -> str:
    """Nothing for a setting that is unset, or is more than a few values."""
    if isinstance(setting, bool):
        return "on" if setting else "off"
    if isinstance(setting, int | float):
        return f"{setting:g}"
    if isinstance(setting, list | tuple) and len(setting) <= 4 and all(map(_in_words, setting)):
        return f"({', '.join(map(_in_words, setting))})"
    return setting.replace("_", " ") if isinstance(setting, str) else ""
