"""The tables of each model evaluation."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from assess.core.rows import Row, grouped
from assess.report.declared import Section, table, tidied
from assess.report.elements import Cell, Label, Table
from assess.report.numbers import Style, change, fixed, percent, significant, year_cell
from assess.report.tables.fit import STATISTICS, source_label
from assess.report.words import component_label
from assess.results.quantities import quantity_of
from assess.results.results import Results


def _label(style: Style, quantity: str, *owners: object) -> Label:
    named = ", ".join(str(owner) for owner in owners if owner)
    return f"{style.label(quantity)}: {named}" if named else style.label(quantity)


def _failures(results: Results) -> list[str]:
    failed = [
        f"{row['scenario']} failed. {row['failure']}"
        for row in results.details["refits"]
        if row["failure"]
    ]
    if len(failed) > 10:
        return [*failed[:10], f"{len(failed) - 10} more failed; see refits.csv."]
    return failed


@table("bridge", kind="compare", section=Section.SUMMARY)
def _bridge(results: Results) -> Table:
    style = Style.of(results)
    rows: list[list[Cell]] = []
    previous: float | None = None
    for model in results.details["refits"] if results.facts["options"]["bridge"] else []:
        abc = results.estimates.find("abc", scenario=model["scenario"], year=model["year"] + 1)
        step = None if abc is None or previous is None else abc - previous
        moves = [style.weight(step), change(abc, previous, 1)] if rows else ["", ""]
        rows.append([model["scenario"], year_cell(model["year"] + 1), style.weight(abc), *moves])
        previous = abc
    header: list[Label] = ["Step", "Year", style.label("abc"), f"Change ({style.unit()})", "Change"]
    return Table("What each step did to the ABC.", header, rows)


def _of_models(results: Results, quantity: str, **key: Any) -> list[float | None]:
    return [results.estimates.find(quantity, scenario=name, **key) for name in _models(results)]


def _models(results: Results) -> list[str]:
    return [model["scenario"] for model in results.details["refits"]]


@table("comparison", kind="compare", section=Section.SUMMARY)
def _compare(results: Results) -> Table:
    style, year = Style.of(results), results.year

    def row(quantity: str, year: int | None = None, area: str = "", source: str = "") -> list[Cell]:
        values = _of_models(results, quantity, year=year, area=area, source=source)
        return [_label(style, quantity, area, year), *(style.number(quantity, v) for v in values)]

    rows = [row("parameter_count"), row("nll", source="total"), row("aic"), row("bic")]
    for criterion in ("aic", "bic"):
        differences = _of_models(results, f"delta_{criterion}")
        rows.append([f"{criterion.upper()} difference", *(fixed(v, 2) for v in differences)])
    rows += [row("natural_mortality"), row("biomass", year), row("spawning_biomass", year)]
    areas = results.estimates.names("area_share", "area", species="", year=year + 1)
    rows += [row("area_share", year + 1, area) for area in areas]
    rows += [row("ofl", year + 1), row("abc", year + 1)]
    known = [each for each in rows if any(cell is not None for cell in each[1:])]
    header: list[Label] = ["Quantity", *_models(results)]
    return Table("The models side by side.", header, known, notes=_failures(results))


@table("comparison_of_fits", kind="compare", section=Section.BREAKDOWN)
def _compare_fits(results: Results) -> Table:
    rows: list[list[Cell]] = []
    for quantity in ("nll", "effective_sample_size", "input_sample_size", "rmse", "sdnr"):
        sources = results.estimates.names(quantity, "source")
        rows += [[quantity_of(quantity).label]] if sources else []
        for source in sorted(sources, key=lambda name: name == "total"):
            values = _of_models(results, quantity, source=source)
            cells = (fixed(value, STATISTICS[quantity][1]) for value in values)
            rows.append([f"  {component_label(source)}", *cells])
    return Table("Each model's fit by component.", ["Quantity", *_models(results)], rows)


@table("retrospective", kind="retro", section=Section.SUMMARY)
def _retro(results: Results) -> Iterator[Table]:
    style, estimates = Style.of(results), results.estimates
    rhos = estimates.select("mohns_rho")
    rows: list[list[Cell]] = []
    for peel in results.details["refits"]:
        errors = [
            estimates.select(
                "peel_error", source=r.source, species=r.species, scenario=peel["scenario"]
            )
            for r in rhos
        ]
        cells = [
            "failed" if peel["failure"] else fixed(e[0].estimate if e else None, 3) for e in errors
        ]
        rows.append([f"To {peel['year']}", *cells])
    rows.append(["Mohn's rho", *(fixed(rho.estimate, 3) for rho in rhos)])
    rows.append(
        [
            "Peels used",
            *(
                fixed(estimates.find("peel_count", source=r.source, species=r.species), 0)
                for r in rhos
            ),
        ]
    )
    header: list[Label] = [
        "Data",
        *(f"{style.name(r.source)}{f': {r.species}' if r.species else ''}" for r in rhos),
    ]
    caption = "Each peel's relative error in its last year. Mohn's rho is their mean."
    yield Table(caption, header, rows, notes=_failures(results))


def profiled(results: Results, is_prior: bool) -> str | None:
    """The parameter, if the profile is over that: its value, or else the CV of its prior."""
    options = results.facts["options"]
    return options["parameter"] if bool(options["prior_cvs"]) == is_prior else None


def _points(
    results: Results, name: str, is_prior: bool
) -> tuple[str, list[Label], list[list[Cell]]]:
    """A profile's subject, and the headings and cells that lead its rows."""
    points = results.details["refits"]
    if not is_prior:
        return f"Profile over {name}", [name], [[significant(p["value"], 4)] for p in points]
    cells: list[list[Cell]] = [
        [significant(p["prior_cv"]), significant(p["value"], 4)] for p in points
    ]
    return f"Sensitivity of {name} to the CV of its prior", ["Prior CV", name], cells


