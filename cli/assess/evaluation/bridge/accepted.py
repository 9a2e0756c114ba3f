"""Opening the run that a bridge starts from, and refusing one that it cannot start from."""

from dataclasses import replace
from pathlib import Path

from assess.assessment.audit.earlier_runs import of_this_stock
from assess.assessment.identity import identity_of
from assess.assessment.read import Assessment
from assess.assessment.update_year.kept_fit import saved_fit
from assess.assessment.update_year.kept_run import KeptRun
from assess.config.accept import entry_to_accept, with_reasons
from assess.config.settings import RunSettings
from assess.core.errors import InputError
from assess.core.frozen import frozen
from assess.evaluation.bridge.inputs import Inputs
from assess.harvest.from_config.settings import FromConfig
from assess.results.results import Results
from assess.results.storage.saved import read_results

_INSTEAD = "`assess compare --bridge` can bridge a sequence of alternatives instead."


@frozen
class Accepted:
    run: KeptRun
    inputs: Inputs
    fitted: Inputs  # behind its fit. Only an update's differ from its own.


def open_accepted(folder: Path, ours: Assessment) -> Accepted:
    saved, place = read_results(folder), f"--since {folder}"
    if saved.kind != "run":
        raise InputError(f"{place}: this folder has no advice. Give the accepted run's folder.")
    if saved.year > ours.stock.year:
        raise InputError(
            f"{place}: that run is for {saved.year}, after this assessment year, "
            f"{ours.stock.year}. Give an earlier run."
        )
    refuse_unfitted(saved.settings, place)
    if saved.estimates.get("abc", year=saved.year + 1) is None:
        raise InputError(f"{place}: that run gave no ABC, so there is none to start from.")
    if saved.settings.units != ours.settings.units:
        raise InputError(
            f"{place}: that run is in {', '.join(dict(saved.settings.units).values())}, and this "
            "config has other `units`. For the bridge, give the config that run's units."
        )
    _check_stock(saved, place, ours)
    run = KeptRun(folder.name, saved, saved_fit(saved))
    if ours.kept and ours.kept.fit.biomass() != run.fit.biomass():
        raise ours.stock.error(
            "update_of",
            f"this update reuses a different fit from the one in {folder}. Give --since the run "
            "that `update_of` names.",
        )
    inputs = Inputs.saved(saved)
    if not (saved.settings.update_of and saved.settings.estimator):
        return Accepted(run, inputs, inputs)
    if (fitted := Inputs.behind_update(saved)) is None:
        raise InputError(
            f"{place}: that run is an update, and did not save the data of the fit that it "
            f"reused. Give the folder of the full assessment of {saved.fit.year}."
        )
    settings = inputs.settings.model_copy(update={"estimator": fitted.settings.estimator})
    inputs = replace(inputs, settings=settings, tables=fitted.tables | inputs.tables)
    return Accepted(run, inputs, fitted)


def refuse_unfitted(settings: RunSettings, place: str) -> None:
    """A bridge needs every input that the ABC rests on."""
    if settings.estimator and settings.estimator.is_given:
        raise InputError(
            f"{place}: a bridge refits the model at each step, and this one is fitted by "
            f"{settings.estimator.title}. {_INSTEAD}"
        )
    for name, rule in settings.rules.items():
        if isinstance(rule, FromConfig):
            raise InputError(
                f"{place}: {name or 'the stock'} takes its limits from {rule.config}, whose data "
                f"a run does not save. Bridge that config. For the complex, {_INSTEAD}"
            )


def _check_stock(saved: Results, place: str, ours: Assessment) -> None:
    identity = identity_of(saved, ours.stock, 1.0)
    line = of_this_stock(identity, saved, place, "the accepted run", ours.stock)
    for notice in with_reasons([line.notice] if line.notice else [], ours.settings.accept):
        if line.withholds_advice and not notice.reason:
            confirm = (
                f"If it does, add this to `accept`, with your reason: {entry_to_accept(notice)}"
            )
            raise InputError(str(notice), confirm)
        ours.stock.reader.add(notice)
