"""The tables of each model evaluation. The first of each is the one that the terminal shows."""

from collections.abc import Callable, Iterator
from typing import Any

from assess.core.rows import Row, grouped
from assess.report.elements import Cell, Label, Table
from assess.report.numbers import Style, change, fixed, percent, significant, year_cell
from assess.report.tables.fit import source_label
from assess.report.tables.growth import growth_tables
from assess.report.words import component_label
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


def _compare(results: Results) -> Iterator[Table]:
    style, estimates, models = Style.of(results), results.estimates, results.details["refits"]

    def row(
        label: Label, show: Callable[[float | None], Cell], quantity: str, **key: Any
    ) -> list[Cell]:
        return [
            label,
            *(show(estimates.find(quantity, scenario=m["scenario"], **key)) for m in models),
        ]

    def quantity_row(quantity: str, year: int | None = None, area: str = "") -> list[Cell]:
        return row(
            _label(style, quantity, area, year),
            lambda v: style.number(quantity, v),
            quantity,
            year=year,
            area=area,
        )

    def by_source(title: str, quantity: str, decimals: int) -> list[list[Cell]]:
        sources = sorted(estimates.names(quantity, "source"), key=lambda name: name == "total")
        rows = [
            row(f"  {component_label(s)}", lambda v: fixed(v, decimals), quantity, source=s)
            for s in sources
        ]
        return [[title], *rows] if rows else []

    year = results.year
    rows = [quantity_row(quantity) for quantity in ("parameter_count", "nll", "aic", "bic")]
    rows[1] = row(style.label("nll"), lambda v: fixed(v, 2), "nll", source="total")
    for criterion in ("aic", "bic"):
        rows.append(
            row(f"{criterion.upper()} difference", lambda v: fixed(v, 2), f"delta_{criterion}")
        )
    rows += [
        quantity_row("natural_mortality"),
        *(quantity_row(q, year) for q in ("biomass", "spawning_biomass")),
    ]
    rows += [
        quantity_row("area_share", year + 1, a)
        for a in estimates.names("area_share", "area", species="", year=year + 1)
    ]
    rows += [quantity_row(quantity, year + 1) for quantity in ("ofl", "abc")]
    header: list[Label] = ["Quantity", *(model["scenario"] for model in models)]
    known = [each for each in rows if any(cell is not None for cell in each[1:])]
    if results.facts["options"]["bridge"]:
        yield _bridge(results)
    yield Table("comparison", "The models side by side.", header, known, notes=_failures(results))
    detail = [
        *by_source("Negative log-likelihood", "nll", 2),
        *by_source("Effective sample size", "effective_sample_size", 0),
        *by_source("Input sample size", "input_sample_size", 0),
        *by_source("RMSE", "rmse", 3),
        *by_source("SDNR", "sdnr", 2),
    ]
    yield Table("comparison_of_fits", "Each model's fit by component.", header, detail)


def _bridge(results: Results) -> Table:
    style = Style.of(results)
    rows: list[list[Cell]] = []
    previous: float | None = None
    for model in results.details["refits"]:
        abc = results.estimates.find("abc", scenario=model["scenario"], year=model["year"] + 1)
        step = None if abc is None or previous is None else abc - previous
        cells = [
            year_cell(model["year"] + 1),
            style.weight(abc),
            style.weight(step),
            change(abc, previous, 1),
        ]
        rows.append([model["scenario"], *(cells if rows else [*cells[:2], "", ""])])
        previous = abc
    header: list[Label] = ["Step", "Year", style.label("abc"), f"Change ({style.unit()})", "Change"]
    return Table("bridge", "What each step did to the ABC.", header, rows)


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
    yield Table("retrospective", caption, header, rows, notes=_failures(results))


def _profile(results: Results) -> Iterator[Table]:
    style, find, year = Style.of(results), results.estimates.find, results.year
    options, sources = results.facts["options"], results.estimates.names("nll", "source")
    name, is_prior = options["parameter"], bool(options["prior_cvs"])
    lead: list[Label] = ["Prior CV", name] if is_prior else [name]
    wanted = (("biomass", year), ("ofl", year + 1), ("abc", year + 1))
    shown = [(quantity, when) for quantity, when in wanted if results.estimates.select(quantity)]
    main: list[list[Cell]] = []
    parts: list[list[Cell]] = []
    for point in results.details["refits"]:
        key = {"scenario": point["scenario"]}
        first: list[Cell] = [significant(point["value"], 4)]
        if is_prior:
            first.insert(0, significant(point["prior_cv"]))
        changes = {s: find("nll", source=s, **key) for s in sources}
        changes = {
            s: v and v - (find("nll", source=s, scenario="base") or 0) for s, v in changes.items()
        }
        amounts = [find(quantity, year=when, **key) for quantity, when in shown]
        total = [] if is_prior else [fixed(changes["total"], 2)]
        main.append([*first, *total, *map(style.weight, amounts)])
        parts.append([*first, *(fixed(value, 2) for value in changes.values())])
    amounts_header = [_label(style, quantity, when) for quantity, when in shown]
    subject = (
        f"Sensitivity of {name} to the CV of its prior" if is_prior else f"Profile over {name}"
    )
    stem = f"{'prior' if is_prior else 'profile'}_{name}"
    header = [*lead, *amounts_header] if is_prior else [*lead, "Change in NLL", *amounts_header]
    yield Table(stem, f"{subject}.", header, main, notes=_failures(results))
    caption = f"{subject}: each component's change in negative log-likelihood."
    yield Table(f"{stem}_components", caption, [*lead, *map(source_label, sources)], parts)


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
        "jitter",
        "The optima that the scattered starts reached.",
        header,
        rows,
        notes=_failures(results),
    )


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
    yield Table("posterior", "The posterior.", header, rows, notes=[results.facts["priors"]])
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
        "mixing",
        "The parameters that mixed least.",
        ["Parameter", "R-hat", "Bulk ESS", "Tail ESS"],
        worst,
    )


def simulated_label(results: Results, key: tuple[Any, ...]) -> Label:
    return _label(Style.of(results), *key)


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
        "simulation",
        "Bias and interval coverage on simulated data.",
        header,
        rows,
        notes=_failures(results),
    )


_TABLES = {
    "compare": _compare,
    "retro": _retro,
    "profile": _profile,
    "jitter": _jitter,
    "mcmc": _mcmc,
    "simulate": _simulate,
    "growth": growth_tables,
}
TITLES = {
    "compare": "Comparison of models",
    "retro": "Retrospective analysis",
    "profile": "Profile",
    "jitter": "Jitter",
    "mcmc": "MCMC",
    "simulate": "Simulation test",
    "growth": "Growth and aging error",
}


def evaluation_tables(results: Results) -> Iterator[Table]:
    return _TABLES[results.kind](results)
