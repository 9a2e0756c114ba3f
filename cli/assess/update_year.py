"""An update year: what it keeps of the accepted run, and whether that run can serve."""

import math
import re
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import Any

from assess.config.changed_settings import ChangedSetting, changed_settings
from assess.config.stock import Apportionment, StockConfig
from assess.core.errors import InputError, listed, year_spans
from assess.core.fit import GROUP_BIOMASS, Fit
from assess.core.names import WHOLE, nearly_same, spelling
from assess.core.results import UNUSED, InputRecord, Results
from assess.estimators.kept_fit import KeptFit, saved_fit
from assess.harvest.advice import Uncertain
from assess.harvest.shares import Shares
from assess.inputs.reader import Reader
from assess.stock.data import StockData
from assess.stock.intake import Intake, to_join
from assess.stock.settings import SurveyUse
from assess.stock.surveys import OLD, read_survey
from assess.storage.saved import ESTIMATES_FILE, read_results
from assess.storage.stale import why_stale

REVISED = 0.01  # a change in a year's catch, as a share, that is worth a warning
_OF_THE_YEAR = r"(?i)\b(\d{4}|update[ds]?|assessment|partial|full|harvest projection)\b"


@dataclass(frozen=True)
class KeptRun:
    folder: str  # as the config gives it
    saved: Results
    fit: Fit

    @classmethod
    def open(cls, config: StockConfig, intake: Intake) -> "KeptRun":
        assert config.update_of is not None
        folder = config.update_of.rstrip("/")
        saved = read_results(intake.reader.path(folder))
        intake.reader.attachment("update_of", f"{folder}/{ESTIMATES_FILE}")
        if saved.kind != "run" or saved.year > intake.year:
            raise intake.error("update_of", "give the folder of a run that is not of a later year.")
        if saved.config["units"] != config.units.model_dump():
            raise intake.error(
                "units", f"these differ from the kept run's, {saved.config['units']}."
            )
        _check_same_stock(saved, intake)
        if reason := why_stale(intake.reader.path(folder)):
            intake.reader.warn(f"The kept run may be out of date. {reason}")
        run = cls(folder, saved, saved_fit(saved))
        run._keep_spellings(intake)
        return run

    def _keep_spellings(self, intake: Intake) -> None:
        """The kept rows cannot be respelt, so the new tables take their names."""
        members = self.saved.facts["members"]
        areas = [*self.areas, *self.saved.estimates.names("area_share", "area")]
        members = [*members, *self.fit.estimates.names(GROUP_BIOMASS, "species")]
        for kind, names in (("species", [*self.fit.species, *members]), ("area", areas)):
            for name in filter(None, names):
                if (other := intake.reader.spellings.insist_on(kind, name)) != name:
                    raise intake.error(
                        "update_of",
                        f"the kept run counts '{other}' and '{name}' as two, and they are one. "
                        "Run that assessment again.",
                    )

    @property
    def areas(self) -> list[str]:
        return list(dict.fromkeys(filter(None, self.fit.areas.values())))

    @property
    def estimator(self) -> dict[str, Any]:
        """The settings that made the fit, which may be older than the kept run."""
        return self.saved.facts.get("kept_estimator") or self.saved.config["estimator"] or {}

    @property
    def estimator_title(self) -> str | None:
        return self.saved.facts.get("estimator_title")

    @property
    def labels(self) -> list[str]:
        source = [self.saved.name, str(self.saved.year)]
        if self.saved.model:
            source.append(f"alternative '{self.saved.model}'")
        label = (
            f"Update: the fit of {self.fit.year} is kept, with new catch, from the run "
            f"'{PurePosixPath(self.folder).name}' ({listed(source)})"
        )
        earlier = [text for text in self.saved.labels if not text.startswith("Update: ")]
        return [*earlier, label]

    def model(self, stock: StockData) -> KeptFit | None:
        """None if the run had no estimator, as in Tier 6."""
        if not self.fit.estimates.select("biomass"):
            return None
        return KeptFit.carried(self.fit, self.estimator, stock)

    @property
    def apportionment(self) -> dict[str, Any]:
        return self.saved.facts.get("apportionment") or self.saved.config["apportionment"]

    def keeps_shares(self, settings: Apportionment) -> bool:
        """Unless the config asks for another way to find them."""
        if settings.model_fields_set <= {"whole_percents"}:
            return True
        changes = changed_settings(self.apportionment, settings.model_dump(mode="json"))
        return not any(map(_can_move_a_share, changes))

    def shares(self, settings: Apportionment) -> Shares | None:
        if not self.keeps_shares(settings):
            return None
        shares: Shares = {}
        for row in self.saved.estimates.select("area_share", source="", year=self.saved.year + 1):
            shares.setdefault(row.species, {})[row.area] = Uncertain.of(row)
        return shares

    def whole_percents(self, settings: Apportionment) -> bool:
        if "whole_percents" in settings.model_fields_set or not self.keeps_shares(settings):
            return settings.whole_percents
        return bool(self.apportionment["whole_percents"])

    def check(self, config: StockConfig, stock: StockData) -> None:
        """Warn of whatever the config gives that is not used, or leaves out that was."""
        if config.estimator and config.estimator.method != self.estimator.get("method"):
            stock.warn(
                f"The config names another estimator ({config.estimator.title}), but an update "
                f"refits nothing. The advice rests on the kept fit: "
                f"{self.estimator_title or 'none'}."
            )
        if not self.keeps_shares(config.apportionment):
            stock.warn(
                "The ABC is divided as this config says, which is not how the kept run divided "
                "it. Remove `apportionment` to keep that run's shares."
            )
        members = [member.species for member in stock.roster.members]
        lost = [name for name in self.saved.facts["members"] if name not in (WHOLE, *members)]
        lost += self.saved.estimates.names("added_ofl", "area")
        if lost and members:
            stock.warn(f"The kept run gave limits for {listed(lost)}, and this update gives none.")
        for use in _unused_surveys(config, self.keeps_shares(config.apportionment)):
            self._check_survey(use, stock)
        self._check_age_of_surveys(stock)
        self._check_earlier_catch(stock)

    def _check_survey(self, use: SurveyUse, stock: StockData) -> None:
        """The table is read apart, since nothing in it bears on the advice."""
        apart = Reader(stock.reader.path(""), stock.units)
        name = listed(_file_names(use.source.file))
        use = use._replace(set_aside=tuple(stock.roster.groups))
        try:
            table = read_survey(replace(stock.intake, reader=apart), use)
        except InputError:
            stock.warn(f"{name} has errors. An update does not use it.")
            return
        has_changed = False
        for key, record in apart.records.items():
            unused = InputRecord(record.file, record.sha256, keys=record.keys)
            stock.reader.records[UNUSED + key] = unused
            has_changed |= self.saved.inputs.get(key, record).sha256 != record.sha256
        stock.reader.keep(UNUSED + use.key, table)  # for the figure of its trend
        known = {row["year"] for row in self.saved.data.get(use.key, [])}
        new = [year for year in table.distinct("year") if year > max(known, default=self.fit.year)]
        remedy = "An update refits nothing; remove `update_of` to use it."
        if new:
            stock.warn(f"{name}: the survey of {year_spans(new)} is not used. {remedy}")
        elif has_changed:
            stock.warn(f"{name} has changed since the kept run, and is not used. {remedy}")

    def _check_age_of_surveys(self, stock: StockData) -> None:
        years = [row["year"] for row in self.fit.details.get("index_fits", []) if row["observed"]]
        last = max(years, default=self.fit.year)
        if self.fit.estimates.select("biomass") and stock.year - last >= OLD:
            stock.warn(
                f"The kept fit's last data are of {last}, {stock.year - last} years before the "
                f"assessment year {stock.year}."
            )

    def _check_earlier_catch(self, stock: StockData) -> None:
        was_fitted = self.fit.population or self.fit.estimates.select("surplus_production")
        if not (was_fitted and stock.catch):
            return
        start = self.fit.population.year if self.fit.population else self.fit.year
        now = stock.catch.by_year()
        revised = [
            year
            for year, row in self.saved.estimates.series("catch").items()
            if year < start
            and not math.isclose(now.get(year, row.estimate), row.estimate, rel_tol=REVISED)
        ]
        if revised:
            stock.warn(
                f"{stock.catch.file}: the catch of {year_spans(revised)} differs from the kept "
                f"run's. An update takes the new catch from {start} on."
            )


