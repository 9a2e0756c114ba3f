"""Tables behind the advice: reference points, scenarios, distributions and limits by species."""

from collections.abc import Iterator
from typing import Any

from assess.core.names import WHOLE
from assess.report.elements import Cell, Label, Markup, Table
from assess.report.numbers import Style, percent, significant, year_cell
from assess.report.reasons import of_species, rules_of
from assess.report.tables.by_year import Columns, by_year, with_intervals
from assess.results.results import Results

PROJECTED = ("catch", "spawning_biomass", "fishing_mortality")


def reference_points(results: Results) -> Table | None:
    style, estimates = Style.of(results), results.estimates
    if not estimates.get("f40"):
        return None
    rows: list[list[Cell]] = [
        [style.label(quantity), style.number(quantity, estimates.find(quantity))]
        for quantity in ("b100", "b40", "b35", "f40", "f35", "mean_recruitment")
    ]
    for row in estimates.select("f_for_ofl"):
        rows.append([f"F that would have caught the OFL of {row.year}", significant(row.estimate)])
    classes = results.facts.get("year_classes")
    notes = (
        [f"Mean recruitment is of the year classes {classes[0]} to {classes[1]}."]
        if classes
        else []
    )
    if estimates.select("median_recruitment"):
        notes.append("It is their arithmetic mean, and so differs from the model's fitted median.")
    return Table("reference_points", "Reference points.", ["Quantity", "Value"], rows, notes=notes)


def mortality_groups(results: Results) -> Table:
    style = Style.of(results)
    rates: dict[str, float] = {}
    for rule in rules_of(results).values():
        rates |= (rule.get("weighted_mortality") or {}).get("groups", {})
    rows: list[list[Cell]] = [
        [row.species, significant(of_species(rates, row.species, None)), style.weight(row.estimate)]
        for row in results.estimates.select("group_biomass")
    ]
    caption = f"The groups that weight M, with their biomass in {results.facts['year']}."
    return Table("mortality_groups", caption, ["Group", "M", style.label("biomass")], rows)


def scenario_headings(results: Results) -> dict[str, str]:
    """Two numberings are in use, so a scenario's number always comes with its definition."""
    return {name: f"{name}: {text}" for name, text in results.facts.get("scenarios", {}).items()}


def has_random_recruits(results: Results) -> bool:
    return results.estimator.get("basis") != "forecast"


def projection_tables(results: Results) -> Iterator[Table]:
    style, headings = Style.of(results), scenario_headings(results)
    if not headings:
        return
    for quantity in PROJECTED:
        show, means, intervals = style.column(quantity), Columns(), Columns()
        for scenario, heading in headings.items():
            series = results.estimates.series(quantity, scenario=scenario)
            columns = with_intervals(heading, series, show)
            means["", heading] = columns.pop((heading, "Estimate"))
            intervals |= columns
        label = style.label(quantity)
        yield from by_year(f"projected_{quantity}", f"{label}: means by scenario.", means)
        if has_random_recruits(results):
            caption = f"{label}: 95% of simulations."
            yield from by_year(f"projected_{quantity}_intervals", caption, intervals)


def _factor(setting: dict[str, Any], species: str) -> str:
    factor = of_species(setting, species, default=setting)
    if factor["maximum"] is not None:
        return f"Uniform, {factor['minimum']:g} to {factor['maximum']:g}"
    mean = f"mean {factor['mean']:g}" if factor["mean"] else f"from age {factor['maximum_age']:g}"
    return f"Lognormal, {mean}, CV {factor['cv']:g}" if factor["cv"] else f"Fixed, {mean}"


def distribution_tables(results: Results) -> Iterator[Table]:
    style, estimates, year = Style.of(results), results.estimates, results.year + 1
    rules = rules_of(results)
    assumed: list[list[Cell]] = []
    spread: list[list[Cell]] = []
    for mean in estimates.select("ofl_mean", year=year):
        key: dict[str, Any] = {"species": mean.species, "year": year}
        name, ofl = mean.species or results.name, estimates.get("ofl", **key)
        assert ofl is not None
        rule = of_species(rules, mean.species, default=rules[WHOLE])
        factors = [
            _factor(rule[each], mean.species) for each in ("natural_mortality", "f_msy_ratio")
        ]
        assumed.append(
            [
                name,
                *factors,
                style.weight(
                    estimates.find("adjusted_biomass", **key) or estimates.find("biomass", **key)
                ),
            ]
        )
        quartiles = [estimates.find(quantity, **key) for quantity in ("ofl_q25", "ofl", "ofl_q75")]
        spread.append([name, *map(style.weight, (mean.estimate, ofl.lower, *quartiles, ofl.upper))])
    header: list[Label] = ["Stock", "M", Markup("F_{MSY}/M"), style.label("biomass")]
    yield Table("ofl_factors", "The factors of the OFL.", header, assumed)
    header = ["Stock", "Mean", "2.5%", "25%", "50%", "75%", "97.5%"]
    caption = f"The distribution of the {year} OFL ({style.unit()}). The OFL is the median."
    yield Table("ofl_distribution", caption, header, spread)


def species_limits(results: Results) -> Table:
    style, estimates = Style.of(results), results.estimates
    limits = [row for q in ("abc", "ofl") for row in estimates.select(q, source="species_limits")]
    rows: list[list[Cell]] = []
    for year, species, area in sorted(
        {(r.year or 0, r.species, r.area) for r in limits if r.species}
    ):
        key: dict[str, Any] = {"species": species, "area": area, "year": year}
        catch, abc, ofl = (
            estimates.find(q, source="species_limits", **key) for q in ("catch", "abc", "ofl")
        )
        catch = estimates.find("catch", **key) if catch is None else catch
        used = [
            percent(catch / limit, 0) if catch is not None and limit else None
            for limit in (abc, ofl)
        ]
        rows.append(
            [year_cell(year), species, area or "All", *map(style.weight, (catch, abc, ofl)), *used]
        )
    header: list[Label] = ["Year", "Species", "Area", *map(style.label, ("catch", "abc", "ofl"))]
    notes = ["These limits were never set, so a catch above one is not overfishing."]
    if not results.config["species_limits"]:
        notes.append("They are this assessment's rates times its biomass in each year.")
    caption = "Each species' catch against the limits that it would have had alone."
    return Table("species_limits", caption, [*header, "Catch/ABC", "Catch/OFL"], rows, notes=notes)
