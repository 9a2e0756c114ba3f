"""The tables of the executive summary."""

import math

from assess.core.names import WHOLE
from assess.harvest.tiers_1_and_2.settings import MsyRule
from assess.report.declared import Section, as_is, table
from assess.report.elements import Cell, Label, Markup, Table
from assess.report.last_year import LastYear
from assess.report.methods import fit_notes, limit_notes, status_notes
from assess.report.numbers import Style, change, year_cell
from assess.report.printed import has_tiers, members_with_tiers, printed, tier_text
from assess.report.reasons import authors_reasons
from assess.report.recorded import virgin_spawners
from assess.report.tables.areas import members_table
from assess.report.tables.catch_notes import assumed_catch_notes
from assess.results.estimates import TIER_3
from assess.results.results import Results
from assess.results.traits import Has

_RATES = ("f_ofl", "max_f_abc", "f_abc")
_LIMITS = ("ofl", "max_abc", "abc")
_LAST_AND_THIS = ["", *["Last year, for"] * 2, *["This year, for"] * 2]
_YARDSTICKS: dict[float, tuple[str, ...]] = {  # of spawning biomass, by tier
    1: ("b0", "b_msy"),
    2: ("b0", "b_msy"),
    3: ("b100", "b40", "b35"),
}


@table("summary", Has.TIERS, section=Section.SUMMARY, cited_as="summary_figures", for_readers=as_is)
def _of_stock(results: Results) -> Table | None:
    return executive_summary(results) if has_tiers(results) else None


@table("summary_{species}", Has.SPECIES, cited_as="summary_figures_{species}", for_readers=as_is)
def _of_members(results: Results) -> list[Table]:
    return [executive_summary(results, name) for name in members_with_tiers(results)]


@table("summary", part="summary", section=Section.SUMMARY, for_readers=as_is)
def _without_tiers(results: Results) -> Table | None:
    if not results.facts["members"]:
        return _biomass_only(results)
    return None if has_tiers(results) else members_table(results)


def executive_summary(results: Results, species: str = "") -> Table:
    style, year, find = Style.of(results, species), results.year, results.estimates.find
    last, last_years, years = LastYear.of(results), (year, year + 1), results.advice_years

    def row(quantity: str, label: Label | None = None) -> list[Cell]:
        cells: list[Cell] = [label or style.label(quantity)]
        cells += [style.number(quantity, last.figure(quantity, y, species)) for y in last_years]
        for each in years:  # M and reference points have no year
            of_year = printed(results, quantity, each, species)
            cells.append(of_year or printed(results, quantity, None, species))
        return cells

    tiers = [last.tier(each, species) for each in last_years]
    tiers += [tier_text(results, species=species, year=each) for each in years]
    rows: list[list[Cell]] = [row("natural_mortality"), ["Tier", *tiers]]
    tier = find("tier", species=species, year=year + 1)
    yardsticks = _YARDSTICKS.get(tier or 0)
    if yardsticks and find(yardsticks[-1], species=species) is not None:
        rows += [
            row("biomass", f"Projected total{_ages(results, species)} biomass ({style.unit()})"),
            row("fishable_biomass"),
            [style.label("spawning_biomass")],
            row("spawning_biomass", "  Projected"),
            *(row(name, Markup(f"  {style.name(name)}")) for name in yardsticks),
        ]
        rows = [each for each in rows if len(each) == 1 or any(each[1:]) or each is rows[0]]
    else:
        rows.append(row("biomass"))
    if find("adjusted_biomass", species=species, year=year + 1) is not None:
        rows.append(row("adjusted_biomass"))
    rows += [row(quantity) for quantity in (*_RATES, *_LIMITS)]
    if find("acl", species=species, year=year + 1) is not None:
        rows.append(row("acl"))
    notes = authors_reasons(results, species) + limit_notes(results, species)
    if not species:
        notes += fit_notes(results) + biomass_notes(results) + assumed_catch_notes(results)
    if not species and len(results.facts["members"]) > 1:
        notes.append("A rate or tier that differs among the members is in each member's table.")
    notes += last.departure_notes("recommended", species)
    if last.why_absent:
        notes.append(last.why_absent)
    if tier == 6:
        rows = [each for each in rows if any(cell is not None for cell in each[1:])]
    subject = f"Executive summary for {species}" if species else "Executive summary"
    whence = "from the accepted run" if last.is_from_run else "as published"
    caption = f"{subject}: last year's figures {whence}, and this year's."
    header: list[Label] = ["Quantity", *map(str, (*last_years, *years))]
    return Table(caption, header, rows, _LAST_AND_THIS, notes, of=species)


def _ages(results: Results, species: str) -> str:
    """Nothing where the config gives the biomass, since its ages are then unknown."""
    rule, origin = results.settings.harvest, results.facts.get("origins", {}).get(species)
    age = origin["first_age"] if origin else results.fit.ages.first_age
    return "" if age is None or (isinstance(rule, MsyRule) and rule.biomass) else f" (age {age}+)"


