"""The fit inside a saved run: recording it, and bringing it back for an update year."""

import json
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from assess.core.fit import Fit, Population
from assess.core.results import (
    ESTIMATOR,
    LAST_ASSESSMENT,
    SPECIES_LIMITS,
    SPECIFICATIONS,
    Estimate,
    Estimates,
    Facts,
    Results,
)
from assess.estimators.surplus_production.update import carried_forward
from assess.stock.data import StockData

POPULATION_FILE = "population.json"
_SOURCES_OF_OTHERS = (LAST_ASSESSMENT, SPECIFICATIONS, SPECIES_LIMITS, "apportionment")
_SAVED_FIELDS = (
    *("year", "areas", "biomass_is_mean", "scale_is_free", "first_age", "recruited_until"),
    *("year_classes", "largest_gradient", "data_signature", "interval_note"),
    "spawners_at_year_start",
)


def facts_of(fit: Fit) -> Facts:
    facts: Any = {name: getattr(fit, name) for name in _SAVED_FIELDS if getattr(fit, name)}
    if fit.first_age is not None:  # which may be zero
        facts["first_age"] = fit.first_age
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


def saved_fit(saved: Results) -> Fit:
    record, population = saved.facts["fit"], saved.attachments.get(POPULATION_FILE)
    fields: dict[str, Any] = {n: v for n, v in saved.facts.items() if n in _SAVED_FIELDS}
    return Fit(
        species=list(saved.facts["species"]),
        estimates=Estimates(_rows_of_fit(saved)),
        details={name: saved.details[name] for name in record["details"]},
        checks=[check for check in saved.checks if not check.name.startswith("Apportionment")],
        population=_population(json.loads(population)) if population else None,
        **fields,
    )


def _rows_of_fit(saved: Results) -> list[Estimate]:
    last_years = saved.facts["fit"]["last_years"]
    rows = {
        row.key: row
        for row in saved.estimates
        if (row.year or 0) <= last_years.get(row.quantity, -1)
        and not row.scenario
        and row.source not in _SOURCES_OF_OTHERS
    }
    for row in saved.estimates.select("natural_mortality", source=ESTIMATOR):
        own = rows.pop(row.key)._replace(source="")  # which the rule's M had displaced
        rows[own.key] = own
    return list(rows.values())


def _population(fields: dict[str, Any]) -> Population:
    values: dict[str, Any] = {
        name: np.array(value) if isinstance(value, list) else value
        for name, value in fields.items()
    }
    values["last_year"] = fields["last_year"] and _population(fields["last_year"])
    return Population(**values)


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
