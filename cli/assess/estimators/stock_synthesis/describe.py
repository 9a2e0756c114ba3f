"""The run's likelihood, parameters and schedules at age, as estimates and tidy tables."""

import math

import numpy as np

from assess.core.rows import Row
from assess.estimators.stock_synthesis.blocks import number
from assess.estimators.stock_synthesis.convergence import ON_A_BOUND
from assess.estimators.stock_synthesis.run import Run
from assess.estimators.stock_synthesis.units import Scales
from assess.results.fit import Fit

_STATUSES = {"NA": "fixed", "act": "deviation"} | dict.fromkeys(ON_A_BOUND, "on a bound")
_FIGURES = {
    "estimate": "value",
    "se": "parm_stdev",
    "phase": "phase",
    "minimum": "min",
    "maximum": "max",
}


def likelihood_of(run: Run) -> dict[str, float]:
    """Each component, already weighted, under SS's name in lower case; and the `total`."""
    components = {}
    for name, value, *_ in run.report.block("LIKELIHOOD", "component").rows:
        if name.endswith(":"):  # the table by fleet starts
            break
        components["indices" if name == "Survey" else name.casefold()] = number(value)
    return components


def add_likelihood(fit: Fit, run: Run, likelihood: dict[str, float]) -> None:
    for name, value in likelihood.items():
        if math.isfinite(value):
            fit.estimates.add("nll", value, source=name)
    count = run.report.stated("Active_count:", "Active_count")
    if count is not None and count >= 0:
        fit.estimates.add("parameter_count", count)


def parameter_rows(run: Run) -> list[Row]:
    """On the scale that SS estimates each on, as its label shows."""
    rows = []
    for cells in run.parameters.rows:
        named = dict(zip(run.parameters.header, cells, strict=False))
        if named.get("status") != "act" and "act" in cells[3:]:
            # In some reports a deviation's row lacks cells, so its status stands further left.
            se = [*cells, ""][cells.index("act", 3) + 1]
            named = {"value": cells[2], "status": "act", "parm_stdev": se}
        row: Row = {"parameter": cells[1], "scale": "identity"}
        for column, heading in _FIGURES.items():
            value = number(named.get(heading, ""))
            row[column] = value if math.isfinite(value) else None
        row["se"] = row["se"] or None  # it is zero without a Hessian
        rows.append(row | {"status": _STATUSES.get(named.get("status", ""), "estimated")})
    return rows


def add_tables_at_age(fit: Fit, run: Run, scales: Scales) -> None:
    at_age, years = run.ages(), run.series.years
    fit.details["numbers_at_age"] = [
        {"year": year, "age": age, "numbers": scales.to_our_numbers * count}
        for year in years
        for age, count in enumerate(at_age.numbers(year).sum(axis=0).tolist())
    ]
    mature = at_age.proportion_mature()
    maturity = [None] * at_age.age_count if mature is None else mature.tolist()
    fit.details["life_history"] = [
        {"age": age, "weight": scales.grams and scales.grams * weight, "maturity": maturity[age]}
        for age, weight in enumerate(at_age.last_years("wt_beg")[0].tolist())
    ]
    fleets = dict.fromkeys([*run.series.fisheries, *run.fleet_names])
    fit.details["selectivity"] = [row for fleet in fleets for row in _selectivity(run, fleet)]


def _selectivity(run: Run, fleet: int) -> list[Row]:
    """By age and length together, not rescaled. One that never changes is given for Y alone."""
    at_age, name = run.ages(), run.name_of(fleet)
    if not at_age.years_of("Asel2", fleet):
        return []
    years = list(run.series.years)
    curves = np.array([at_age.factor("Asel2", fleet, year) for year in years])  # [year, sex, age]
    if (curves == curves[-1]).all():
        years, curves = years[-1:], curves[-1:]
    is_by_sex = (curves != curves[:, :1]).any()
    sources = [f"{name}, females", f"{name}, males"] if is_by_sex else [name]
    return [
        {"source": source, "year": year, "age": age, "selectivity": value}
        for sex, source in enumerate(sources)
        for year, curve in zip(years, curves[:, sex].tolist(), strict=True)
        for age, value in enumerate(curve)
    ]
