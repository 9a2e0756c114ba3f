"""The tables of each model evaluation."""

from dataclasses import replace
from typing import Any

from assess.core.rows import Row, grouped
from assess.report.declared import Section, table
from assess.report.elements import Cell, Label, Table
from assess.report.numbers import Style, change, fixed, percent, significant, year_cell
from assess.report.tables.fit import STATISTICS
from assess.report.tables.zero_components import without_zero_columns, without_zero_rows
from assess.report.words import component_label, source_label
from assess.results.quantities import quantity_of
from assess.results.results import Results

JUDGED_RECRUITS = "Recruitment is compared in the last year for which a peel estimates it."
_PRIOR_CV = "Prior CV"
_Columns = list[tuple[Label, list[Cell]]]  # each one's heading and cells


def _label(style: Style, quantity: str, *owners: object) -> Label:
    named = ", ".join(str(owner) for owner in owners if owner)
    return f"{style.label(quantity)}: {named}" if named else style.label(quantity)


def converged(results: Results) -> list[Row]:
    return [row for row in results.details["refits"] if not row["failure"]]


def _last_fitted(results: Results) -> int:
    """Another program's fit may end before the assessment year."""
    return min(results.fit.year or results.year, results.year)


def _failures(results: Results) -> list[str]:
    refits = results.details["refits"]
    failed = [
        f"{row['scenario']}{f' ({file})' if (file := row.get('file')) else ''} failed. {why}"
        for row in refits
        if (why := row["failure"])
    ]
    if len(failed) > 10:
        return [*failed[:10], f"{len(failed) - 10} more failed; see refits.csv."]
    return failed


@table("bridge", kind="compare", section=Section.SUMMARY)
def _bridge(results: Results) -> Table:
    """Each step is compared with the last that converged, in the step's own first advice year."""
    style, notes = Style.of(results), []
    rows: list[list[Cell]] = []
    previous: Row | None = None
    for model in results.details["refits"] if results.facts["options"]["bridge"] else []:
        name, year = model["scenario"], model["year"] + 1
        if model["failure"]:
            rows.append([name, year_cell(year), "failed", "", ""])
            notes.append(f"The step to {name} failed, so the next change includes it.")
            continue
        abc, moves = results.estimates.find("abc", scenario=name, year=year), list[Cell](["", ""])
        if previous:
            before = results.estimates.find("abc", scenario=previous["scenario"], year=year)
            step = None if abc is None or before is None else abc - before
            moves = [style.weight(step), change(abc, before, 1)]
            if previous["year"] != model["year"]:
                notes.append(_of_other_year(previous["scenario"], name, year, style, before))
        rows.append([name, year_cell(year), style.weight(abc), *moves])
        previous = model
    header: list[Label] = ["Step", "Year", style.label("abc"), f"Change ({style.unit()})", "Change"]
    return Table("The effect of each step on the ABC.", header, rows, notes=notes)


def _of_other_year(earlier: str, later: str, year: int, style: Style, abc: float | None) -> str:
    if abc is None:
        return f"No change is given for {later}, because {earlier} has no ABC for {year}."
    return (
        f"The change for {later} is relative to the {year} ABC of {earlier}, {style.amount(abc)}."
    )


def _of_models(results: Results, quantity: str, **key: Any) -> list[float | None]:
    return [results.estimates.find(quantity, scenario=name, **key) for name in _models(results)]


def _models(results: Results) -> list[str]:
    return [model["scenario"] for model in results.details["refits"]]


def _by_kind_of_likelihood(results: Results, row: list[Cell]) -> list[list[Cell]]:
    """A marginal likelihood and a penalized one are on different scales, and never share a row."""
    if not (marginal := results.facts.get("marginal_models")):
        return [row]
    pairs = list(zip(_models(results), row[1:], strict=True))
    return [
        [f"{row[0]}, {kind}", *(c if (name in marginal) == wanted else None for name, c in pairs)]
        for kind, wanted in (("marginal", True), ("penalized", False))
        if any((name in marginal) == wanted and cell is not None for name, cell in pairs)
    ]


@table("comparison", kind="compare", section=Section.SUMMARY)
def _compare(results: Results) -> Table:
    style, year = Style.of(results), results.year

    def row(quantity: str, year: int | None = None, area: str = "", source: str = "") -> list[Cell]:
        values = _of_models(results, quantity, year=year, area=area, source=source)
        return [_label(style, quantity, area, year), *(style.number(quantity, v) for v in values)]

    rows = [row("parameter_count")]
    for each in (row("nll", source="total"), row("aic"), row("bic")):
        rows += _by_kind_of_likelihood(results, each)
    for criterion in ("aic", "bic"):
        differences = _of_models(results, f"delta_{criterion}")
        rows.append([f"{criterion.upper()} difference", *(fixed(v, 2) for v in differences)])
    # Each model's own years have rows, so that no figure appears beside one of another year.
    years = sorted({year, *(model["year"] for model in converged(results))})
    fitted = sorted({*years, *filter(None, (m.get("last_fitted") for m in converged(results)))})
    rows += [row("natural_mortality")]
    rows += [row(quantity, each) for quantity in ("biomass", "spawning_biomass") for each in fitted]
    areas = results.estimates.names("area_share", "area", species="", year=year + 1)
    rows += [row("area_share", year + 1, area) for area in areas]
    rows += [row(quantity, each + 1) for quantity in ("ofl", "abc") for each in years]
    known = [each for each in rows if any(cell is not None for cell in each[1:])]
    header: list[Label] = ["Quantity", *_models(results)]
    return Table(
        "Comparison of the models' fits, estimates and limits.",
        header,
        known,
        notes=_failures(results),
    )


