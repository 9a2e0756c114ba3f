"""The limits of a stock's parts: its members, its areas and any added region."""

from assess.core.rounding import round_to_total
from assess.harvest.pacific.settings import CarriedOver
from assess.report.declared import Section, table
from assess.report.elements import Cell, Label, Table
from assess.report.methods import basis_of_shares, fit_notes, limit_notes, share_notes
from assess.report.numbers import Style, percent
from assess.report.ofl_areas import area_rows, ofl_areas
from assess.report.printed import has_tiers, printed, tier_text
from assess.report.reasons import authors_reasons
from assess.results.results import Results
from assess.results.traits import Has


@table("members", Has.SPECIES, "members", Section.SUMMARY)
def _of_complex(results: Results) -> Table | None:
    is_complex = len(list(filter(None, results.facts["members"]))) > 1
    return members_table(results) if is_complex and has_tiers(results) else None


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
    members = sorted(filter(None, results.facts["members"]), key=str.casefold)
    rows: list[list[Cell]] = []
    for name in (*members, ""):
        lead: list[Cell] = [name or ("Total" if members else results.name)]
        if has_tiers(results):
            key = {"species": name, "year": results.year + 1}
            lead += [tier_text(results, **key), printed(results, "biomass", results.year + 1, name)]
        rows.append([*lead, *(printed(results, q, year, name) for q, year in columns)])
    sources: dict[str, list[str]] = {}
    for name, rule in results.settings.members.items():
        if isinstance(rule, CarriedOver):
            sources.setdefault(rule.source, []).append(name)
    notes = [f"{', '.join(names)}: {source}" for source, names in sources.items()]
    headings = [("", "Stock")]
    if has_tiers(results):
        headings += [("", "Tier"), (str(style.label("biomass")), str(results.year + 1))]
    else:
        notes += authors_reasons(results) + limit_notes(results) + fit_notes(results)
    headings += [(str(style.label(quantity)), str(year)) for quantity, year in columns]
    caption = "Harvest limits for each member of the complex." if members else "Harvest limits."
    header: list[Label] = [label for _, label in headings]
    return Table(caption, header, rows, [group for group, _ in headings], notes)


@table("apportionment", Has.RULE | Has.ESTIMATOR, "apportionment", Section.SUMMARY)
def apportionment_table(results: Results) -> Table:
    style, estimates, years = Style.of(results), results.estimates, results.advice_years
    species = estimates.names("area_share", "species", year=years[0], source="")
    abc_years = years if estimates.names("abc", "area", source="") else ()
    ofl_years = years if ofl_areas(results) else ()
    has_whole = bool(estimates.select("area_share", species="", year=years[0], source=""))
    is_by_species = len(species) > 1 or not has_whole
    rows: list[list[Cell]] = []
    for name in (*species, "") if is_by_species else ("",):
        shares = estimates.select("area_share", species=name, year=years[0], source="")
        if not shares:
            continue
        if is_by_species:
            rows.append([name or "All members"])
        rounded = round_to_total([row.estimate for row in shares], 1, 3)
        share_of = dict(zip((row.area for row in shares), rounded, strict=True))
        for row in area_rows(results, list(share_of)):
            share = sum(share_of.get(area, 1) for area in row.areas)
            limits = [row.abc(results, year, name) for year in abc_years]
            limits += [row.ofl(results, year, name) for year in ofl_years]
            rows.append([row.label, percent(share), *limits])
    header: list[Label] = ["Area", "Share", *(f"ABC {y} ({style.unit()})" for y in abc_years)]
    header += [f"OFL {year} ({style.unit()})" for year in ofl_years]
    caption = f"Apportionment based on {basis_of_shares(results)}."
    return Table(caption, header, rows, notes=share_notes(results))


@table("added_region", Has.ADDED_REGION, "members", Section.SUMMARY)
def added_region_table(results: Results) -> Table | None:
    if not results.settings.added_region:
        return None
    style, name = Style.of(results), results.settings.added_region.name
    keys = {
        "Without its catch": ("ofl", {}),
        "With its catch": ("ofl", {"scenario": "added_region"}),
        name: ("added_ofl", {"area": name}),
    }
    rows: list[list[Cell]] = []
    for label, (quantity, key) in keys.items():
        ofls = (results.estimates.find(quantity, year=year, **key) for year in results.advice_years)
        rows.append([label, *map(style.weight, ofls)])
    header: list[Label] = [style.label("ofl"), *map(str, results.advice_years)]
    caption = f"The OFL for {name}, calculated as the change in the OFL when its catch is added."
    return Table(caption, header, rows)
