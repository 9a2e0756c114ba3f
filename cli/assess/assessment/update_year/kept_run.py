"""The accepted run that an update keeps: its fit, its names and its shares."""

from pathlib import PurePosixPath

from assess.assessment.update_year.kept_fit import KeptFit, saved_fit
from assess.config.changed_settings import ChangedSetting, changed_settings
from assess.config.settings import Apportionment, RunSettings
from assess.core.errors import listed
from assess.core.frozen import frozen
from assess.core.notices import about
from assess.core.table_file import file_names
from assess.harvest.advice import Uncertain
from assess.harvest.shares import Shares
from assess.results.fit import GROUP_BIOMASS, Fit
from assess.results.results import KEPT_FROM, Results
from assess.results.storage.saved import ESTIMATES_FILE, read_results
from assess.results.storage.stale import why_stale
from assess.stock.data import StockData
from assess.stock.intake import Intake


@frozen
class KeptRun:
    folder: str  # as the config gives it
    saved: Results
    fit: Fit

    @classmethod
    def open(cls, settings: RunSettings, intake: Intake) -> "KeptRun":
        assert settings.update_of is not None
        folder = settings.update_of.rstrip("/")
        saved = read_results(intake.reader.path(folder))
        intake.reader.attachment("update_of", f"{folder}/{ESTIMATES_FILE}")
        if saved.kind != "run" or saved.year > intake.year:
            raise intake.error(
                "update_of", "give the folder of a run from this assessment year or earlier."
            )
        if saved.config["units"] != settings.units.model_dump():
            theirs = listed(f"{kind}: {unit}" for kind, unit in saved.config["units"].items())
            problem = f"these differ from the accepted run's. Write `units: {{{theirs}}}`."
            raise intake.error("units", problem)
        if reason := why_stale(intake.reader.path(folder)):
            intake.reader.warn(
                "stale-run", about(saved.year), "The accepted run may be out of date.", reason
            )
        return cls(folder, saved, saved_fit(saved))

    def keep_spellings(self, intake: Intake) -> None:
        """The saved rows cannot be renamed, so the new tables use their spellings."""
        members = self.saved.facts["members"]
        areas = [*self.areas, *self.saved.estimates.names("area_share", "area")]
        members = [*members, *self.fit.estimates.names(GROUP_BIOMASS, "species")]
        for kind, names in (("species", [*self.fit.species, *members]), ("area", areas)):
            for name in filter(None, names):
                if (other := intake.reader.spellings.insist_on(kind, name)) != name:
                    raise intake.error(
                        "update_of",
                        f"the accepted run treats '{other}' and '{name}' as different, but they "
                        "are now read as the same name. Run that assessment again.",
                    )

    @property
    def areas(self) -> list[str]:
        return list(dict.fromkeys(filter(None, self.fit.areas.values())))

    @property
    def estimator_title(self) -> str | None:
        return self.saved.facts.get("estimator_title")

    @property
    def labels(self) -> list[str]:
        source = [self.saved.name, str(self.saved.year)]
        if self.saved.model:
            source.append(f"alternative '{self.saved.model}'")
        label = (
            f"Update: the fit of {self.fit.year} is kept, with new catch{KEPT_FROM}"
            f"{PurePosixPath(self.folder).name}' ({listed(source)})"
        )
        return [*self.own_labels, label]

    @property
    def own_labels(self) -> list[str]:
        return [text for text in self.saved.labels if not text.startswith("Update: ")]

    def model(self, stock: StockData) -> KeptFit | None:
        """None if the run had no estimator, as in Tier 6."""
        if not self.fit.estimates.select("biomass"):
            return None
        return KeptFit.carried(self.fit, self.saved.settings.estimator, stock)

    def keeps_shares(self, settings: Apportionment) -> bool:
        """Unless the config asks for another way to find them."""
        if settings.model_fields_set <= {"whole_percents", "ofl_areas"}:
            return True
        changes = changed_settings(self.saved.apportionment, settings.model_dump(mode="json"))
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
        return self.saved.settings.apportionment.whole_percents


def _can_move_a_share(change: ChangedSetting) -> bool:
    """Rounding cannot, and nor can a file's folder, a reason or the areas of the OFL."""
    if change.key.endswith(".file"):
        return file_names(change.old) != file_names(change.new)
    is_words = change.key.endswith(".reason")
    return not is_words and change.key.partition(".")[0] not in ("whole_percents", "ofl_areas")