@table(
    "comparison_of_fits", kind="compare", section=Section.BREAKDOWN, for_readers=without_zero_rows
)
def _compare_fits(results: Results) -> Table:
    rows: list[list[Cell]] = []
    for quantity in ("nll", "effective_sample_size", "input_sample_size", "rmse", "sdnr"):
        sources = results.estimates.names(quantity, "source")
        rows += [[quantity_of(quantity).label]] if sources else []
        for source in sorted(sources, key=lambda name: name == "total"):
            values = _of_models(results, quantity, source=source)
            cells = (fixed(value, STATISTICS[quantity][1]) for value in values)
            row: list[Cell] = [f"  {component_label(source)}", *cells]
            rows += _by_kind_of_likelihood(results, row) if quantity == "nll" else [row]
    return Table("Each model's fit by component.", ["Quantity", *_models(results)], rows)


@table("retrospective", kind="retro", section=Section.SUMMARY)
def _retro(results: Results) -> Table:
    style, estimates = Style.of(results), results.estimates
    rhos = estimates.select("mohns_rho")
    rows: list[list[Cell]] = []
    for peel in results.details["refits"]:
        cells: list[Cell] = []
        for rho in rhos:
            key = {"source": rho.source, "species": rho.species, "scenario": peel["scenario"]}
            error = next((row.estimate for row in estimates.select("peel_error", **key)), None)
            cells.append("failed" if peel["failure"] else fixed(error, 3))
        rows.append([f"To {peel['year']}" if peel["year"] else "Unknown", *cells])
    rows.append(["Mohn's rho", *(fixed(rho.estimate, 3) for rho in rhos)])
    counts = (estimates.find("peel_count", source=r.source, species=r.species) for r in rhos)
    rows.append(["Peels used", *(fixed(count, 0) for count in counts)])
    subjects = (style.name(r.source) + (f": {r.species}" if r.species else "") for r in rhos)
    caption = (
        "Retrospective analysis: each peel's relative difference from the full fit, in the peel's "
        "terminal year. Mohn's rho is the mean of these differences."
    )
    notes = [JUDGED_RECRUITS for rho in rhos if rho.source == "recruitment"]
    return Table(caption, ["Data", *subjects], rows, notes=notes + _failures(results))


def profiled(results: Results, is_prior: bool) -> str | None:
    """The parameter, if the profile is over that: its value, or else the CV of its prior."""
    options = results.facts["options"]
    return options["parameter"] if bool(options["prior_cvs"]) == is_prior else None


def _along_profile(results: Results, is_prior: bool, columns: _Columns, end: str) -> Table:
    """A row for each point: its value, and then the columns. `end` finishes the caption."""
    name, points = results.facts["options"]["parameter"], results.details["refits"]
    lead: _Columns = [(name, [significant(point["value"], 4) for point in points])]
    subject = f"Likelihood profile over {name}"
    if is_prior:
        lead.insert(0, (_PRIOR_CV, [significant(point["prior_cv"]) for point in points]))
        subject = f"Sensitivity of {name} to the CV of its prior"
    header, cells = zip(*lead, *columns, strict=True)
    rows = [list(row) for row in zip(*cells, strict=True)]
    return Table(subject + end, list(header), rows, of=name)


def _nll_changes(results: Results, source: str) -> list[Cell]:
    reference = results.facts.get("reference", "base")
    base = results.estimates.find("nll", source=source, scenario=reference) or 0
    values = _of_models(results, "nll", source=source)
    return [None if nll is None else fixed(nll - base, 2) for nll in values]


@table("profile_{}", kind="profile", section=Section.SUMMARY, given=False)
@table("prior_{}", kind="profile", section=Section.SUMMARY, given=True)
def _profile(results: Results, is_prior: bool) -> Table | None:
    if not profiled(results, is_prior):
        return None
    style, year = Style.of(results), results.year
    columns: _Columns = [] if is_prior else [("Change in NLL", _nll_changes(results, "total"))]
    for quantity, when in (
        ("biomass", _last_fitted(results)),
        ("ofl", year + 1),
        ("abc", year + 1),
    ):
        if results.estimates.select(quantity):
            amounts = _of_models(results, quantity, year=when)
            columns.append((_label(style, quantity, when), list(map(style.weight, amounts))))
    return replace(_along_profile(results, is_prior, columns, "."), notes=_failures(results))


