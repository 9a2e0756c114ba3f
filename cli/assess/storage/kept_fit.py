"""The fit inside a saved run, which an update year keeps."""

import json
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from assess.core.fit import Fit, Population
from assess.core.results import LAST_ASSESSMENT, Estimates, Results

POPULATION_FILE = "population.json"
_SOURCES_OF_OTHERS = (LAST_ASSESSMENT, "specifications", "species_limits", "apportionment")


def keep_fit(fit: Fit, results: Results) -> None:
    """Record which of a run's results are the fit's, as against the advice's."""
    last_years: dict[str, int] = {}
    for row in fit.estimates:
        last_years[row.quantity] = max(last_years.get(row.quantity, 0), row.year or 0)
    results.facts["fit"] = {
        "last_years": last_years,
        "details": list(fit.details),
        "facts": list(fit.facts),
    }
    if fit.population:
        text = json.dumps(asdict(fit.population), default=np.ndarray.tolist)
        results.attachments[POPULATION_FILE] = text.encode()


@dataclass(frozen=True)
class KeptFit:
    """A model whose fit is that of a saved run."""

    saved: Results

    @property
    def species(self) -> list[str]:
        return list(self.saved.facts["species"])

    def fit(self) -> Fit:
        saved, kept = self.saved, self.saved.facts["fit"]
        population = saved.attachments.get(POPULATION_FILE)
        return Fit(
            estimates=Estimates(
                row
                for row in saved.estimates
                if (row.year or 0) <= kept["last_years"].get(row.quantity, -1)
                and not row.scenario
                and row.source not in _SOURCES_OF_OTHERS
            ),
            species=self.species,
            details={name: saved.details[name] for name in kept["details"]},
            checks=[check for check in saved.checks if not check.name.startswith("Apportionment")],
            facts={name: saved.facts[name] for name in kept["facts"]},
            population=_population(json.loads(population)) if population else None,
        )


def _population(fields: dict[str, Any]) -> Population:
    values: dict[str, Any] = {
        n: np.array(v) if isinstance(v, list) else v for n, v in fields.items()
    }
    values["last_year"] = fields["last_year"] and _population(fields["last_year"])
    return Population(**values)