def _check_same_stock(saved: Results, intake: Intake) -> None:
    spelt = intake.reader.spellings.of
    if spelt("stock", saved.name) == spelt("stock", intake.name):
        return
    theirs, ours = (re.sub(_OF_THE_YEAR, "", name) for name in (saved.name, intake.name))
    if spelling(theirs) == spelling(ours):
        return
    found = f"the kept run is of '{saved.name}', and this stock is '{intake.name}'."
    fix = f"If they are one, add {to_join(intake.name, saved.name)}."
    if not nearly_same(theirs, ours):
        raise intake.error(
            "update_of", f"{found} One stock's fit cannot set another's limits. {fix}"
        )
    intake.reader.warn(f"In this update, {found} {fix}")


def _can_move_a_share(change: ChangedSetting) -> bool:
    """Rounding cannot, and nor can a file's folder."""
    if change.key.endswith(".file"):
        return _file_names(change.old) != _file_names(change.new)
    return change.key != "whole_percents"


def _file_names(files: str | list[str] | None) -> list[str]:
    return [
        PurePosixPath(file).name for file in ([files] if isinstance(files, str) else files or [])
    ]


def _unused_surveys(config: StockConfig, keeps_shares: bool) -> list[SurveyUse]:
    uses = config.estimator.survey_uses() if config.estimator else []
    division = config.apportionment
    survey = division.estimator.survey if division.estimator else division.survey
    if survey and keeps_shares:
        uses.append(SurveyUse("apportionment_survey", survey, needs_cv=False))
    for number, split in enumerate(division.split.values(), 1):
        if keeps_shares:
            uses.append(SurveyUse(f"split_{number}", split.survey, needs_cv=False))
    return uses
