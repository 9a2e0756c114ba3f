"""The tables that only a Stock Synthesis run has, against the made-up stock."""

import io
import math
from dataclasses import replace

import pytest
from openpyxl import load_workbook

import assess
import ss_report
from assess.report.elements import Table
from assess.report.formats.workbook import workbook
from assess.report.numbers import large
from report_runs import synthesis
from shown import passage, places, shown, tables_of, whole
from ss_model import VIRGIN, Model
from ss_report import write_with_compositions
from ss_samples import samples_of

Z95 = 1.959963984540054


@pytest.mark.parametrize("sexes", [1, 2])
def test_msy_counts_spawners_as_females(sexes):
    table, spawners = shown(synthesis(Model(sexes=sexes)), "benchmarks"), 200 * sexes
    spread = math.exp(Z95 * ss_report.CV)
    figures = spawners, spawners / 10, spawners / spread, spawners * spread
    assert table.row("B_MSY (t)") == whole(*figures)
    assert [table.row(name)[0] for name in ("MSY (t)", "F_MSY", "SPR at MSY")] == [
        "310",
        "0.62",
        "25.0%",
    ]


def test_the_f_at_msy_is_left_out_where_the_run_reports_f_on_another_basis():
    table = shown(synthesis(edits={" F_2020 0.16": " F_2020 0.07"}), "benchmarks")
    assert [row[0] for row in table.rows] == ["B_0 (t)", "B_MSY (t)", "MSY (t)", "SPR at MSY"]


def test_depletion_and_spr_by_year():
    model, table = Model(), shown(synthesis(), "depletion")
    virgin = ss_report.spawners(model, VIRGIN)
    depletion, _, _, spr, *_ = table.row("2016")
    assert depletion == f"{ss_report.spawners(model, 2016) / virgin:.1%}"
    assert spr == f"{model.spr(2016):.1%}" and f"virgin level, {virgin:,.0f} t" in table.notes


def test_a_ratio_on_another_basis_lends_no_standard_error():
    depletion = ss_report.spawners(Model(), 2016) / ss_report.spawners(Model(), VIRGIN)
    results = synthesis(
        edits={f"Bratio_2016 {depletion:.6g}": f"Bratio_2016 {depletion / 0.4:.6g}"}
    )
    assert shown(results, "depletion").row("2016")[1:3] == ["n/a", "n/a"]


def test_landings_and_discards_by_fleet():
    model = Model(survives=0.5)
    fish = model.numbers[2016], 2016, model.f(2016)
    landed, dead = [model.landed(*fish, fleet) for fleet in (0, 1)], model.dead_catch(*fish, [0])
    table = shown(synthesis(model), "landings_and_discards")
    assert table.row("2016") == whole(*landed, model.caught(*fish, 0) - landed[0], dead - landed[0])
    assert "has no discards" in shown(synthesis(), "landings_and_discards").notes


def test_the_sources_of_data_hold_the_compositions_even_without_their_file():
    rows = shown(synthesis(), "data_sources").rows
    assert ["Trawl", "Age compositions", "2013–2020"] in rows
    assert ["Survey", "Ages at length", "2014, 2016"] in rows


def test_a_compositions_table_has_a_column_for_each_sample_and_is_not_in_the_chapter():
    samples = samples_of(Model())
    first = samples[2]
    results = assess.run(write_with_compositions(samples=[*samples, replace(first)]))
    table = shown(results, "Trawl_age_compositions")
    assert table.header[1:5] == ["2013", "2014, sample 1", "2014, sample 2", "2015"]
    size, shares = f"{first.size:.1f}", places(3, *first.observed)
    column = [row[3] if len(row) > 1 else row[0] for row in table.rows]
    assert column == ["Females", size, *shares[:5], "Males", size, *shares[5:]]
    assert "Survey_age_at_length_compositions" not in tables_of(results)
    assert "@tbl-trawl-age-compositions" not in passage(results, "data")


def test_a_years_samples_are_summed():
    samples = samples_of(Model())
    table = shown(
        assess.run(write_with_compositions(samples=[*samples, replace(samples[2])])), "sample_sizes"
    )
    row = dict(zip(table.header[1:], table.row("2014"), strict=True))
    inputs = {heading: size for heading, size in row.items() if heading.endswith("Input")}
    assert list(inputs.values()) == ["360", "150", "60", "60"] and "summed" in table.notes


@pytest.mark.parametrize(
    ("value", "text", "form"),
    [
        (999_000, "999,000", "#,##0"),
        (2_345_600, "2.346 million", '#,##0.000,," million"'),
        (108_949_500_000, "108.9 billion", '#,##0.0,,," billion"'),
        (4.2e15, "4,200 trillion", '#,##0,,,," trillion"'),
    ],
)
def test_a_large_number_has_a_word_and_stays_a_number_in_the_workbook(value, text, form):
    number = large(value, 4)
    book = workbook(synthesis(), [("", Table("Eggs.", ["Eggs"], [[number]], name="eggs"))])
    cells = (cell for sheet in load_workbook(io.BytesIO(book)) for row in sheet for cell in row)
    assert (str(number), [c.number_format for c in cells if c.value == value]) == (text, [form])
