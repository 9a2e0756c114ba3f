"""Tables of a fit: its settings, schedules, parameters and statistics."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from assess.core.names import titled
from assess.core.rows import Row, grouped
from assess.core.table_file import file_names
from assess.core.words import joined
from assess.estimators.stock_synthesis.labels import in_words
from assess.report import pointers
from assess.report.declared import EVERY_KIND, Section, as_is, table, tidied
from assess.report.elements import Cell, Label, Table
from assess.report.numbers import Style, fixed, setting_text, significant, year_cell
from assess.report.rows import by_sample, by_sex, by_source, by_value, of_sex, sexes_that_differ
from assess.report.tables.by_year import Columns, by_year
from assess.report.tables.zero_components import without_zero_rows
from assess.report.words import component_label, source_label
from assess.results.estimates import ESTIMATOR
from assess.results.quantities import MSY_RATE
from assess.results.results import Results
from assess.results.traits import Has

STATISTICS = {
    "nll": ("Neg. log-likelihood", 2),
    "rmse": ("RMSE", 3),
    "sdnr": ("SDNR", 2),
    "osa_sdnr": ("OSA SDNR", 2),
    "input_sample_size": ("Input N", 0),
    "effective_sample_size": ("Effective N", 0),
    "composition_weight": ("Weight", 3),
}
_ABBREVIATIONS = (
    "RMSE is the root mean squared error, and SDNR is the standard deviation of normalized "
    "residuals."
)
_OUTCOMES = {"passed": "Passed", "skipped": "Does not apply", "odd": "Warning"}
_REMARKS = {"estimated": "", "on a bound": "Near a bound"}  # by the status of those that are shown
_NOT_PARAMETERS = {*STATISTICS, "aic", "bic", "parameter_count", "observation_count"}


def flattened(value: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """Each setting under its dotted key."""
    if isinstance(value, dict):
        for name, item in value.items():
            yield from flattened(item, f"{key}.{name}" if key else str(name))
    else:
        yield key, value


@table("settings", section=Section.PROVENANCE, for_readers=as_is)
def settings_table(results: Results) -> Table:
    rows: list[list[Cell]] = []
    for key, value in flattened(results.facts["stated_settings"]):
        shown = ", ".join(file_names(value)) if key.endswith(".file") else setting_text(value)
        rows.append([key.removesuffix(".file"), shown])
    notes = ["Other settings have their defaults; run.json lists them all."]
    caption = "Settings of the estimator and the harvest rule."
    return Table(caption, ["Key", "Value"], rows, notes=notes)


@table("life_history", Has.AGES, pointers.SCHEDULES)
def life_history_tables(results: Results) -> list[Table]:
    last, at_age = results.fit.year, results.details.get("life_history", [])
    columns: Columns = {}
    for name, label in (("weight", "Weight (g)"), ("natural_mortality", "M")):
        for title, own in by_sex([row for row in at_age if name in row]).items():
            cells = {
                row["age"]: significant(row[name], 4 if name == "weight" else 3) for row in own
            }
            columns[(label, title) if title else ("", label)] = cells
    females = [row for row in at_age if row.get("sex") != "male"]
    mature = {r["age"]: fixed(r["maturity"], 3) for r in females if r["maturity"] is not None}
    columns["", "Mature"] = mature
    curves = grouped(results.details.get("selectivity", []), "source", "year")
    for (source, year), rows in curves.items():
        for title, own in sexes_that_differ(rows, "selectivity").items() if year == last else ():
            curve = {row["age"]: fixed(row["selectivity"], 3) for row in own}
            columns["Selectivity", of_sex(source_label(source), title)] = curve
    mortality = ["natural mortality (M)"] * any("natural_mortality" in row for row in at_age)
    subjects = ["Weight", *mortality, *["maturity"] * bool(mature), "selectivity"]
    notes = [] if mature else ["The model uses spawning output at age in place of maturity."]
    return by_year(f"{joined(subjects)} at age in {last}.", columns, notes, first_heading="Age")


@table("sample_sizes", Has.COMPOSITIONS)
def sample_size_tables(results: Results) -> list[Table]:
    columns, notes = Columns(), set[str]()
    for source, rows in by_source(results, "compositions").items():
        # The first row of each sample. A joint one is of both sexes, and has one effective size.
        samples = [own[0] for own in by_sample(rows, "length", "effective_sample_size").values()]
        are_apart = len(samples) > len(by_sample(rows, "length"))
        for title, own in (by_sex(samples) if are_apart else {"": samples}).items():
            group, years = of_sex(source_label(source), title), by_value(own, "year")
            for label, name in (("Input", "sample_size"), ("Effective", "effective_sample_size")):
                sums = {y: sum(row[name] or 0 for row in each) for y, each in years.items()}
                columns[group, label] = {year: fixed(size, 0) for year, size in sums.items()}
            if len(own) > len(years):
                notes.add("Where a year has several samples, their sizes are summed.")
    caption = "Sample sizes of the compositions, after data weighting."
    return by_year(caption, columns, list(notes), gap="")


@table("reweighting", Has.COMPOSITIONS)
def reweighting_table(results: Results) -> Table:
    history = by_value(results.details.get("weight_history", []), "iteration")
    sources = [source_label(row["source"]) for row in history.get(0, [])]
    steps: list[list[Cell]] = [
        [year_cell(iteration), *(fixed(row["weight"], 3) for row in rows)]
        for iteration, rows in history.items()
    ]
    return Table(
        "Composition weights at each iteration of reweighting.", ["Iteration", *sources], steps
    )


@table("parameters", Has.ESTIMATOR, pointers.PARAMETERS)
def parameter_table(results: Results) -> Table | None:
    if any(row["status"] in _REMARKS for row in _given(results)):
        return None
    style = Style.of(results)
    rows: list[list[Cell]] = []
    of_msy = {"b0", "b_msy", "f_msy", "msy", MSY_RATE} if results.estimates.get(MSY_RATE) else ()
    quantities = results.facts["fit"]["last_years"]
    for quantity in sorted(quantities, key=lambda name: name.endswith("_prior_sd")):
        if quantity in _NOT_PARAMETERS or quantity in of_msy:  # which have a table of their own
            continue
        for row in results.estimates.select(quantity, year=None, scenario=""):
            if not row.source and results.estimates.get(quantity, source=ESTIMATOR):
                continue  # the harvest rule's value
            figures = (row.estimate, row.se, row.lower, row.upper)
            cells = (style.number(quantity, value) for value in figures)
            owner = titled(row.species, source_label(row.source), row.area)
            rows.append([style.label(quantity), owner, *cells])
    header: list[Label] = ["Parameter", "Of", "Estimate", "SE", "Lower 95%", "Upper 95%"]
    notes = []
    if any(se is None for _, _, _, se, *_ in rows):
        notes.append("A value with no standard error (SE) is fixed or on a bound.")
    caption = "Parameter estimates and their uncertainty."
    return Table(caption, header, rows, notes=notes, decoded={"Of": "Applies to"})


def _given(results: Results) -> list[Row]:
    return [row for row in results.details.get("parameters", []) if "phase" in row]


def _in_words(table: Table) -> Table:
    return tidied(replace(table, rows=[[in_words(str(row[0])), *row[1:]] for row in table.rows]))


@table("parameters", Has.ESTIMATOR, pointers.PARAMETERS, for_readers=_in_words)
def _given_parameters(results: Results) -> Table | None:
    """Those that another program estimated, under its own labels."""
    given = _given(results)
    rows: list[list[Cell]] = []
    for row in given:
        if row["status"] in _REMARKS:
            figures = (significant(row[c], 4) for c in ("estimate", "se", "minimum", "maximum"))
            rows.append([row["parameter"], *figures, _REMARKS[row["status"]]])
    counts = Counter(row["status"] for row in given)
    note = (
        f"The run also has {counts['deviation']:,} deviations and {counts['fixed']:,} fixed "
        "parameters."
    )
    header: list[Label] = ["Parameter", "Estimate", "SE", "Minimum", "Maximum", "Note"]
    caption = "The parameters that Stock Synthesis estimated."
    return Table(caption, header, rows, notes=[note]) if rows else None


@table("fit_statistics", Has.LIKELIHOOD, pointers.LIKELIHOOD, for_readers=without_zero_rows)
def statistics_table(results: Results) -> Table:
    estimates = results.estimates
    shown = {name: style for name, style in STATISTICS.items() if estimates.select(name)}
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
    caption = "Negative log-likelihood and fit statistics by component."
    if results.fit.likelihood.is_marginal:
        criteria.append(
            "The total is the marginal likelihood, and random effects do not count as parameters."
        )
    terms = [_ABBREVIATIONS, *["OSA denotes one-step-ahead residuals."] * ("osa_sdnr" in shown)]
    return Table(caption, header, rows, notes=[" ".join([*criteria, *terms])])


@table("convergence", section=Section.CONVERGENCE)
def checklist_table(results: Results) -> Table:
    rows: list[list[Cell]] = [[c.name, c.outcome.capitalize(), c.detail] for c in results.checks]
    return Table("Convergence checklist.", ["Check", "Outcome", "Detail"], rows)


@table("audit", section=Section.AUDIT, for_readers=as_is)
def audit_table(results: Results) -> Table:
    rows: list[list[Cell]] = []
    for line in results.audit:
        outcome, detail = _OUTCOMES.get(line.outcome, "Failed"), line.detail
        if line.notice and (reason := line.notice.reason):
            outcome, detail = f"{outcome}, and accepted", f"{detail} Reason: {reason}"
        rows.append([line.name, outcome, detail])
    caption = "Checks of the results against other information about the stock."
    return Table(caption, ["Check", "Outcome", "Detail"], rows)


@table("inputs", section=Section.PROVENANCE, kind=EVERY_KIND, for_readers=as_is)
def provenance_table(results: Results) -> Table:
    rows: list[list[Cell]] = [
        [record.file.rsplit("/", 1)[-1], record.years, record.units, record.sha256[:12]]
        for record in results.inputs.values()
    ]
    versions = ", ".join(f"{name} {version}" for name, version in results.versions.items())
    seed = "" if results.settings.seed is None else f"Seed {results.settings.seed}. "
    notes = [*results.notes, f"{seed}Made with {versions}."]
    return Table("Input files.", ["File", "Years", "Units", "SHA-256 begins"], rows, notes=notes)
