"""The tables of the executive summary."""

from collections.abc import Iterator

from assess.core.names import WHOLE
from assess.report.elements import Cell, Label, Markup, Table
from assess.report.methods import fit_notes, limit_notes
from assess.report.numbers import Style, change, year_cell
from assess.report.printed import as_published, printed
from assess.report.reasons import authors_reasons, rules_of
from assess.report.tables.areas import added_region_table, apportionment_table
from assess.report.tables.catch_notes import assumed_catch_notes
from assess.report.tables.plan_team import plan_team_table
from assess.results.estimates import LAST_ASSESSMENT, SUBTIERS, TIER_3
from assess.results.results import Results

_RATES = ("f_ofl", "max_f_abc", "f_abc")
_LIMITS = ("ofl", "max_abc", "abc")
_YARDSTICKS: dict[float, tuple[str, ...]] = {  # of spawning biomass, by tier
    1: ("b0", "b_msy"),
    2: ("b0", "b_msy"),
    3: ("b100", "b40", "b35"),
}


def summary_tables(results: Results) -> Iterator[Table | None]:
    members = [name for name in results.facts["members"] if name]
    if not results.facts["members"]:
        yield _biomass_only(results)
    elif not results.estimates.select("tier"):
        yield members_table(results)  # the Pacific Council's rules have no tiers
        yield _behind_the_limits(results)
        yield status_table(results) if results.estimates.select("overfishing") else None
    else:
        yield executive_summary(results)
        yield _beside_tier3(results)
        yield status_table(results)
        yield _change(results)
        yield plan_team_table(results)
        yield members_table(results) if len(members) > 1 else None
    yield apportionment_table(results)
    yield added_region_table(results)


def tier_text(results: Results, **key: object) -> str | None:
    tier, subtier = (results.estimates.find(name, **key) for name in ("tier", "subtier"))
    return None if tier is None else f"{tier:.0f}{SUBTIERS[int(subtier) - 1] if subtier else ''}"


def executive_summary(results: Results, species: str = "") -> Table:
    style, year, find = Style.of(results, species), results.year, results.estimates.find
    columns = [(LAST_ASSESSMENT, year), (LAST_ASSESSMENT, year + 1), ("", year + 1), ("", year + 2)]

    def row(quantity: str, label: Label | None = None) -> list[Cell]:
        cells: list[Cell] = [label or style.label(quantity)]
        for source, each in columns:
            if source:
                value = find(quantity, species=species, source=source, year=each)
                cells.append(style.number(quantity, value))
            else:  # M and reference points have no year
                cells.append(
                    printed(results, quantity, each, species)
                    or printed(results, quantity, None, species)
                )
        return cells

    tiers = [tier_text(results, species=species, source=s, year=y) for s, y in columns]
    rows: list[list[Cell]] = [row("natural_mortality"), ["Tier", *tiers]]
    yardsticks = _YARDSTICKS.get(find("tier", species=species, year=year + 1) or 0)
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
    notes = authors_reasons(results, species)
    notes += limit_notes(results, species)
    if not species:
        notes += fit_notes(results) + biomass_notes(results) + assumed_catch_notes(results)
    if not species and len(results.facts["members"]) > 1:
        notes.append("A rate or tier that differs among the members is in each member's table.")
    if tiers[2] == "6":
        rows = [each for each in rows if any(cell is not None for cell in each[1:])]
    return Table(
        "summary" + (f"_{species}" if species else ""),
        f"Executive summary{f' for {species}' if species else ''}: last year's figures as "
        "published, and this year's.",
        ["Quantity", *(str(each) for _, each in columns)],
        rows,
        ["", *["Last year, for"] * 2, *["This year, for"] * 2],
        notes,
    )


def _ages(results: Results, species: str) -> str:
    """Nothing where the config gives the biomass, since its ages are then unknown."""
    rule = rules_of(results)[WHOLE]
    age = (results.facts.get("origins", {}).get(species) or results.facts).get("first_age")
    return "" if age is None or rule.get("biomass") else f" (age {age}+)"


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
    return Table(
        "beside_tier3",
        f"The limits of {own} beside those of Tier 3.",
        ["Quantity", *(str(year) for _, year in columns)],
        rows,
        ["", own, own, "Tier 3", "Tier 3"],
        ["Tier 3's F is instantaneous, and its scenarios give the status."],
    )


def _behind_the_limits(results: Results) -> Table | None:
    """Of a stock whose limits come from a forecast."""
    style, find, years = Style.of(results), results.estimates.find, results.advice_years
    if find("b100") is None:
        return None
    rows: list[list[Cell]] = [
        [style.label(quantity), *(printed(results, quantity, year) for year in years)]
        for quantity in ("biomass", "spawning_biomass", "depletion", "sigma")
        if find(quantity, year=years[0]) is not None
    ]
    unit = f"({style.spawning_unit})" if style.spawning_unit else style.unit()
    unfished = f"{style.number('b100', find('b100'))} {unit}"
    notes = [f"The unfished {style.name('spawning_biomass').lower()} is {unfished}."]
    return Table(
        "forecast", "The run's forecast.", ["Quantity", *map(str, years)], rows, notes=notes
    )