def _nll_changes(results: Results, source: str) -> list[Cell]:
    base = results.estimates.find("nll", source=source, scenario="base") or 0
    return [fixed(nll and nll - base, 2) for nll in _of_models(results, "nll", source=source)]


@table("profile_{}", kind="profile", section=Section.SUMMARY, given=False)
@table("prior_{}", kind="profile", section=Section.SUMMARY, given=True)
def _profile(results: Results, is_prior: bool) -> Table | None:
    if not (name := profiled(results, is_prior)):
        return None
    style, year = Style.of(results), results.year
    subject, lead, rows = _points(results, name, is_prior)
    columns: dict[Label, list[Cell]] = {}
    if not is_prior:
        columns["Change in NLL"] = _nll_changes(results, "total")
    for quantity, when in (("biomass", year), ("ofl", year + 1), ("abc", year + 1)):
        if results.estimates.select(quantity):
            amounts = _of_models(results, quantity, year=when)
            columns[_label(style, quantity, when)] = list(map(style.weight, amounts))
    rows = [[*first, *rest] for first, *rest in zip(rows, *columns.values(), strict=True)]
    return Table(f"{subject}.", [*lead, *columns], rows, notes=_failures(results), of=name)


def _named_components(table: Table) -> Table:
    """Its file has their identifiers."""
    first, *others = table.header
    names = [component_label(str(each).replace(" ", "_")) for each in others]
    return tidied(replace(table, header=[first, *names]))


_COMPONENTS: dict[str, Any] = {
    "kind": "profile",
    "section": Section.BREAKDOWN,
    "for_readers": _named_components,
}


@table("profile_{}_components", given=False, **_COMPONENTS)
@table("prior_{}_components", given=True, **_COMPONENTS)
def _profile_components(results: Results, is_prior: bool) -> Table | None:
    if not (name := profiled(results, is_prior)):
        return None
    subject, lead, rows = _points(results, name, is_prior)
    sources = results.estimates.names("nll", "source")
    columns = (_nll_changes(results, source) for source in sources)
    rows = [[*first, *rest] for first, *rest in zip(rows, *columns, strict=True)]
    caption = f"{subject}: each component's change in negative log-likelihood."
    return Table(caption, [*lead, *map(source_label, sources)], rows, of=name)


@table("jitter", kind="jitter", section=Section.SUMMARY)
def _jitter(results: Results) -> Iterator[Table]:
    style, find = Style.of(results), results.estimates.find
    by_optimum: dict[float, list[str]] = {}
    for start in (row for row in results.details["refits"] if not row["failure"]):
        by_optimum.setdefault(round(start["change"], 3) + 0.0, []).append(start["scenario"])
    rows: list[list[Cell]] = [
        [
            fixed(shift, 3),
            fixed(len(names), 0),
            style.weight(find("biomass", scenario=names[0], year=results.year)),
            style.weight(find("abc", scenario=names[0], year=results.year + 1)),
        ]
        for shift, names in sorted(by_optimum.items())
    ]
    header: list[Label] = [
        "Change in NLL",
        "Starts",
        _label(style, "biomass", results.year),
        _label(style, "abc", results.year + 1),
    ]
    yield Table(
        "The optima that the scattered starts reached.", header, rows, notes=_failures(results)
    )


@table("posterior", kind="mcmc", section=Section.SUMMARY)
def _mcmc(results: Results) -> Iterator[Table]:
    style, rows = Style.of(results), []
    for row in results.estimates:
        is_limit = row.quantity in ("ofl", "abc")
        if (
            row.se is not None
            and not row.scenario
            and row.year in (None, results.year + is_limit)
            and not (row.area and row.year)
        ):
            fitted = results.estimates.find(
                row.quantity,
                species=row.species,
                area=row.area,
                source=row.source,
                year=row.year,
                scenario="base",
            )
            values = (fitted, row.estimate, row.lower, row.upper)
            label = _label(style, row.quantity, row.species, row.source, row.area, row.year)
            rows.append([label, *(style.number(row.quantity, value) for value in values)])
    header: list[Label] = ["Quantity", "Best fit", "Median", "2.5%", "97.5%"]
    yield Table("The posterior.", header, rows, notes=[results.facts["priors"]])


@table("mixing", kind="mcmc", section=Section.SUMMARY)
def _mixing(results: Results) -> Iterator[Table]:
    mixing: list[Row] = sorted(results.details["mixing"], key=lambda row: -(row["r_hat"] or 9))
    worst: list[list[Cell]] = [
        [
            row["parameter"],
            fixed(row["r_hat"], 4),
            fixed(row["bulk_ess"], 0),
            fixed(row["tail_ess"], 0),
        ]
        for row in mixing[:5]
    ]
    yield Table(
        "The parameters that mixed least.", ["Parameter", "R-hat", "Bulk ESS", "Tail ESS"], worst
    )


def simulated_label(results: Results, key: tuple[Any, ...]) -> Label:
    return _label(Style.of(results), *key)


@table("simulation", kind="simulate", section=Section.SUMMARY)
def _simulate(results: Results) -> Iterator[Table]:
    rows: list[list[Cell]] = [
        [
            simulated_label(results, key),
            *(percent(row[c], 1, signed=True) for c in ("median_bias", "mean_bias")),
            percent(row["coverage"]),
        ]
        for key, (row,) in grouped(
            results.details["performance"], "quantity", "species", "source", "area", "year"
        ).items()
    ]
    header: list[Label] = ["Quantity", "Median bias", "Mean bias", "95% coverage"]
    yield Table(
        "Bias and interval coverage on simulated data.", header, rows, notes=_failures(results)
    )
