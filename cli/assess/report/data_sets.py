"""A run's data sets, as a reader knows them."""

from typing import NamedTuple

from assess.core.rows import Row, grouped
from assess.core.words import capitalized, fishery_name
from assess.report.words import index_title, source_label
from assess.results.results import Results

_OTHER_SOURCES = {
    "catch": ("Fishery", "Catch"),
    "subarea_catch": ("Fishery", "Catch by subarea"),
    "subarea_survey": ("Survey", "Biomass by subarea"),
    "apportionment_survey": ("Survey", "Biomass by area"),
    "other_removals": ("Research and other fisheries", "Removals"),
}
_KINDS = {
    "": "Index",
    "length": "Length compositions",
    "age": "Age compositions",
    "size": "Size compositions",
    "age_at_length": "Ages at length",
}


class DataSet(NamedTuple):
    key: str  # in the saved run
    source: str
    kind: str
    years: list[int]

    @property
    def title(self) -> str:
        return f"{self.source}, {self.kind.lower()}"


def _fisheries(results: Results) -> list[str]:
    return results.settings.estimator.fishery_names() if results.settings.estimator else []


def _source_and_kind(results: Results, key: str, rows: list[Row]) -> tuple[str, str] | None:
    def title(name: str) -> str:
        is_fishery = name == "fishery" or name in _fisheries(results)
        full = fishery_name(name) if is_fishery else index_title(results, name)
        return capitalized(full.removeprefix("the "))

    if key == "survey":
        return title(key), "Biomass"
    if key.startswith("index_"):
        return title(key.removeprefix("index_")), "Index"
    if key.startswith("length_frequencies_"):
        return title(key.removeprefix("length_frequencies_")), "Length frequencies, not fitted"
    fleet, _, kind = key.rpartition("_")
    if key.endswith("_catchability_covariates"):
        return title(key.removesuffix("_catchability_covariates")), "Covariates of catchability"
    if "proportion" in rows[0] and "sample_size" in rows[0]:
        return title(fleet), f"{capitalized(kind)} compositions"
    return _OTHER_SOURCES.get(key)


def data_sets(results: Results) -> list[DataSet]:
    found = []
    for key, rows in results.data.items():
        if rows and "year" in rows[0] and (named := _source_and_kind(results, key, rows)):
            found.append(DataSet(key, *named, sorted({row["year"] for row in rows})))
    if "report" in results.inputs:  # another program's fit, whose indices are no tables of ours
        indices = [
            row for row in results.details.get("index_fits", []) if row["observed"] is not None
        ]
        every = grouped([*indices, *results.details.get("data_years", [])], "source", "kind")
        for (source, kind), rows in every.items():
            title = capitalized(index_title(results, source).removeprefix("the "))
            words = _KINDS.get(kind, capitalized(source_label(kind)))
            key, years = f"{source}_{kind}".rstrip("_"), sorted({row["year"] for row in rows})
            found.append(DataSet(key, title.removesuffix(" index"), words, years))
    return sorted(
        (each for each in found if each.years),
        key=lambda each: "fishery" not in each.source.lower(),
    )
