"""The summary's opening sentences, written from the results."""

from assess.core.results import Results
from assess.report.numbers import Style, change
from assess.report.tables.evaluations import TITLES
from assess.report.tables.summary import as_published, tier_text


def subtitle(results: Results) -> str:
    kind = "update" if results.config["update_of"] else "assessment"
    methods = [results.facts.get(f"{block}_title") for block in ("estimator", "harvest")]
    methods = methods if results.kind == "run" else [TITLES[results.kind]]
    model = results.model and f"alternative '{results.model}'"
    return ", ".join(filter(None, (f"{results.year} {kind}", *methods, model)))


def opening(results: Results) -> str:
    if results.kind != "run":
        return str(results.facts["verdict"])
    style, year = Style.of(results), results.year + 1
    limits = {
        name.upper(): value
        for name in ("abc", "ofl")
        if (value := results.estimates.find(name, year=year)) is not None
    }
    if not limits:
        biomass = results.estimates.find("biomass", year=results.year)
        amount = f"{style.weight(biomass)} {style.unit()}"
        return "" if biomass is None else f"The estimated biomass in {results.year} is {amount}."
    amounts = " and ".join(f"{style.weight(value)} {style.unit()}" for value in limits.values())
    verb = "are" if len(limits) > 1 else "is"
    sentences = [f"The recommended {year} {' and '.join(limits)} {verb} {amounts}."]
    changes = []
    for name, value in limits.items():
        if shift := change(value, as_published(results, name.lower(), results.year)):
            size = str(shift).lstrip("+-")
            direction = "up" if shift.value > 0 else "down"
            changes.append(f"the {name} is " + ("level" if size == "0%" else f"{direction} {size}"))
    if changes:
        sentences.append(f"Compared with {results.year}, {' and '.join(changes)}.")
    if tier := tier_text(results, year=year):
        sentences.append(f"The stock is in Tier {tier}.")
    has_status = tier or results.estimates.select("overfishing")
    return " ".join(sentences + (_status(results) if has_status else []))


def _status(results: Results) -> list[str]:
    find, year = results.estimates.find, results.year
    overfishing = find("overfishing", year=year - 1)
    sentences = [
        f"Overfishing in {year - 1} is unknown, for want of that year's full catch or its OFL."
        if overfishing is None
        else f"Overfishing {'occurred' if overfishing else 'did not occur'} in {year - 1}."
    ]
    overfished, approaching = (find(q, year=year) for q in ("overfished", "approaching_overfished"))
    if overfished is not None and approaching is not None:
        sentences.append(
            f"The stock is {'' if overfished else 'not '}overfished, and is "
            f"{'' if approaching else 'not '}approaching an overfished condition."
        )
    return sentences
