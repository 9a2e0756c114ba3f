"""Survey biomass and other indices, checked, with their uncertainty as a CV."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats
from assess.core.errors import InputError, listed, year_spans
from assess.core.names import WHOLE, described
from assess.core.notices import Notice, Warn
from assess.inputs.ledger import NO_VALUE
from assess.inputs.table import SPECIES, YEAR, Column, InputTable, Kind, Layout, optional_column
from assess.stock.intake import Intake
from assess.stock.outliers import check_survey_values
from assess.stock.precision import check_precision
from assess.stock.renames import check_names
from assess.stock.settings import SurveyUse
from assess.stock.shaping import cv_of, read_table
from assess.stock.strangers import check_plan
from assess.stock.totals import TOTALS, total_rows

LARGEST_CV = 1e9  # old files give a tiny stand-in for zero an ordinary SE
OLD = 5  # years; the longest usual gap between surveys is four

_STRATA = (
    *("strata", "regulatory_area_name", "area", "area_name", "area_id", "region", "subarea"),
    *("nmfs_reporting_area", "council_management_area"),
)
_BIOMASS = ("biomass_mt", "area_biomass", "total_biomass", "stratum_biomass", "biomass_t")
_INDEX = ("cpue", "index", "rpw", "rpn", "biomass", *_BIOMASS)
_SE = ("biomass_se", "sd", "std_error", "standard_error", "stderr")
_VARIANCE = ("biomass_var", "var", "biomass_variance", "bio_var", "area_biomass_var")
_KEY = ("species", "stratum", "year")
_RIVALS = ("cpue", "rpw", "rpn")
_VALUES: dict[str, tuple[Column, Kind]] = {  # with the kind of their variance
    "biomass": (Column("biomass", "weight", _BIOMASS, blank=True), "weight_variance"),
    "numbers": (Column("value", "fish", _INDEX, blank=True), "fish_variance"),
    "index": (Column("value", "number", _INDEX, blank=True, rivals=_RIVALS), "number"),
}


def _layout(use: SurveyUse) -> Layout:
    value, kind = _VALUES[use.measures]
    cv = replace(optional_column("cv", "cv", "biomass_cv"), suffixes=("cv",))
    se = replace(optional_column("se", value.kind, *_SE), suffixes=("se",))
    variance = replace(optional_column("variance", kind, *_VARIANCE), suffixes=("var", "variance"))
    columns = (YEAR, SPECIES, optional_column("stratum", "name", *_STRATA), value, cv, se, variance)
    return Layout(columns, _KEY, adds=(value.name,), title=use.title)


def read_survey(intake: Intake, use: SurveyUse) -> InputTable:
    """Rows in order of year, with the columns year, value, cv, [stratum] and [species]."""
    table = read_table(intake, use.key, use.source, _layout(use))
    if intake.reader.saved is not None:
        return table
    value = "biomass" if use.measures == "biomass" else "value"
    if np.isnan(table[value]).all():
        raise InputError(f"{table.place(0)}: the column '{table.headings[value]}' has no values.")
    table = _of_species(table, use, intake)
    if not len(table):
        return intake.reader.keep(use.key, table)
    table = _with_values(table.with_columns(value=table[value]), intake)
    if len(table.distinct("stratum")) > limits.STRATA:
        raise InputError(
            f"{table.file}: the table is over the limit of {limits.STRATA:,} strata. Pool some of "
            "them."
        )

    labels = [name for name in ("stratum", "species") if name in table]
    is_index = use.measures == "index"  # which may be by area in some years only
    is_total = total_rows(table, labels, "value", intake, may_alternate=is_index)
    table = table.leave_out(is_total, TOTALS)
    for label in labels:
        table.refuse(table[label] == "", f"the {label} is missing. Every row needs one.")
    check_plan(table, "stratum", intake)
    columns = {name: table[name] for name in (*_KEY, "value") if name in table}
    table.explain_columns(value)
    table = replace(table, columns=columns | {"cv": _cv(table, use.needs_cv)})
    check_precision(table, intake)
    table = table.where(np.argsort(table["year"], kind="stable"))
    if not is_index:
        check_names(table, "stratum", "species", intake)
        check_names(table, "species", "stratum", intake)
    check_survey_values(table, intake)
    return intake.reader.keep(use.key, table)


def _of_species(table: InputTable, use: SurveyUse, intake: Intake) -> InputTable:
    names = [intake.reader.spellings.of("species", name) for name in use.only or use.set_aside]
    is_named = np.isin(table.text("species"), names)
    if use.only:
        return table.leave_out(~is_named, "of other species than the groups that weight M")
    return table.leave_out(is_named, "of the groups that weight M, which are read apart")


def _with_values(table: InputTable, intake: Intake) -> InputTable:
    """The rows that have a value, up to the assessment year."""
    has_value = ~np.isnan(table["value"])
    kept = intake.until_year(table.leave_out(~has_value, NO_VALUE))
    if not len(kept):
        raise InputError(f"{table.file}: there is no survey up to {intake.year}.")
    empty = table.where(~has_value & (table["year"] <= intake.year))
    is_off_year = ~np.isin(empty["year"], kept["year"]) & (empty["year"] < kept["year"].max())
    if is_off_year.any():
        intake.reader.note(f"{table.file}: no row has a value in {empty.years_of(is_off_year)}.")
    gaps: dict[str, list[int]] = {}
    surveyed = set(kept.keys(("stratum", "year")))
    for species, stratum, year in empty.where(~is_off_year).keys(_KEY):
        # Where no species has a value, it is the stratum that was not surveyed.
        names = (species, stratum) if (stratum, year) in surveyed or not stratum else (stratum,)
        gaps.setdefault(described(*names), []).append(year)
    if gaps:
        places = [f"{name} in {year_spans(years)}" for name, years in gaps.items()]
        found = f"we left out rows with no value, for {listed(places, 8, '; ')}."
        is_odd = not _are_stated_gaps(empty.where(~is_off_year), kept)
        intake.reader.add(Notice("empty-rows", table.about(*places), found), is_odd)
    return kept


def _are_stated_gaps(empty: InputTable, kept: InputTable) -> bool:
    """NA says that a survey missed a stratum. An empty cell, or one species' NA, may be a zero."""
    surveyed = set(kept.keys(("stratum", "year")))
    strata, years = set(kept.distinct("stratum")), set(kept.distinct("year"))
    return not empty.were_empty().any() and all(
        stratum in strata and year in years and (stratum, year) not in surveyed
        for stratum, year in empty.keys(("stratum", "year"))
    )


