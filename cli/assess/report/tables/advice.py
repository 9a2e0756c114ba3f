"""Tables behind the advice: reference points, distributions and limits by species."""

from typing import Any

from assess.core.settings import under_species
from assess.harvest.pacific.settings import OflDistribution
from assess.harvest.tiers_4_to_6.settings import Tier5
from assess.report import pointers
from assess.report.declared import table
from assess.report.elements import Cell, Label, Markup, Table
from assess.report.numbers import Style, percent, significant, year_cell
from assess.results.estimates import BENCHMARKS, ESTIMATOR, SPECIES_LIMITS, TIER_3, Estimate
from assess.results.quantities import MSY_RATE
from assess.results.results import Results
from assess.results.traits import Has

IF_MANAGED_ALONE = "Catch of each species compared with the limits it would have if managed alone."
_MSY_HEADER: list[Label] = ["Quantity", "Estimate", "SE", "Lower 95%", "Upper 95%"]


def _with_uncertainty(row: Estimate, style: Style) -> list[Cell]:
    figures = (row.estimate, row.se, row.lower, row.upper)
    return [style.number(row.quantity, each) for each in figures]


@table("msy", Has.FITTED_AGES, "rules")
def msy_table(results: Results) -> Table | None:
    """The fit's own figures, even where the rule is given others."""
    style, get = Style.of(results), results.estimates.get
    if (rate := get(MSY_RATE)) is None:
        return None
    rows: list[list[Cell]] = []
    for quantity in ("b0", "b_msy", "msy", "f_msy", MSY_RATE):
        row = get(quantity, source=ESTIMATOR) or get(quantity)
        assert row is not None
        rows.append([style.label(quantity), *_with_uncertainty(row, style)])
    note = "The F at MSY is instantaneous, and is the maximum over ages and sexes."
    if rate.se:
        note += f" The log of the exploitation rate has an SE of {rate.se / rate.estimate:.3g}."
    return Table(
        "Maximum sustainable yield under the fitted stock-recruit curve.",
        _MSY_HEADER,
        rows,
        notes=[note],
    )


@table("benchmarks", Has.GIVEN_FIT, pointers.BENCHMARKS)
def benchmark_table(results: Results) -> Table:
    style, rows = Style.of(results), []
    for quantity in ("b0", "b_msy", "msy", "f_msy", "spr"):
        if row := results.estimates.get(quantity, source=BENCHMARKS):
            label = "SPR at MSY" if quantity == "spr" else style.label(quantity)
            rows.append([label, *_with_uncertainty(row, style)])
    note = (
        "These values come from Stock Synthesis, and are not used to set any limit here. MSY is "
        "defined in the model's forecast file and may be a proxy, such as the yield at a stated "
        "spawning potential ratio (SPR)."
    )
    return Table("The model's maximum sustainable yield (MSY).", _MSY_HEADER, rows, notes=[note])


@table("reference_points", Has.PROJECTION, "rules")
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
    notes = []
    if classes := results.fit.ages.year_classes:
        notes.append(
            f"Mean recruitment is the average of the {classes[0]} to {classes[1]} year classes."
        )
    if estimates.select("median_recruitment"):
        notes.append(
            "Mean recruitment is an arithmetic mean, so it differs from the fitted median."
        )
    whose = " of Tier 3" if estimates.select("ofl", source=TIER_3) else ""
    return Table(f"Reference points{whose}.", ["Quantity", "Value"], rows, notes=notes)


@table("mortality_groups", Has.SPECIES, "rules")
def mortality_groups(results: Results) -> Table:
    style = Style.of(results)
    rates: dict[str, float] = {}
    for rule in results.settings.rules.values():
        if isinstance(rule, Tier5) and rule.weighted_mortality:
            rates |= rule.weighted_mortality.groups
    rows: list[list[Cell]] = [
        [row.species, significant(under_species(rates, row.species)), style.weight(row.estimate)]
        for row in results.estimates.select("group_biomass")
    ]
    caption = f"Natural mortality (M) by group, and the {results.fit.year} biomass that weights it."
    return Table(caption, ["Group", "M", style.label("biomass")], rows)


@table("ofl_factors", Has.OFL_DISTRIBUTION, pointers.OFL_FACTORS)
def ofl_factors(results: Results) -> Table:
    style, year = Style.of(results), results.year + 1
    rows: list[list[Cell]] = []
    for species in (row.species for row in results.estimates.select("ofl_mean", year=year)):
        rule, find = results.settings.rule_of(species), results.estimates.find
        if isinstance(rule, OflDistribution):
            key: dict[str, Any] = {"species": species, "year": year}
            biomass = style.weight(find("adjusted_biomass", **key) or find("biomass", **key))
            rows.append([species or results.name, *rule.factors_in_words(species), biomass])
    header: list[Label] = ["Stock", "M", Markup("F_{MSY}/M"), style.label("biomass")]
    return Table("Factors used to calculate the OFL.", header, rows)


@table("ofl_distribution", Has.OFL_DISTRIBUTION, pointers.OFL_SPREAD)
def ofl_distribution(results: Results) -> Table:
    style, estimates, year = Style.of(results), results.estimates, results.year + 1
    rows: list[list[Cell]] = []
    for mean in estimates.select("ofl_mean", year=year):
        key: dict[str, Any] = {"species": mean.species, "year": year}
        name, ofl = mean.species or results.name, estimates.get("ofl", **key)
        assert ofl is not None
        quartiles = [estimates.find(quantity, **key) for quantity in ("ofl_q25", "ofl", "ofl_q75")]
        rows.append([name, *map(style.weight, (mean.estimate, ofl.lower, *quartiles, ofl.upper))])
    caption = f"The distribution of the {year} OFL ({style.unit()}). The OFL is the median."
    return Table(caption, ["Stock", "Mean", "2.5%", "25%", "50%", "75%", "97.5%"], rows)


@table("species_limits", Has.SPECIES)
def species_limits(results: Results) -> Table:
    style, estimates = Style.of(results), results.estimates
    limits = [row for q in ("abc", "ofl") for row in estimates.select(q, source=SPECIES_LIMITS)]
    rows: list[list[Cell]] = []
    subjects = {(row.year or 0, row.species, row.area) for row in limits if row.species}
    for year, species, area in sorted(subjects):
        key: dict[str, Any] = {"species": species, "area": area, "year": year}
        catch, abc, ofl = (
            estimates.find(q, source=SPECIES_LIMITS, **key) for q in ("catch", "abc", "ofl")
        )
        catch = estimates.find("catch", **key) if catch is None else catch
        amounts = map(style.weight, (catch, abc, ofl))
        shares = (catch / limit if catch is not None and limit else None for limit in (abc, ofl))
        used = (percent(share, 0) for share in shares)
        rows.append([year_cell(year), species, area or "All", *amounts, *used])
    header: list[Label] = ["Year", "Species", "Area", *map(style.label, ("catch", "abc", "ofl"))]
    notes = ["These limits were never specified, so exceeding them is not overfishing."]
    if not results.settings.species_limits:
        notes.append(
            "Each limit is this assessment's harvest rate times its biomass for that year."
        )
    return Table(IF_MANAGED_ALONE, [*header, "Catch/ABC", "Catch/OFL"], rows, notes=notes)
