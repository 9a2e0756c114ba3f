"""The fit inside a saved run: recording it, and bringing it back for an update year."""

import json
from dataclasses import asdict
from typing import Any

import numpy as np

from assess.core.frozen import frozen
from assess.core.names import WHOLE
from assess.estimators.surplus_production.settings import SurplusProduction
from assess.estimators.surplus_production.update import carried_forward
from assess.population.population import Population, Uncertainty
from assess.population.stock_recruit import FORMS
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
from assess.results.results import Results
from assess.stock.data import StockData

_SOURCES_OF_OTHERS = (LAST_ASSESSMENT, SPECIFICATIONS, SPECIES_LIMITS, TIER_3, "apportionment")


def record_fit(fit: Fit, results: Results) -> None:
    """Record which of a run's results are the fit's, as against the advice's."""
    last_years: dict[str, int] = {}
    for row in fit.estimates:
        last_years[row.quantity] = max(last_years.get(row.quantity, 0), row.year or 0)
    facts = fit.facts()
    results.add_facts(facts)
    results.facts["fit"] = {
        "last_years": last_years,
        "details": list(fit.details),
        "facts": list(facts),
    }
    if fit.population:
        text = json.dumps(asdict(fit.population), default=np.ndarray.tolist)
        results.attachments[POPULATION_FILE] = text.encode()
    if fit.given.forecast:
        results.attachments[FORECAST_FILE] = json.dumps(asdict(fit.given.forecast)).encode()


def saved_fit(saved: Results) -> Fit:
    fit = Fit.from_facts(saved.facts)
    fit.estimates = Estimates(_rows_of_fit(saved))
    fit.details = {name: saved.details[name] for name in saved.facts["fit"]["details"]}
    fit.checks = [check for check in saved.checks if not check.name.startswith("Apportionment")]
    if population := saved.attachments.get(POPULATION_FILE):
        fit.population = _population(json.loads(population))
    if forecast := saved.attachments.get(FORECAST_FILE):
        fit.given.forecast = _forecast(json.loads(forecast))
    return fit


def _rows_of_fit(saved: Results) -> list[Estimate]:
    last_years = saved.facts["fit"]["last_years"]
    groups = saved.estimates.names(GROUP_BIOMASS, "species")
    rows = {
        row.key: row
        for row in saved.estimates
        if (row.year or 0) <= last_years.get(row.quantity, -1)
        and not row.scenario
        and row.source not in _SOURCES_OF_OTHERS
        and row.species in (WHOLE, *saved.fit.species, *groups)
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
    for name in ("last_year", "benchmark", "for_expected_catch"):
        values[name] = _population(fields[name]) if fields.get(name) else None
    if curve := fields.get("curve"):
        values["curve"] = FORMS[curve["form"]](**curve)
    if own := fields.get("uncertainty"):
        factors = {name: np.array(each) for name, each in own["factors"].items()}
        values["uncertainty"] = Uncertainty(own["log_msy_rate_se"], factors)
    return Population(**values)


def _forecast(fields: dict[str, Any]) -> Forecast:
    years = {int(year): ForecastYear(**each) for year, each in fields["years"].items()}
    return Forecast(years, fields["virgin"], fields["unfished"], fields.get("why_no_ofl", ""))


@frozen
class KeptFit:
    """A model whose fit is that of a saved run."""

    kept: Fit

    @classmethod
    def carried(cls, fit: Fit, estimator: object, stock: StockData) -> "KeptFit":
        """A production model's biomass depends on the catch, so it is carried through the new."""
        if isinstance(estimator, SurplusProduction):
            fit = carried_forward(fit, estimator.process_sd, stock)
        return cls(fit)

    @property
    def species(self) -> list[str]:
        return self.kept.species

    def fit(self) -> Fit:
        return self.kept
