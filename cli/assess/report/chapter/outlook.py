"""What a stock's run will offer, as far as its config and inputs tell before any fit."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from assess.report.chapter.exhibits import slug
from assess.report.tables import data
from assess.report.tables.catch import catch_breakdowns
from assess.results.quantities import TIME_SERIES
from assess.results.results import Results

# A need is a list of traits, of which a stock must have one. `Outlook.traits` names them.
ANY, FIT = "any", "random_effects age_structured surplus_production stock_synthesis"
AGES, TIER_3 = "age_structured stock_synthesis", "tier1 tier2 tier3"
ALASKA = f"{TIER_3} tier4 tier5 tier6"
_EXHIBITS = {
    ANY: "tbl-summary tbl-inputs tbl-settings tbl-data-sources tbl-convergence",
    "catch": "tbl-catch fig-catch tbl-exploitation-rates fig-exploitation-rate "
    "fig-exploitation-rates",
    f"estimator {TIER_3}": "tbl-biomass tbl-biomass-{species} tbl-mean-biomass fig-biomass "
    "tbl-time-series tbl-time-series-{species}",
    f"{FIT} survey_average": "tbl-{index}-fit fig-{index}-fit fig-residuals fig-survey-total "
    "fig-one-step-residuals fig-region-wide-fit",
    FIT: "tbl-fit-statistics",
    "surplus_production": "fig-surplus-production fig-fishing-mortality",
    f"{AGES} numbers_at_age": "tbl-population tbl-numbers-by-age tbl-life-history fig-selectivity "
    "fig-{fleet}-selectivity-surface fig-spawning-biomass fig-recruitment fig-fishing-mortality "
    "fig-spawners-and-recruits",
    "composition": "fig-{composition}-observed fig-{composition}-fit fig-{composition}-residuals "
    "fig-pooled-compositions fig-osa-residuals tbl-sample-sizes tbl-reweighting",
    "rule": "tbl-status tbl-apportionment fig-apportionment-fit tbl-plan-team-by-area",
    "estimator": "tbl-parameters tbl-apportionment fig-apportionment fig-apportionment-fit",
    ALASKA: "tbl-summary-figures tbl-change tbl-plan-team",
    "species": "tbl-members tbl-summary-{species} tbl-summary-figures-{species} "
    "tbl-species-limits fig-species-limits tbl-mortality-groups",
    TIER_3: "tbl-reference-points tbl-scenarios tbl-assumed-catches fig-phase-plane "
    "tbl-projected-catch tbl-projected-spawning-biomass tbl-projected-fishing-mortality "
    "tbl-projected-catch-intervals tbl-projected-spawning-biomass-intervals "
    "tbl-projected-fishing-mortality-intervals fig-projected-catch fig-projected-spawning-biomass",
    "tier1 tier2": "tbl-beside-tier3",
    "forecast": "tbl-forecast",
    "ofl_distribution": "tbl-ofl-factors tbl-ofl-distribution fig-ofl-distribution "
    "fig-ofl-distribution-{species}",
    "update_of": "fig-{index}-trend",
    "specifications": "tbl-catch-and-area-limits",
    "last_assessment": "tbl-catch-and-area-limits",
    "subareas": "fig-subarea-survey tbl-exploitation-rates fig-exploitation-rates",
    "added_region": "tbl-added-region tbl-added-catch tbl-added-catch-by-gear fig-added-catch "
    "fig-added-catch-by-gear",
    "earlier_assessments": "tbl-earlier-assessments fig-earlier-{series} "
    "fig-earlier-{series}-{species}",
    "risk": "tbl-risk",
}
# An evaluation joins the chapter once it has been made. Its names go on with what it was of.
_OF_EVALUATIONS = (
    "tbl-comparison tbl-bridge fig-compare tbl-retrospective fig-retrospective tbl-profile "
    "fig-profile tbl-prior fig-prior tbl-jitter fig-jitter tbl-posterior fig-posterior "
    "tbl-mixing fig-traces tbl-simulation fig-simulation"
)


@dataclass(frozen=True)
class Outlook:
    run: Results  # with its inputs, its published figures, and the details of a fit that is given
    species: list[str]

    @cached_property
    def traits(self) -> set[str]:
        """Its method and rules, the keys that its config sets, and what its data hold."""
        config = self.run.config
        rules = {each["rule"] for each in (config["harvest"], *config["members"].values()) if each}
        if "from_config" in rules:  # which brings the figures of any rule
            rules |= {*ALASKA.split(), "forecast", "ofl_distribution"}
        present = config | {
            "estimator": self.run.estimator,
            "rule": rules,
            "risk": config["report"].get("risk"),
            "species": self.species,
            "composition": self._compositions,
            "catch": self.run.data.get("catch"),
        }
        method = self.run.estimator.get("method", "")
        return {ANY, method, *rules, *(name for name, value in present.items() if value)}

    def has(self, need: str) -> bool:
        return not self.traits.isdisjoint(need.split())

    @cached_property
    def names(self) -> set[str]:
        """Every name that its data or its config hold."""
        columns = ("species", "area", "stratum")
        rows = (row for table in self.run.data.values() for row in table)
        of_data = {row.get(column) or "" for row in rows for column in columns}
        return {*of_data, *_texts(self.run.config), *(row.area for row in self.run.estimates)}

    def _sources(self, detail: str) -> list[str]:
        return list(dict.fromkeys(row["source"] for row in self.run.details.get(detail, [])))

    @property
    def _indices(self) -> list[str]:
        estimator = self.run.estimator
        named = [*estimator.get("indices", {}), *estimator.get("surveys", {})]
        if "survey" in estimator:
            named.append("survey")
        return list(dict.fromkeys([*named, *self._sources("index_fits")]))

    @property
    def _compositions(self) -> list[str]:
        tables = [key for key, rows in self.run.data.items() if rows and "sample_size" in rows[0]]
        return tables + self._sources("compositions")

    def exhibits(self) -> list[str]:
        """Some may still be missing from the run, as where the fit has one area."""
        fillings = {
            "{species}": self.species,
            "{index}": self._indices,
            "{fleet}": ["fishery", *self._indices, *self._sources("selectivity")],
            "{composition}": self._compositions,
            "{series}": TIME_SERIES,
        }
        names = [name for need, own in _EXHIBITS.items() if self.has(need) for name in own.split()]
        names = list(dict.fromkeys(names))
        for blank, words in fillings.items():
            filled = [n.replace(blank, slug(word)) for n in names if blank in n for word in words]
            names = [name for name in names if blank not in name] + filled
        return [*names, *self._of_data()]

    def _of_data(self) -> Iterator[str]:
        run = self.run
        tables = [*data.survey_tables(run), *data.sampling_table(run), *data.discards(run)]
        for table in filter(None, [*tables, data.catch_by_fishery(run)]):
            yield f"tbl-{slug(table.name)}"
        for name, _, _ in catch_breakdowns(run):
            yield from (f"tbl-{slug(name)}", f"fig-{slug(name)}")
        yield from (f"fig-{slug(key)}" for key in run.data if key.startswith("length_frequencies"))
        yield from (f"tbl-author-{i}" for i, _ in enumerate(run.config["report"]["tables"], 1))

    def is_of_an_evaluation(self, name: str) -> bool:
        starts = _OF_EVALUATIONS.split() if self.has("estimator") else []
        return any(name == start or name.startswith(f"{start}-") for start in starts)


def _texts(setting: Any) -> Iterator[str]:
    if isinstance(setting, str):
        yield setting
    elif isinstance(setting, dict):
        yield from _texts([*setting, *setting.values()])
    elif isinstance(setting, list):
        for each in setting:
            yield from _texts(each)