def _named_components(table: Table) -> Table:
    """Its file has their identifiers."""
    first, *others = table.header
    names = [component_label(str(each).replace(" ", "_")) for each in others]
    return without_zero_columns(replace(table, header=[first, *names]), 1 + (first == _PRIOR_CV))


_COMPONENTS: dict[str, Any] = {
    "kind": "profile",
    "section": Section.BREAKDOWN,
    "for_readers": _named_components,
}


@table("profile_{}_components", unless="fig-profile-{}", given=False, **_COMPONENTS)
@table("prior_{}_components", unless="tbl-prior-{}", given=True, **_COMPONENTS)
def _profile_components(results: Results, is_prior: bool) -> Table | None:
    if not profiled(results, is_prior):
        return None
    sources = results.estimates.names("nll", "source")
    columns: _Columns = [(source_label(each), _nll_changes(results, each)) for each in sources]
    end = ": each component's change in negative log-likelihood."
    return _along_profile(results, is_prior, columns, end)


@table("jitter", kind="jitter", section=Section.SUMMARY)
def _jitter(results: Results) -> Table:
    style, find = Style.of(results), results.estimates.find
    by_optimum: dict[float, list[str]] = {}
    for start in converged(results):
        by_optimum.setdefault(round(start["change"], 3) + 0.0, []).append(start["scenario"])
    years = {"biomass": _last_fitted(results), "abc": results.year + 1}
    rows: list[list[Cell]] = []
    for shift, names in sorted(by_optimum.items()):
        amounts = (find(quantity, scenario=names[0], year=year) for quantity, year in years.items())
        rows.append([fixed(shift, 3), fixed(len(names), 0), *map(style.weight, amounts)])
    labels = (_label(style, quantity, year) for quantity, year in years.items())
    caption = "Jitter analysis: the optima reached from random starting values."
    ends = {
        round(start["change"], 3): start["audit"]
        for start in results.details["refits"]
        if start.get("audit")
    }
    notes = [
        f"The optimum that is {'worse' if shift > 0 else 'better'} by {abs(shift):.3f}: {found}"
        for shift, found in sorted(ends.items())[:10]
    ]
    header: list[Label] = ["Change in NLL", "Starts", *labels]
    return Table(caption, header, rows, notes=notes + _failures(results))


@table("posterior", kind="mcmc", section=Section.SUMMARY)
def _mcmc(results: Results) -> Table:
    style, rows = Style.of(results), []
    for row in results.estimates:
        is_limit = row.quantity in ("ofl", "abc")
        is_current = row.year in (None, results.year + is_limit) and not (row.area and row.year)
        if row.se is not None and not row.scenario and is_current:
            best_fit = row.key._replace(scenario="base")
            fitted = results.estimates.find(**best_fit._asdict())
            values = (fitted, row.estimate, row.lower, row.upper)
            label = _label(style, row.quantity, row.species, row.source, row.area, row.year)
            rows.append([label, *(style.number(row.quantity, value) for value in values)])
    header: list[Label] = ["Quantity", "Best fit", "Median", "2.5%", "97.5%"]
    caption = "Posterior medians and 95% intervals, compared with the best-fit estimates."
    return Table(caption, header, rows, notes=[results.facts["priors"]])


@table("mixing", kind="mcmc", section=Section.SUMMARY)
def _mixing(results: Results) -> Table:
    rows: list[list[Cell]] = []
    for row in sorted(results.details["mixing"], key=lambda row: -(row["r_hat"] or 9))[:5]:
        sizes = (fixed(row["bulk_ess"], 0), fixed(row["tail_ess"], 0))
        rows.append([row["parameter"], fixed(row["r_hat"], 4), *sizes])
    header: list[Label] = ["Parameter", "R-hat", "Bulk ESS", "Tail ESS"]
    return Table("MCMC diagnostics of the parameters with the highest R-hat.", header, rows)


def simulated(results: Results, detail: str) -> list[tuple[Label, list[Row]]]:
    """Each quantity of a simulation test, with its rows."""
    found = grouped(results.details[detail], "quantity", "species", "source", "area", "year")
    return [(_label(Style.of(results), *key), rows) for key, rows in found.items()]


@table("simulation", kind="simulate", section=Section.SUMMARY)
def _simulate(results: Results) -> Table:
    rows: list[list[Cell]] = []
    for label, (row,) in simulated(results, "performance"):
        biases = (percent(row[column], 1, signed=True) for column in ("median_bias", "mean_bias"))
        rows.append([label, *biases, percent(row["coverage"])])
    header: list[Label] = ["Quantity", "Median bias", "Mean bias", "95% coverage"]
    caption = "Bias and interval coverage on simulated data."
    return Table(caption, header, rows, notes=_failures(results))
