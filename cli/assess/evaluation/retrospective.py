"""The retrospective analysis: the same model, with the last years of every kind of data removed."""

import copy
from dataclasses import dataclass, replace
from statistics import fmean

from assess.config.load import Stock
from assess.core.errors import ConvergenceError, InputError, listed
from assess.core.results import Results
from assess.estimators.likelihood_model import LikelihoodModel
from assess.evaluation.refit import Base, Outcome, refit
from assess.evaluation.schedule import Schedule

QUANTITIES = ("biomass", "spawning_biomass", "recruitment", "fishing_mortality")
USUAL_RANGE = (-0.15, 0.2)  # of Mohn's rho for a long-lived stock, as a rule of thumb


@dataclass(frozen=True)
class _Peels:
    base: Base

    def __call__(self, task: int) -> Outcome:
        study = self.base.study
        reader = copy.copy(study.context.reader)
        reader.warnings = []  # that late years are left out is the point here
        context = replace(study.context, reader=reader, year=study.context.year - task - 1)
        assert study.config.estimator is not None
        model = study.config.estimator.prepare(context)
        assert isinstance(model, LikelihoodModel)
        outcome = refit(
            model,
            self.base.fit.optimum,
            advise=lambda fit: [row for row in fit.estimates if (row.year or 0) <= context.year],
        )
        places = [
            {row[1:3] for row in each.select("biomass")}
            for each in (self.base.fit.estimates, outcome.estimates)
        ]
        if not outcome.failure and (
            lost := sorted(" ".join(key).strip() for key in places[0] - places[1])
        ):
            return Outcome(
                failure=f"It has no data for {listed(lost)}, so its total is not comparable."
            )
        return outcome


def retrospective(stock: Stock, schedule: Schedule, peels: int) -> Results:
    base = Base.of(stock, "retro")
    first_year, year = min(base.fit.estimates.series("biomass")), base.study.context.year
    if year - peels <= first_year:
        raise InputError(
            f"--peels: the data start in {first_year}, so take at most {year - first_year - 1}."
        )
    results = base.results(stock, "retro", peels=peels)
    outcomes = schedule.run(_Peels(base), peels, results, base.seconds)
    results.details["refits"] = []
    errors: dict[tuple[str, str], list[float]] = {}
    for peel, outcome in enumerate(outcomes, 1):
        name, estimates = f"peel_{peel}", outcome.estimates
        results.estimates.extend(outcome.under(name))
        results.details["refits"].append(outcome.record(name, year=year - peel))
        for quantity in QUANTITIES if not outcome.failure else ():
            # The last recruitments are set to the mean, so the last estimated one is judged.
            last = (
                outcome.extra["facts"].get("recruited_until")
                if quantity == "recruitment"
                else year - peel
            )
            for row in estimates.select(quantity, area="", year=last):
                if full := base.fit.estimates.find(quantity, species=row.species, year=last):
                    errors.setdefault((quantity, row.species), []).append(
                        error := row.estimate / full - 1
                    )
                    results.estimates.add(
                        "peel_error", error, source=quantity, species=row.species, scenario=name
                    )
    if not errors:
        raise ConvergenceError(
            "No peel could be fitted.", *dict.fromkeys(o.failure for o in outcomes)
        )
    for (quantity, species), values in errors.items():
        results.estimates.add("mohns_rho", fmean(values), source=quantity, species=species)
        results.estimates.add("peel_count", len(values), source=quantity, species=species)
    judged = "spawning_biomass" if ("spawning_biomass", "") in errors else "biomass"
    rho, count = fmean(errors[judged, ""]), len(errors[judged, ""])
    side = "within" if USUAL_RANGE[0] <= rho <= USUAL_RANGE[1] else "OUTSIDE"
    results.facts["verdict"] = (
        f"Mohn's rho for {judged.replace('_', ' ')} is {rho:.3f}, the mean over {count} of "
        f"{peels} peels. That is {side} "
        f"the range of {USUAL_RANGE[0]} to {USUAL_RANGE[1]} often accepted for long-lived stocks."
    )
    return results
