"""The one table of a biomass that is the same in every year."""

from assess.report.elements import Cell, Label, Table
from assess.report.numbers import Style
from assess.report.tables.series import fitted_series, species_of
from assess.report.tables.summary import biomass_notes
from assess.results.results import Results


def mean_biomass(results: Results) -> Table | None:
    """Where the biomass is a mean of surveys, and so the same in every year."""
    style, parts = Style.of(results), species_of(results)
    rows: list[list[Cell]] = []
    for species in (*parts, ""):
        series = list(fitted_series(results, "biomass", species).values())
        if len({row.estimate for row in series}) != 1:
            return None
        values = (series[0].estimate, series[0].lower, series[0].upper)
        rows.append([species or ("Total" if parts else results.name), *map(style.weight, values)])
    header: list[Label] = ["Stock", style.label("biomass"), "Lower 95%", "Upper 95%"]
    caption = "The biomass behind the limits."
    return Table("mean_biomass", caption, header, rows, notes=biomass_notes(results))
