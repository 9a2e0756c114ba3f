"""The form's time series and surveys. Each has a value for every year of FISHERYYEAR."""

from assess.core.names import described
from assess.core.rows import Row, grouped
from assess.core.words import capitalized
from assess.report.elements import Number
from assess.report.numbers import significant
from assess.report.sara.filing import Filing
from assess.report.sara.syntax import Fields, quoted
from assess.report.words import index_title, index_unit, is_in_biomass

DIGITS_OF_AN_INDEX = 6
_SERIES = {
    "RECRUITMENT": "recruitment",
    "SPAWNBIOMASS": "spawning_biomass",
    "TOTALBIOMASS": "biomass",
    "TOTFSHRYMORT": "fishing_mortality",
    "TOTALCATCH": "catch",
}


def _quantities(filing: Filing) -> list[str]:
    """Those that the form asks of this tier."""
    if filing.has_spawners:
        return list(_SERIES.values())
    return ["catch"] if filing.tier == 6 else ["biomass", "catch"]


def _observed(filing: Filing) -> list[Row]:
    rows = filing.results.details.get("index_fits", [])
    return [r for r in rows if r["observed"] is not None and r["year"] <= filing.results.year]


def _years(filing: Filing) -> range:
    known = [year for quantity in _quantities(filing) for year in filing.series(quantity)]
    known += [row["year"] for row in _observed(filing)]
    return range(min(known, default=filing.results.year), filing.results.year + 1)


def series_fields(filing: Filing) -> Fields:
    years, ages = _years(filing), filing.population.get("ages", [])
    fields: Fields = {"FISHERYYEAR": list(years), "AGE": ages if filing.has_spawners else None}
    for name, quantity in _SERIES.items():
        rows = filing.series(quantity) if quantity in _quantities(filing) else {}
        figures = {year: filing.figure(quantity, row.estimate) for year, row in rows.items()}
        fields[name] = list(map(figures.get, years))
        if quantity in _quantities(filing) and not any(figures.values()):
            why = "`units` gives no unit of numbers" if rows else "the run has no such series"
            filing.gaps.append(f"{name} is NA, because {why}.")
    return fields


def survey_fields(filing: Filing) -> Fields:
    """Each series as it was fitted. Strata are not summed, as their surveyed years can differ."""
    results, fields = filing.results, Fields()
    every = grouped(_observed(filing), "source", "species", "area")
    for (source, species, area), rows in every.items():
        title = capitalized(index_title(results, source).removeprefix("the "))
        if len({key[0] for key in every}) == 1:
            title = filing.fixed.surveydesc or title
        if sum(key[0] == source for key in every) > 1:
            title += f": {described(species, area)}"
        if unit := index_unit(results, source):
            title += f" ({unit})"
        figures = {row["year"]: _observation(filing, row) for row in rows}
        if len(figures) < len(rows):
            filing.gaps.append(f"{title} is left out, because it has several values in a year.")
        else:
            fields[quoted(title)] = list(map(figures.get, _years(filing)))
    return fields


def _observation(filing: Filing, row: Row) -> Number | None:
    if is_in_biomass(filing.results, row["source"]):
        return filing.figure("biomass", row["observed"])
    return significant(row["observed"], DIGITS_OF_AN_INDEX)
