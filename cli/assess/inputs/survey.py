"""Survey biomass and other indices, with their uncertainty as a CV."""

from dataclasses import replace
from functools import partial

import numpy as np

from assess.core import limits
from assess.core.errors import InputError, listed
from assess.core.settings import TableFile
from assess.inputs.nesting import refuse_nested
from assess.inputs.reader import Reader
from assess.inputs.table import SPECIES, YEAR, Column, InputTable, Layout

_STRATUM = Column(
    "stratum",
    "text",
    ("strata", "regulatory_area_name", "area", "area_name", "area_id", "region", "subarea"),
    required=False,
)
_BIOMASS = ("biomass_mt", "area_biomass", "total_biomass", "stratum_biomass", "biomass_t")
_SE = ("biomass_se", "sd", "std_error", "standard_error", "stderr")
_VARIANCE = ("biomass_var", "var", "biomass_variance", "bio_var")
_CV = Column("cv", "cv", ("biomass_cv",), required=False, blank=True)
_KEY = ("species", "stratum", "year")

SURVEY = Layout(
    (
        YEAR,
        SPECIES,
        _STRATUM,
        Column("biomass", "weight", (*_BIOMASS, "biomass_kg"), blank=True),
        _CV,
        Column("se", "weight", _SE, required=False, blank=True),
        Column("variance", "variance", _VARIANCE, required=False, blank=True),
    ),
    _KEY,
)
INDEX = Layout(
    (
        YEAR,
        SPECIES,
        _STRATUM,
        Column(
            "value", "number", ("cpue", "index", "rpw", "rpn", "biomass", *_BIOMASS), blank=True
        ),
        _CV,
        Column("se", "number", _SE, required=False, blank=True),
        Column("variance", "number", (*_VARIANCE, "rpw_var"), required=False, blank=True),
    ),
    _KEY,
)


def read_survey(
    reader: Reader, key: str, source: TableFile, *, needs_cv: bool = True
) -> InputTable:
    """Biomass in the stock's units, with the columns year, value, cv, [stratum], [species]."""
    return reader.read(key, source, SURVEY, partial(_tidy, reader, "biomass", needs_cv))


def read_index(reader: Reader, key: str, source: TableFile) -> InputTable:
    """An index on any scale, with the same columns as a survey."""
    return reader.read(key, source, INDEX, partial(_tidy, reader, "value", True))


def _tidy(reader: Reader, value: str, needs_cv: bool, table: InputTable) -> InputTable:
    missing = np.isnan(table[value])
    if missing.all():
        raise InputError(f"{table.place(0)}: the column '{table.headings[value]}' has no values.")
    if missing.any():
        reader.warn(f"{table.file}: left out rows with no value, in {table.years_of(missing)}.")
        table = table.where(~missing)
    if len(table.distinct("stratum")) > limits.STRATA:
        raise InputError(f"{table.file}: over the limit of {limits.STRATA:,} strata. Pool some.")
    refuse_nested(table, "stratum", value)

    amount = np.where(table[value] > 0, table[value], np.nan)
    cv = np.full(len(table), np.nan)
    # Where a row has several, the CV is taken first and the variance last.
    if "variance" in table:
        cv = np.sqrt(table["variance"]) / amount
    if "se" in table:
        cv = np.where(np.isnan(table["se"]), cv, table["se"] / amount)
    if "cv" in table:
        cv = np.where(np.isnan(table["cv"]), cv, table["cv"])
    if needs_cv:
        if not {"cv", "se", "variance"} & table.columns.keys():
            raise InputError(f"{table.file}: add a column of uncertainty: cv, se or variance.")
        table.refuse(
            (table[value] > 0) & ~((cv >= 1e-6) & (cv < 1e3)),
            "the uncertainty is missing, zero or out of range. Give a cv, se or variance.",
        )
    columns = {name: table[name] for name in _KEY if name in table}
    tidy = replace(table, columns=columns | {"value": table[value], "cv": cv})
    return tidy.where(np.argsort(tidy["year"], kind="stable"))


def sum_strata(table: InputTable, reader: Reader, name: str = "") -> InputTable:
    """One row for each species and year. A year that lacks a stratum is left out."""
    keep, values, cvs = [], [], []
    positions = table.with_columns(position=np.arange(len(table)))
    for (species,), rows in positions.groups("species").items():
        strata = rows.distinct("stratum")
        for (year,), survey in rows.groups("year").items():
            if len(survey) < len(strata):
                absent = listed(each for each in strata if each not in survey["stratum"])
                reader.warn(
                    f"{table.file}: left {year} out of the sum over strata"
                    f"{f' of {species}' if species else ''}, as it has no value for {absent}. "
                    "Write 0 where a stratum was surveyed and had no fish."
                )
                continue
            total = survey["value"].sum()
            variance = np.where(survey["value"] > 0, (survey["cv"] * survey["value"]) ** 2, 0).sum()
            keep.append(survey["position"][0])
            values.append(total)
            cvs.append(np.sqrt(variance) / total if total else np.nan)
    return table.where(np.array(keep, dtype=np.intp)).with_columns(
        value=np.array(values), cv=np.array(cvs), stratum=np.full(len(keep), name, dtype=object)
    )