def _cv(table: InputTable, is_needed: bool) -> Floats:
    cv = cv_of(table, "value")
    if is_needed:
        if not {"cv", "se", "variance"} & table.columns.keys():
            raise InputError(f"{table.file}: add a column of uncertainty: cv, se or variance.")
        table.refuse(
            (table["value"] > 0) & ~((cv >= 1e-6) & (cv < LARGEST_CV)),
            "the uncertainty is missing, zero or out of range. Give a cv, se or variance, or set "
            "the table's `missing_cv`.",
        )
    return cv


def check_ages(surveys: Iterable[InputTable], intake: Intake) -> None:
    """Warn where the advice would depend on old data: of a model's surveys, or of some series."""
    latest = max(filter(len, surveys), key=lambda table: table["year"].max(), default=None)
    if latest is not None and (age := intake.year - (last := latest["year"].max())) >= OLD:
        found = (
            f"the last survey was in {last}, {age} years before the assessment year {intake.year}."
        )
        intake.reader.warn("old-survey", latest.about(last), found)


def check_discontinued(survey: InputTable, intake: Intake) -> None:
    """Warn of each series that has ended, though the table goes on."""
    by_stratum = survey.groups("stratum")
    last_of_stratum = {name: rows["year"].max() for (name,), rows in by_stratum.items()}
    ended = []
    for (species, stratum), rows in survey.groups("species", "stratum").items():
        last = rows["year"].max()
        is_old = last < survey["year"].max() and intake.year - last >= OLD
        if last < last_of_stratum[stratum]:
            ended.append(f"{described(species, stratum)} after {last}")
        elif is_old:
            ended.append(f"{stratum} after {last}")
    if ended:
        ended = list(dict.fromkeys(ended))
        found = f"there is no survey of {listed(ended, 8, '; ')}, so older data are used for it."
        intake.reader.warn("ended-series", survey.about(*ended), found)


def sum_strata(table: InputTable, warn: Warn, name: str = WHOLE) -> InputTable:
    """One row for each species and year. A year that lacks a stratum is left out."""
    keep: list[int] = []
    values, cvs = [], []
    positions = table.with_columns(position=np.arange(len(table)))
    group = np.full(len(table), -1)
    for (species,), rows in positions.groups("species").items():
        strata, lacking = rows.distinct("stratum"), {}
        for (year,), survey in rows.groups("year").items():
            present = set(survey.text("stratum").tolist())
            if absent := [each for each in strata if each not in present]:
                lacking[year] = absent
                continue
            total = survey["value"].sum()
            variance = np.where(survey["value"] > 0, (survey["cv"] * survey["value"]) ** 2, 0).sum()
            group[survey["position"]] = len(keep)
            keep.append(survey["position"][0])
            values.append(total)
            cvs.append(np.sqrt(variance) / total if total else np.nan)
        if lacking:
            absent = list(dict.fromkeys(each for names in lacking.values() for each in names))
            years = year_spans(lacking)
            found = (
                f"we left {years} out of the sum over the strata of {described(species)}, "
                f"because there is no value for {listed(absent)}."
            )
            remedy = "Write 0 where a stratum was surveyed and had no fish."
            notice = Notice("incomplete-survey", table.about(species, years), found, remedy)
            if len(lacking) == len(rows.distinct("year")):
                raise InputError(f"{notice} No complete survey is left.")
            warn(notice.code, notice.subject, found, remedy)
    is_summed = group >= 0
    first = (np.cumsum(is_summed) - 1)[np.array(keep, dtype=np.intp)]
    table = table.leave_out(~is_summed, "of surveys that lack a stratum")
    columns = {column: cells[first] for column, cells in table.columns.items()}
    return table.added(first, group[is_summed], columns).with_columns(
        value=np.array(values), cv=np.array(cvs), stratum=np.full(len(keep), name, dtype=object)
    )
