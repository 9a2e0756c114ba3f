"""Tables of a fit's parameters and statistics."""

from collections import Counter

from assess.core.names import titled
from assess.report.elements import Cell, Label, Table
from assess.report.numbers import Style, fixed, significant
from assess.report.words import component_label
from assess.results.estimates import ESTIMATOR
from assess.results.results import Results

_STATISTICS = {
    "nll": ("Neg. log-likelihood", 2),
    "rmse": ("RMSE", 3),
    "sdnr": ("SDNR", 2),
    "osa_sdnr": ("OSA SDNR", 2),
    "input_sample_size": ("Input N", 0),
    "effective_sample_size": ("Effective N", 0),
    "composition_weight": ("Weight", 3),
}
_ABBREVIATIONS = (
    "RMSE is the root mean squared error, and SDNR the standard deviation of normalized residuals."
)
_NOT_PARAMETERS = {*_STATISTICS, "aic", "bic", "parameter_count", "observation_count"}


def source_label(source: str) -> str:
    return source.replace("_", " ")


def parameter_table(results: Results) -> Table | None:
    if table := _given_parameters(results):
        return table
    style = Style.of(results)
    rows: list[list[Cell]] = []
    for quantity, last_year in results.facts["fit"]["last_years"].items():
        if last_year or quantity in _NOT_PARAMETERS:
            continue
        for row in results.estimates.select(quantity, year=None, scenario=""):
            if not row.source and results.estimates.get(quantity, source=ESTIMATOR):
                continue  # the harvest rule's value
            figures = (row.estimate, row.se, row.lower, row.upper)
            owner = titled(row.species, source_label(row.source), row.area)
            rows.append(
                [style.label(quantity), owner, *(style.number(quantity, v) for v in figures)]
            )
    header: list[Label] = ["Parameter", "Of", "Estimate", "SE", "Lower 95%", "Upper 95%"]
    notes = []
    if any(se is None for _, _, _, se, *_ in rows):
        notes.append("A value with no SE is fixed or on a bound.")
    return (
        Table("parameters", "Parameter estimates and their uncertainty.", header, rows, notes=notes)
        if rows
        else None
    )


def _given_parameters(results: Results) -> Table | None:
    """Those that another program estimated, under its own labels."""
    given = [row for row in results.details.get("parameters", []) if "phase" in row]
    rows: list[list[Cell]] = [
        [
            row["parameter"],
            *(significant(row[column], 4) for column in ("estimate", "se", "minimum", "maximum")),
            "Near a bound" if row["status"] == "on a bound" else "",
        ]
        for row in given
        if row["status"] in ("estimated", "on a bound")
    ]
    counts = Counter(row["status"] for row in given)
    note = (
        f"The run also has {counts['deviation']:,} deviations and {counts['fixed']:,} fixed "
        "parameters."
    )
    header: list[Label] = ["Parameter", "Estimate", "SE", "Minimum", "Maximum", "Note"]
    caption = "The parameters that Stock Synthesis estimated."
    return Table("parameters", caption, header, rows, notes=[note]) if rows else None


def statistics_table(results: Results) -> Table | None:
    estimates = results.estimates
    shown = {name: style for name, style in _STATISTICS.items() if estimates.select(name)}
    if not shown:
        return None
    sources = dict.fromkeys(source for name in shown for source in estimates.names(name, "source"))
    rows: list[list[Cell]] = []
    for source in sorted(sources, key=lambda name: name == "total"):
        cells = [fixed(estimates.find(name, source=source), n) for name, (_, n) in shown.items()]
        rows.append([component_label(source), *(cell or "" for cell in cells)])
    style = Style.of(results)
    criteria = [
        f"{style.label(name)}: {style.number(name, estimates.find(name))}."
        for name in ("parameter_count", "observation_count", "aic", "bic")
        if estimates.get(name)
    ]
    header: list[Label] = ["Component", *(label for label, _ in shown.values())]
    return Table(
        "fit_statistics",
        "Negative log-likelihood and fit statistics by component.",
        header,
        rows,
        notes=[" ".join([*criteria, _ABBREVIATIONS])],
    )


def checklist_table(results: Results) -> Table | None:
    rows: list[list[Cell]] = [[c.name, c.outcome.capitalize(), c.detail] for c in results.checks]
    header: list[Label] = ["Check", "Outcome", "Detail"]
    return Table("convergence", "Convergence checklist.", header, rows) if rows else None


def provenance_table(results: Results) -> Table:
    rows: list[list[Cell]] = [
        [record.file.rsplit("/", 1)[-1], record.years, record.units, record.sha256[:12]]
        for record in results.inputs.values()
    ]
    versions = ", ".join(f"{name} {version}" for name, version in results.versions.items())
    seed = "" if results.config["seed"] is None else f"Seed {results.config['seed']}. "
    return Table(
        "inputs",
        "Input files.",
        ["File", "Years", "Units", "SHA-256 begins"],
        rows,
        notes=[*results.notes, f"{seed}Made with {versions}."],
    )
