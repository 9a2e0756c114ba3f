"""The limits by area: the shares of the ABC, and an added region's OFL."""

from assess.core.rounding import round_to_total
from assess.report.elements import Cell, Label, Table
from assess.report.methods import basis_of_shares, share_notes
from assess.report.numbers import Style, percent
from assess.report.printed import printed
from assess.results.results import Results


def apportionment_table(results: Results) -> Table | None:
    style, estimates, years = Style.of(results), results.estimates, results.advice_years
    species = estimates.names("area_share", "species", year=years[0], source="")
    abc_years = years if estimates.names("abc", "area", source="") else ()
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
        for area, share in zip([*(row.area for row in shares), ""], [*rounded, 1], strict=True):
            limits = [printed(results, "abc", year, name, area) for year in abc_years]
            rows.append([area or "Total", percent(share), *limits])
    if not rows:
        return None
    settings = results.apportionment
    header: list[Label] = ["Area", "Share", *(f"ABC {y} ({style.unit()})" for y in abc_years)]
    caption = f"Apportionment by {basis_of_shares(results, settings)}."
    return Table("apportionment", caption, header, rows, notes=share_notes(results, settings))


def added_region_table(results: Results) -> Table | None:
    if not results.config["added_region"]:
        return None
    style, name = Style.of(results), results.config["added_region"]["name"]
    keys = {
        "Without its catch": ("ofl", {}),
        "With its catch": ("ofl", {"scenario": "added_region"}),
        name: ("added_ofl", {"area": name}),
    }
    rows: list[list[Cell]] = [
        [
            label,
            *(style.weight(results.estimates.find(q, year=y, **key)) for y in results.advice_years),
        ]
        for label, (q, key) in keys.items()
    ]
    header: list[Label] = [style.label("ofl"), *map(str, results.advice_years)]
    return Table("added_region", f"The OFL of {name}, from adding its catch.", header, rows)
