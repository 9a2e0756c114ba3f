"""The summary's opening sentences, written from the results."""

from assess.core.words import joined
from assess.report.last_year import LastYear
from assess.report.numbers import Style, change
from assess.report.printed import as_published, tier_text
from assess.report.reasons import rules_reasons
from assess.report.words import TITLES
from assess.results.results import Results


def subtitle(results: Results) -> str:
    if results.kind == "growth":  # which is of no one assessment
        return TITLES[results.kind]
    is_off_year = results.settings.update_of or results.settings.report.catch_report
    kind = "update" if is_off_year else "assessment"
    methods = [results.facts.get("estimator_title"), results.facts.get("harvest_title")]
    if results.kind != "run":
        methods = [TITLES[results.kind]]
    model = results.model and f"alternative '{results.model}'"
    return ", ".join(filter(None, (f"{results.year} {kind}", *methods, model)))


def opening(results: Results) -> str:
    if results.kind != "run":
        return results.facts["verdict"]
    return " ".join(opening_sentences(results))


def opening_sentences(results: Results) -> list[str]:
    style, year = Style.of(results), results.year + 1
    limits = {
        name: value
        for name in ("acl", "abc", "ofl")
        if (value := results.estimates.find(name, year=year)) is not None
    }
    if not limits:
        biomass = results.estimates.find("biomass", year=results.year)
        amount = style.amount(biomass)
        said = f"The estimated biomass in {results.year} is {amount}."
        return [] if biomass is None else [said]
    names = joined([name.upper() for name in limits])
    amounts = joined(map(style.amount, limits.values()))
    verb = "are" if len(limits) > 1 else "is"
    sentences = [f"The recommended {year} {names} {verb} {amounts}.", *rules_reasons(results)]
    last = LastYear.of(results)
    if changes := _changes(last, limits):
        departures = last.departure_sentences()
        basis = f"what was recommended for {results.year}" if departures else results.year
        sentences += [f"Compared with {basis}, {joined(changes)}.", *departures]
    if tier := tier_text(results, year=year):
        sentences.append(f"The stock is in Tier {tier}.")
    is_judged = any(map(results.estimates.select, ("overfishing", "overfished")))
    if tier or is_judged or "unknown_status" in results.facts:
        sentences += status_sentences(results)
    return sentences


def _changes(last: LastYear, limits: dict[str, float]) -> list[str]:
    changes = []
    for name, value in limits.items():
        if shift := change(value, last.figure(name, last.results.year)):
            size = str(shift).lstrip("+-")
            direction = "up" if shift.value > 0 else "down"
            movement = "about the same" if size == "0%" else f"{direction} {size}"
            changes.append(f"the {name.upper()} is {movement}")
    return changes


def status_sentences(results: Results) -> list[str]:
    find, year = results.estimates.find, results.year
    overfishing = find("overfishing", year=year - 1)
    if overfishing is not None:
        finding = f"Overfishing {'occurred' if overfishing else 'did not occur'} in {year - 1}."
    elif reason := results.facts.get("unknown_status"):
        finding = f"Overfishing in {year - 1} is unknown: {reason}."
    else:
        known = {
            "catch": find("catch", year=year - 1),
            "OFL": as_published(results, "ofl", year - 1),
        }
        lacking = [name for name, value in known.items() if value is None] or ["full catch"]
        reason = f"that year's {joined(lacking)} {'were' if lacking[1:] else 'was'} not supplied"
        finding = f"Overfishing in {year - 1} is unknown, because {reason}."
    sentences = [finding]
    for row in results.estimates.select("overfished", source="", year=year):
        approaching = find("approaching_overfished", species=row.species, year=year)
        sentences.append(
            f"{row.species or 'The stock'} is {'' if row.estimate else 'not '}overfished, and is "
            f"{'' if approaching else 'not '}approaching an overfished condition."
        )
    return sentences