@table("beside_tier3", Has.MSY_RULE, "members", Section.SUMMARY)
def _beside_tier3(results: Results) -> Table | None:
    style, find, years = Style.of(results), results.estimates.find, results.advice_years
    if find("ofl", source=TIER_3, year=years[0]) is None:
        return None
    columns = [(source, year) for source in ("", TIER_3) for year in years]
    rows: list[list[Cell]] = [["Tier", *(tier_text(results, source=s, year=y) for s, y in columns)]]
    for quantity in ("spawning_biomass", "f_ofl", "max_f_abc", "ofl", "max_abc"):
        values = (find(quantity, source=source, year=year) for source, year in columns)
        rows.append([style.label(quantity), *(style.number(quantity, each) for each in values)])
    own = f"Tier {find('tier', year=years[0]):.0f}"
    header: list[Label] = ["Quantity", *(str(year) for _, year in columns)]
    groups = ["", own, own, "Tier 3", "Tier 3"]
    notes = ["The Tier 3 F is an instantaneous rate, and the Tier 3 scenarios determine status."]
    return Table(f"{own} limits compared with Tier 3 limits.", header, rows, groups, notes)


@table("forecast", Has.FORECAST, "members", Section.SUMMARY)
def _behind_the_limits(results: Results) -> Table | None:
    """Of a stock whose limits come from a forecast."""
    style, find, years = Style.of(results), results.estimates.find, results.advice_years
    if has_tiers(results) or not results.facts["members"] or find("b100") is None:
        return None
    rows: list[list[Cell]] = [
        [style.label(quantity), *(printed(results, quantity, year) for year in years)]
        for quantity in ("biomass", "spawning_biomass", "depletion", "sigma")
        if find(quantity, year=years[0]) is not None
    ]
    unit = f"({style.spawning_unit})" if style.spawning_unit else style.unit()
    name, unfished = style.name("spawning_biomass").lower(), find("b100") or 0
    notes = [f"The unfished {name} is {style.number('b100', unfished)} {unit}."]
    if (virgin := virgin_spawners(results)) and not math.isclose(virgin, unfished, rel_tol=1e-5):
        notes = [
            f"Depletion is relative to the virgin {name}, {style.number('b100', virgin)} {unit}, "
            "which differs from the unfished level of the run's reference points."
        ]
    return Table("The model's forecast.", ["Quantity", *map(str, years)], rows, notes=notes)


def biomass_notes(results: Results) -> list[str]:
    members = results.facts["members"]
    known = [name for name in members if results.estimates.series("biomass", species=name)]
    if results.estimates.series("biomass") and len(known) < len(members):
        return [f"Biomass includes only {len(known)} of the {len(members)} members."]
    return []


@table("status", Has.RULE, section=Section.SUMMARY, for_readers=as_is)
def _status_in_tiers(results: Results) -> Table | None:
    return status_table(results) if has_tiers(results) else None


@table("status", Has.RULE, "members", Section.SUMMARY, for_readers=as_is)
def _status_alone(results: Results) -> Table | None:
    """Where no standard summary holds it."""
    is_judged = results.facts["members"] and results.estimates.select("overfishing")
    return status_table(results) if is_judged and not has_tiers(results) else None


def status_table(results: Results, member: str = WHOLE) -> Table:
    """Of the stock and any members that have a status, or of one member."""
    style, year = Style.of(results), results.year
    last, last_years, years = LastYear.of(results), (year - 2, year - 1), (year - 1, year)
    subjects = [("overfishing", WHOLE)]
    for species in dict.fromkeys(row.species for row in results.estimates.select("overfished")):
        subjects += [("overfished", species), ("approaching_overfished", species)]
    rows: list[list[Cell]] = []
    for quantity, species in (each for each in subjects if member in (WHOLE, each[1])):
        found = [last.figure(quantity, each, species) for each in last_years]
        found += [results.estimates.find(quantity, species=species, year=each) for each in years]
        label = f"{style.name(quantity)}: {species}" if species != member else style.label(quantity)
        rows.append([label, *(style.number(quantity, value) for value in found)])
    header: list[Label] = ["Status", *map(str, (*last_years, *years))]
    caption, notes = "Status, as determined last year and this year.", status_notes(results)
    return Table(caption, header, rows, _LAST_AND_THIS, notes)


@table("change", Has.TIERS, section=Section.SUMMARY)
def _change(results: Results) -> Table | None:
    style, year, find = Style.of(results), results.year, results.estimates.find
    last = LastYear.of(results)
    rows: list[list[Cell]] = []
    for quantity in ("biomass", "spawning_biomass", "ofl", "abc"):
        new = find(quantity, year=year + 1)
        earlier = (
            last.figure(quantity, year) or last.specified(quantity, year),
            last.figure(quantity, year + 1),
        )
        if new is not None and any(earlier):
            changes = [change(new, old) for old in earlier]
            rows.append([style.label(quantity), style.number(quantity, new), *changes])
    header: list[Label] = ["Quantity", str(year + 1), str(year), str(year + 1)]
    groups = ["", "This year", *["Change from last year's"] * 2]
    notes = last.departure_notes("recommended")
    return (
        Table("Change from last year.", header, rows, groups, notes) if has_tiers(results) else None
    )


def _biomass_only(results: Results) -> Table:
    style = Style.of(results)
    rows: list[list[Cell]] = []
    for species in dict.fromkeys([*results.fit.species, ""]):
        series = results.estimates.series("biomass", species=species)
        for year in (results.year, *results.advice_years):
            if row := series.get(year):
                values = map(style.weight, (row.estimate, row.lower, row.upper))
                rows.append([species or "Total", year_cell(year), *values])
    header: list[Label] = ["Stock", "Year", style.label("biomass"), "Lower 95%", "Upper 95%"]
    notes = ["No harvest rule was applied, so there is no advice."]
    return Table("Estimated biomass.", header, rows, notes=notes)