def biomass_notes(results: Results) -> list[str]:
    members = results.facts["members"]
    known = [name for name in members if results.estimates.series("biomass", species=name)]
    if results.estimates.series("biomass") and len(known) < len(members):
        return [f"Biomass is that of {len(known)} of the {len(members)} members."]
    return []


def status_table(results: Results, member: str = WHOLE) -> Table:
    """Of the stock and any members that have a status, or of one member."""
    style, year = Style.of(results), results.year
    columns = [(LAST_ASSESSMENT, year - 2), (LAST_ASSESSMENT, year - 1), ("", year - 1), ("", year)]
    subjects = [("overfishing", WHOLE)]
    for species in dict.fromkeys(row.species for row in results.estimates.select("overfished")):
        subjects += [("overfished", species), ("approaching_overfished", species)]
    rows: list[list[Cell]] = []
    for quantity, species in (each for each in subjects if member in (WHOLE, each[1])):
        found = (
            results.estimates.find(quantity, species=species, source=source, year=each)
            for source, each in columns
        )
        label = f"{style.name(quantity)}: {species}" if species != member else style.label(quantity)
        rows.append([label, *(style.number(quantity, value) for value in found)])
    return Table(
        "status",
        "Status, as determined last year and this year.",
        ["Status", *(str(each) for _, each in columns)],
        rows,
        ["", *["Last year, for"] * 2, *["This year, for"] * 2],
    )


def _change(results: Results) -> Table | None:
    style, year, find = Style.of(results), results.year, results.estimates.find
    rows: list[list[Cell]] = []
    for quantity in ("biomass", "spawning_biomass", "ofl", "abc"):
        new = find(quantity, year=year + 1)
        earlier = (
            as_published(results, quantity, year),
            find(quantity, source=LAST_ASSESSMENT, year=year + 1),
        )
        if new is not None and any(earlier):
            changes = [change(new, old) for old in earlier]
            rows.append([style.label(quantity), style.number(quantity, new), *changes])
    header: list[Label] = ["Quantity", str(year + 1), str(year), str(year + 1)]
    groups = ["", "This year", *["Change from last year's"] * 2]
    return Table("change", "Change from last year.", header, rows, groups) if rows else None


def members_table(results: Results) -> Table:
    style, estimates = Style.of(results), results.estimates
    # A member with an OFL of zero has an ABC of zero, though no P* has been chosen for the rest.
    has_abc = estimates.get("abc", year=results.year + 1) or any(
        row.estimate for row in estimates.select("abc", source="")
    )
    limits = ["ofl", "abc"] if has_abc else ["ofl"]
    if estimates.select("acl", source=""):
        limits.append("acl")
    columns = [(quantity, year) for quantity in limits for year in results.advice_years]
    has_tiers = bool(estimates.select("tier"))
    members = sorted(filter(None, results.facts["members"]), key=str.casefold)
    rows: list[list[Cell]] = []
    for name in (*members, ""):
        lead: list[Cell] = [name or ("Total" if members else results.name)]
        if has_tiers:
            key = {"species": name, "year": results.year + 1}
            lead += [tier_text(results, **key), printed(results, "biomass", results.year + 1, name)]
        rows.append(
            [*lead, *(printed(results, quantity, year, name) for quantity, year in columns)]
        )
    sources: dict[str, list[str]] = {}
    for name, rule in rules_of(results).items():
        if name and rule.get("source"):
            sources.setdefault(rule["source"], []).append(name)
    notes = [f"{', '.join(names)}: {source}" for source, names in sources.items()]
    headings = [("", "Stock")]
    if has_tiers:
        headings += [("", "Tier"), (str(style.label("biomass")), str(results.year + 1))]
    else:
        notes += authors_reasons(results) + limit_notes(results) + fit_notes(results)
    headings += [(str(style.label(quantity)), str(year)) for quantity, year in columns]
    return Table(
        "members" if has_tiers else "summary",
        "Limits for each member of the complex." if members else "Limits.",
        [label for _, label in headings],
        rows,
        [group for group, _ in headings],
        notes,
    )


def _biomass_only(results: Results) -> Table:
    style = Style.of(results)
    rows: list[list[Cell]] = []
    for species in dict.fromkeys([*results.facts["species"], ""]):
        series = results.estimates.series("biomass", species=species)
        for year in (results.year, *results.advice_years):
            if row := series.get(year):
                values = map(style.weight, (row.estimate, row.lower, row.upper))
                rows.append([species or "Total", year_cell(year), *values])
    header: list[Label] = ["Stock", "Year", style.label("biomass"), "Lower 95%", "Upper 95%"]
    notes = ["No harvest rule was applied, so there is no advice."]
    return Table("summary", "Estimated biomass.", header, rows, notes=notes)
