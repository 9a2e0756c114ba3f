"""The fit inside a saved run: recording it, and bringing it back for an update year."""

import json
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from assess.core.names import WHOLE
from assess.estimators.surplus_production.update import carried_forward
from assess.population.population import Population
from assess.results.attachments import FORECAST_FILE, POPULATION_FILE
from assess.results.estimates import (
    ESTIMATOR,
    LAST_ASSESSMENT,
    SPECIES_LIMITS,
    SPECIFICATIONS,
    TIER_3,
    Estimate,
    Estimates,
)
from assess.results.fit import GROUP_BIOMASS, Fit, Forecast, ForecastYear
from assess.results.results import Facts, Results
from assess.stock.data import StockData

_SOURCES_OF_OTHERS = (LAST_ASSESSMENT, SPECIFICATIONS, SPECIES_LIMITS, TIER_3, "apportionment")
_SAVED_FIELDS = (
    *("year", "areas", "biomass_is_mean", "scale_is_free", "first_age", "recruited_until"),
    *("year_classes", "largest_gradient", "data_signature", "interval_note"),
    *(
        "spawners_at_year_start",
        "spawning_unit",
        "spawning_note",
        "why_no_population",
        "recruit_age",
    ),
)


def facts_of(fit: Fit) -> Facts:
    facts: Any = {name: getattr(fit, name) for name in _SAVED_FIELDS if getattr(fit, name)}
    ages = {"first_age": fit.first_age, "recruit_age": fit.recruit_age}  # which may be zero
    facts |= {name: age for name, age in ages.items() if age is not None}
    return Facts(**facts)  # type: ignore[typeddict-item, no-any-return, unused-ignore]


def record_fit(fit: Fit, results: Results) -> None:
    """Record which of a run's results are the fit's, as against the advice's."""
    last_years: dict[str, int] = {}
    for row in fit.estimates:
        last_years[row.quantity] = max(last_years.get(row.quantity, 0), row.year or 0)
    facts = facts_of(fit)
    results.facts.update(facts)
    results.facts["species"] = fit.species
    results.facts["fit"] = {
        "last_years": last_years,
        "details": list(fit.details),
        "facts": list(facts),
    }
    if fit.population:
        text = json.dumps(asdict(fit.population), default=np.ndarray.tolist)
        results.attachments[POPULATION_FILE] = text.encode()
    if fit.forecast:
        results.attachments[FORECAST_FILE] = json.dumps(asdict(fit.forecast)).encode()


def saved_fit(saved: Results) -> Fit:
    record, population = saved.facts["fit"], saved.attachments.get(POPULATION_FILE)
    forecast = saved.attachments.get(FORECAST_FILE)
    fields: dict[str, Any] = {n: v for n, v in saved.facts.items() if n in _SAVED_FIELDS}
    return Fit(
        species=list(saved.facts["species"]),
        estimates=Estimates(_rows_of_fit(saved)),
        details={name: saved.details[name] for name in record["details"]},
        checks=[check for check in saved.checks if not check.name.startswith("Apportionment")],
        population=_population(json.loads(population)) if population else None,
        forecast=_forecast(json.loads(forecast)) if forecast else None,
        **fields,
    )


def _rows_of_fit(saved: Results) -> list[Estimate]:
    last_years = saved.facts["fit"]["last_years"]
    groups = saved.estimates.names(GROUP_BIOMASS, "species")
    rows = {
        row.key: row
        for row in saved.estimates
        if (row.year or 0) <= last_years.get(row.quantity, -1)
        and not row.scenario
        and row.source not in _SOURCES_OF_OTHERS
        and row.species in (WHOLE, *saved.facts["species"], *groups)
    }
    for key in [key for key in rows if key.source == ESTIMATOR]:
        own = rows.pop(key)._replace(source="")  # which the rule's own had displaced
        rows[own.key] = own
    return list(rows.values())


def _population(fields: dict[str, Any]) -> Population:
    values: dict[str, Any] = {
        name: np.array(value) if isinstance(value, list) else value
        for name, value in fields.items()
    }
    for name in ("last_year", "benchmark"):
        values[name] = _population(fields[name]) if fields.get(name) else None
    return Population(**values)


def _forecast(fields: dict[str, Any]) -> Forecast:
    years = {int(year): ForecastYear(**each) for year, each in fields["years"].items()}
    return Forecast(years, fields["virgin"], fields["unfished"])


@dataclass(frozen=True)
class KeptFit:
    """A model whose fit is that of a saved run."""

    kept: Fit

    @classmethod
    def carried(cls, fit: Fit, estimator: dict[str, Any], stock: StockData) -> "KeptFit":
        """A production model's biomass depends on the catch, so it is carried through the new."""
        if fit.estimates.select("surplus_production"):
            fit = carried_forward(fit, estimator.get("process_sd"), stock)
        return cls(fit)

    @property
    def species(self) -> list[str]:
        return self.kept.species

    def fit(self) -> Fit:
        return self.kept
