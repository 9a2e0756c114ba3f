"""All that decides a run's ABC, held apart from any file: its settings and its tables."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from assess.assessment.read import Assessment, read_from
from assess.assessment.update_year.kept_run import KeptRun
from assess.config.place import BASE
from assess.config.saved import saved_settings
from assess.config.settings import RunSettings
from assess.core.frozen import frozen
from assess.core.rows import Row
from assess.core.settings import Settings
from assess.inputs.reader import Reader
from assess.inputs.saved_table import SavedTable
from assess.results.attachments import LAST_RUN
from assess.results.estimates import LAST_ASSESSMENT, SPECIFICATIONS
from assess.results.results import Results
from assess.stock.intake import Intake

PUBLISHED = (SPECIFICATIONS, LAST_ASSESSMENT)  # whose later years are in use
_MOVE_NO_TOTAL = (
    *("apportionment", "subareas", "added_region", "report", "labels", "other_removals"),
    *("sampling", "length_frequencies", "earlier_assessments", "species_limits"),
    *("codes", "management_measures", "bycatch"),
)


@frozen
class Inputs:
    settings: RunSettings
    tables: dict[str, SavedTable]  # by their keys in a saved run
    part_years: tuple[int, ...] = ()  # whose recorded catch is not whole

    @classmethod
    def of(cls, run: Results, settings: RunSettings) -> "Inputs":
        """A table's rows after the assessment year were no part of that run."""
        tables = {}
        for key, rows in run.data.items():
            table = SavedTable(rows, run.inputs[key].columns if key in run.inputs else {})
            tables[key] = table if key in PUBLISHED else table.until(run.year)
        unset = {key: RunSettings.model_fields[key].default for key in _MOVE_NO_TOTAL}
        part_years = tuple(run.facts.get("part_years", ()))
        return cls(settings.model_copy(update=unset), tables, part_years)

    @classmethod
    def saved(cls, run: Results) -> "Inputs":
        """With the weights that its model borrowed from another, if it did."""
        settings = saved_settings(run.config)
        own = (None, run.model or BASE)
        if settings.estimator and settings.estimator.borrowed_model() not in own:
            found = run.estimates.select("composition_weight", scenario="")
            tuned = settings.estimator.with_weights({row.source: row.estimate for row in found})
            settings = settings.model_copy(update={"estimator": tuned})
        return cls.of(run, settings)

    @classmethod
    def behind_update(cls, update: Results) -> "Inputs | None":
        """Those of the run whose fit an update kept, if the update saved them."""
        record = json.loads(update.attachments.get(LAST_RUN, b"null"))
        if not record or record["config"].get("update_of"):
            return None
        run = replace(update, config=record["config"], data=record["data"], inputs={})
        run.facts = record.get("facts", {})
        return cls.saved(run) if run.year == update.fit.year else None

    @property
    def year(self) -> int:
        return self.settings.assessment_year

    def rows(self, key: str) -> list[Row]:
        return self.tables[key].rows if key in self.tables else []

    def read(self, kept: KeptRun | None = None) -> Assessment:
        """`kept` stands in for the estimator, as in an update."""
        settings = without_past_catches(self.settings, self.year)
        settings = settings.model_copy(update={"update_of": kept and kept.folder})
        reader = Reader(Path(), settings.units, settings.also_called, saved=self.tables)
        distinct = tuple(settings.distinct or ())
        intake = Intake(reader, settings.name, self.year, str, distinct, self.part_years)
        return read_from(intake, settings, kept)

    def carried(self, later: "Inputs", year: int) -> "Inputs":
        """As an update of that year would have them, with the catch that `later` records."""
        tables = dict(self.tables)
        if "catch" in tables and "catch" in later.tables:
            rows = [row for row in self.rows("catch") if row["year"] < self.year]
            rows += [row for row in later.rows("catch") if self.year <= row["year"] <= year]
            shared = [name for name in rows[0] if name in rows[-1]] if rows else []
            tables["catch"] = SavedTable([{name: r[name] for name in shared} for r in rows], {})
        keys = {"assessment_year": year, "full_year_catch": None, "catch_as_of": None}
        for key in (*PUBLISHED, "species_split"):
            keys[key] = getattr(later.settings, key)
        tables |= {k: t for k, t in later.tables.items() if k in (*PUBLISHED, "observed_species")}
        return Inputs(self.settings.model_copy(update=keys), tables)


def without_past_catches(value: Any, year: int) -> Any:
    """A catch that was expected gives way to the record, once its year has come."""
    if not isinstance(value, Settings):
        return value
    inner = (key for key in ("harvest", "tier3") if getattr(value, key, None))
    update = {key: without_past_catches(getattr(value, key), year) for key in inner}
    if expected := getattr(value, "expected_catch", None):
        update["expected_catch"] = {each: c for each, c in expected.items() if each > year}
    return value.model_copy(update=update)
