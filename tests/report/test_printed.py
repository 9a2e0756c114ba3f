"""Printed parts sum to printed totals, across species as well as areas."""

import numpy as np
import pytest

from assess.core.rounding import round_table, round_to_total
from assess.cycle.roll import summary_as_published
from assess.report.chapter.placeholders import look_up
from assess.report.tables.summary import executive_summary
from made_up import LAST_SURVEY, TIER5, Y, run_tables
from shown import summary_tables


def number(cell):
    return round(float(str(cell).replace(",", "")), 6)


@pytest.mark.parametrize("seed", range(12))
def test_every_table_gives_one_figure_for_a_limit_and_they_add_up(seed):
    rng, unit = np.random.default_rng(seed), ["t", "kt"][seed % 2]
    species, areas = list("ABCDE"), ["North", "South", "Deep"]
    rows = [(Y, name, area, rng.uniform(300, 900), 0.2) for name in species for area in areas]
    results = run_tables(
        {"survey": [("year", "species", "stratum", "biomass", "cv"), *rows]},
        estimator=LAST_SURVEY,
        harvest=TIER5,
        units=unit,
        distinct=species + areas,
        apportionment={"method": "recent_surveys", "weights": [1]},
    )
    tables = {table.name: table for table in summary_tables(results) if table}
    members = np.array([[number(cell) for cell in row[2:]] for row in tables["members"].rows])
    assert members[:-1].sum(axis=0) == pytest.approx(members[-1], abs=1e-9)
    cells = [number(row[2]) for row in tables["apportionment"].rows if len(row) > 1]
    grid = np.reshape(cells, (len(species) + 1, len(areas) + 1))
    assert grid[:, :-1].sum(axis=1) == pytest.approx(grid[:, -1], abs=1e-9)
    assert grid[:-1].sum(axis=0) == pytest.approx(grid[-1], abs=1e-9)
    assert grid[:, -1].tolist() == members[:, 3].tolist()
    rolled = summary_as_published(results).decode("utf-8-sig").splitlines()
    for name, abc in zip(species, members[:-1, 3], strict=True):
        maximum, own = executive_summary(results, name).rows[-2:]
        (line,) = [line for line in rolled if line.startswith(f"abc,{name},{Y + 1},")]
        typed = look_up(results, f"abc species={name} year=Y+1")
        assert {number(each) for each in (maximum[3], own[3], line.split(",")[3], typed)} == {abc}


@pytest.mark.parametrize("seed", range(5))
def test_a_rounded_table_keeps_each_cell_and_column_near_its_value(seed):
    table = np.random.default_rng(seed).uniform(0, 30, (25, 4))
    totals = round_to_total(table.sum(axis=1).tolist(), table.sum())
    rounded = np.array(round_table(table.tolist(), totals))
    assert rounded.sum(axis=1).tolist() == totals and np.abs(rounded - table).max() < 1
    assert np.abs(rounded.sum(axis=0) - table.sum(axis=0)).max() < 1.5
