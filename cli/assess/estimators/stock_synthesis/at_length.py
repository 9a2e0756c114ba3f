"""The run's growth, and its selectivity at length, in its last year."""

import numpy as np

from assess.core.rows import Row
from assess.estimators.stock_synthesis.blocks import BIOLOGY_AT_AGE, numbers
from assess.estimators.stock_synthesis.run import Run
from assess.inputs.sexes import SEXES

_FACTORS = {"Lsel": "selectivity", "Ret": "retention"}


def growth_rows(run: Run) -> list[Row]:
    """At the year's start. Each growth pattern has its middle platoon, and its first settlement."""
    block = run.report.next_table(BIOLOGY_AT_AGE, "int_age", "len_beg", "sd_beg")
    if block is None:
        return []
    block = block.where("seas", "1")
    if "platoon" in block and (platoons := list(dict.fromkeys(block.texts("platoon")))):
        block = block.where("platoon", platoons[len(platoons) // 2])
    ones = np.ones(len(block), dtype=int)
    patterns = block.integers("bio_pattern") if "bio_pattern" in block else ones
    columns = (block.integers("sex"), patterns, block.integers("int_age"))
    figures = (block.numbers_or_nan(column) for column in ("len_beg", "sd_beg"))
    rows: dict[tuple[int, int, int], Row] = {}
    for sex, pattern, age, length, sd in zip(
        *(c.tolist() for c in (*columns, *figures)), strict=True
    ):
        if length > 0 and sd >= 0:
            row = {"age": age, "length": length, "sd": sd, "growth_pattern": pattern}
            rows.setdefault((sex, pattern, age), row | _of_sex(run, sex))
    return list(rows.values())


def selectivity_rows(run: Run) -> list[Row]:
    """At the middle of each bin. A fleet that takes and keeps every length alike is left out."""
    block = run.report.next_table("LEN_SELEX", "factor", "fleet", "yr", "sex", "label")
    if block is None:
        return []
    block = block.where("factor", *_FACTORS)
    first_bin = block.header.index("label") + 1
    lengths = numbers(block.header[first_bin:])
    columns = [block.integers(column).tolist() for column in ("yr", "fleet", "sex")]
    latest = {  # a year in which nothing changed has no row
        (fleet, sex, factor): row
        for year, fleet, sex, factor, row in sorted(
            zip(*columns, block.texts("factor"), range(len(block)), strict=True)
        )
        if run.series.years[0] <= year <= run.last_year
    }
    curves = {}
    for key, row in latest.items():
        curves[key] = numbers(block.rows[row][first_bin:])
        if len(curves[key]) != len(lengths) or not (curves[key] + lengths >= lengths).all():
            raise block.error("expected a number from 0 up for each length.", row)
    varying = {fleet for (fleet, _, _), curve in curves.items() if len(set(curve)) > 1}
    return [
        {"source": run.name_of(fleet), "year": run.last_year, "length": length}
        | {"selectivity": selected, "retention": kept}
        | _of_sex(run, sex)
        for (fleet, sex, factor), curve in sorted(curves.items())
        if factor == "Lsel" and fleet in varying
        for length, selected, kept in np.column_stack(
            [lengths, curve, curves.get((fleet, sex, "Ret"), np.ones(len(curve)))]
        ).tolist()
    ]


def _of_sex(run: Run, sex: int) -> Row:
    return {"sex": SEXES[sex == 2]} if run.series.sexes == 2 else {}
