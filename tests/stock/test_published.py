"""The specifications and last year's summary, as the stock's own limits."""

import pytest
from pytest import approx

from assess.stock.named_rows import SUMMARY_QUANTITIES
from made_up import Y, long, run_survey, table, unaudited, yearly
from support import refusal

AREAS = {"EBS": [7000, 6400, 7300], "AI": [2900, 3350, 2800]}
COMPLEX = {"Dusky": AREAS["EBS"], "Harlequin": AREAS["AI"]}
EBS, AI, BSAI = [313, 347, 331], [187, 153, 179], [500, 500, 510]


def specified(series, label="area", survey=AREAS, **config):
    rows = series if isinstance(series, str) else long(label, "ofl", series)
    kind = "species" if survey is COMPLEX else "stratum"
    return run_survey(survey, kind, {"specifications": rows}, **config)


def limits(results, quantity="ofl", source="specifications", **key):
    series = results.estimates.series(quantity, source=source, **key)
    return [series[year].estimate if year in series else None for year in range(Y - 2, Y + 1)]


@pytest.mark.parametrize("label", ["area", "species"])
@pytest.mark.parametrize("total", ["Total", "all", ""])
def test_a_total_row_is_the_stocks_limit(label, total):
    names = AREAS if label == "area" else COMPLEX
    results = specified(dict(zip([*names, total], (EBS, AI, BSAI), strict=True)), label, names)
    assert limits(results) == BSAI and not results.warnings
    notes = [f"specifications.csv: the rows of '{total}' are treated as totals for the stock."]
    assert results.notes == (notes if total else [])


def test_parts_alone_are_summed():
    results = specified({"EBS": EBS, "AI": AI})
    assert limits(results) == BSAI and limits(results, area="AI") == AI
    assert limits(specified({"dusky": EBS, "HARLEQUIN": AI}, "species", COMPLEX)) == BSAI


def test_parts_are_summed_over_areas_and_then_species():
    rows = "year,species,area,ofl;2020,Dusky,W,100;2020,Dusky,E,211;2020,Harlequin,W,47"
    results = specified(table(rows), survey=COMPLEX)
    keys = [{}, {"species": "Dusky"}, {"area": "W"}, {"area": "E"}]
    assert [limits(results, **key)[-1] for key in keys] == [358, 311, 147, 211]
    assert not unaudited(results)


def test_a_region_beside_its_parts_counts_once():
    results = specified({"EBS": EBS, "AI": AI, "BSAI": BSAI, "Bank": [11, 12, 13]})
    assert limits(results) == [511, 512, 523] and not results.warnings
    assert results.notes == [
        "specifications.csv: 'BSAI' contains EBS, AI, so they are counted once."
    ]
    unnamed = specified(
        {"EBS": [3131, 3472, 3313], "AI": [1877, 1534, 1795], "North": [5008, 5006, 5108]}
    )
    assert limits(unnamed) == [5008, 5006, 5108]
    assert unaudited(unnamed) == [
        "specifications.csv: 'North' contains EBS, AI, so they are counted once."
    ]


def test_regions_within_regions_count_once():
    series = {"541": [100, 60, 90], "542": [87, 93, 89], "AI": AI, "EBS": EBS, "BSAI": BSAI}
    assert limits(specified(series)) == BSAI


def test_the_widest_regions_own_figure_stands():
    series = {"541": [100], "542": [87], "AI": [187], "EBS": [313], "BSAI": [540]}
    assert limits(specified(series))[-1] == 540


def test_a_complex_stands_for_its_members_where_it_is_more_than_their_sum():
    series = {"Dusky": EBS, "Harlequin": AI, "Rockfish complex": [640, 655, 670]}
    assert limits(specified(series, "species", COMPLEX)) == [640, 655, 670]


def test_a_regions_own_figure_stands_where_its_parts_differ():
    results = specified({"EBS": EBS, "AI": AI, "BSAI": [500, 600, None]})
    assert limits(results) == [500, 600, 510]
    assert results.warnings == [
        "specifications.csv: 'BSAI' contains EBS, AI, but is not always their sum. Its own "
        "figure is used."
    ]


def test_the_ofl_may_be_on_the_region_and_the_abc_on_its_parts():
    for whole in ("Total", "BSAI"):
        results = specified(
            table(f"year,area,ofl,abc;2020,EBS,,250;2020,AI,,125;2020,{whole},500,")
        )
        assert (limits(results)[-1], limits(results, "abc")[-1]) == (500, 375)
        assert not results.warnings


def test_a_sum_is_unknown_if_any_part_is():
    results = specified(table("year,area,ofl,abc;2020,EBS,330,250;2020,AI,,125"))
    assert (limits(results)[-1], limits(results, "abc")[-1]) == (None, 375)
    rows = "year,area,ofl,abc;2019,541,90,60;2019,542,80,50;2019,AI,170,110;2019,EBS,330,250"
    results = specified(table(f"{rows};2020,AI,,125;2020,EBS,330,250"))
    assert (limits(results)[1:], limits(results, "abc")[1:]) == ([500, None], [360, 375])


def test_a_total_that_is_not_the_sum_is_used_and_warned_of():
    results = specified({"EBS": EBS, "AI": AI, "Total": [504, 505, 510]})
    assert limits(results) == [504, 505, 510]
    assert results.warnings == [
        "specifications.csv: a total of 2019 is not the sum of its parts. The total is used."
    ]
    assert not specified({"EBS": EBS, "Total": BSAI}).warnings


def test_a_sum_that_could_be_chance_is_refused():
    series = {"Kelp": [200], "Reef": [300], "Bank": [500]}
    assert refusal(specified, series).startswith(
        "specifications.csv, line 4: 'Bank' equals the sum of 'Kelp', 'Reef', so it may be their "
        "total."
    )
    assert "{area: ['Bank']}" in refusal(specified, series)
    assert limits(specified(series, distinct="Bank"))[-1] == 1000
    assert limits(specified({"All": [200], "Reef": [310]}, distinct="All"))[-1] == 510


@pytest.mark.parametrize(
    ("series", "label", "survey", "expected", "lacking"),
    [
        ({"EBS": EBS, "AI": [187, 153, None]}, "area", AREAS, [500, 500, None], "AI in 2020"),
        ({"EBS": EBS}, "area", AREAS, [None] * 3, "AI in 2018-2020"),
        ({"Dusky": EBS}, "species", COMPLEX, [None] * 3, "Harlequin in 2018-2020"),
        ({"W": EBS, "E": [187, None, 179]}, "area", AREAS, [500, None, 510], "E in 2019"),
        ({"W": EBS, "E": [None, 153, 179]}, "area", AREAS, [None, 500, 510], "E in 2018"),
        ({"W": EBS[1:], "E": [153, None]}, "area", AREAS, [None, 500, None], "E in 2020"),
        ({"W": EBS[1:], "E": [None, 179]}, "area", AREAS, [None, None, 510], "E in 2019"),
    ],
)
def test_a_year_that_lacks_a_part_has_no_limit_for_the_stock(
    series, label, survey, expected, lacking
):
    results = specified(series, label, survey)
    assert limits(results) == expected
    assert results.warnings == [
        f"specifications.csv: there is no row for {lacking}, so the stock's total limits are "
        "unknown there. Add that row, or a row named Total."
    ]


def test_limits_alone_may_be_for_some_members_only():
    tables = {"alone": table("year,species,area,ofl,abc,catch;2020,Dusky,EBS,300,400,90")}
    results = run_survey(COMPLEX, "species", tables, species_limits="alone.csv")
    assert limits(results, "catch", "species_limits", species="Dusky")[-1] == 90
    assert results.warnings == [
        "alone.csv: the ABC is above the OFL in 2020. Check whether they are swapped."
    ]


def test_several_stocks_in_the_specifications_are_refused():
    series = {"Test": BSAI, "Pollock": [9000, 9100, 9200]}
    assert refusal(specified, series, "species").startswith(
        "specifications.csv, line 3: this table seems to hold several stocks"
    )
    chosen = {"file": "specifications.csv", "where": {"species": "test"}}
    assert limits(specified(series, "species", specifications=chosen)) == BSAI
    assert "Pollock is in no other table" in specified({"Pollock": BSAI}, "species").warnings[0]
    assert "is 'Dusky'" in refusal(specified, {"Duskey": EBS, "Harlequin": AI}, "species", COMPLEX)
    beside = specified(
        {"Dusky": EBS, "Harlequin": AI, "Rockfish complex": BSAI}, "species", COMPLEX
    )
    assert limits(beside) == BSAI and not beside.warnings


def test_a_recent_abc_above_its_ofl_is_refused_and_an_old_one_warned_of():
    told = "specifications.csv: the ABC is above the OFL in {}. Check whether they are swapped."
    assert refusal(specified, table("year,ofl,abc;2019,375,500;2020,,500")) == told.format(2019)
    assert specified(table("year,ofl,abc;2018,375,500;2019,500,500")).warnings == [
        told.format(2018)
    ]


def test_a_table_with_no_limit_or_with_two_for_one_year_is_refused():
    assert refusal(specified, table("year,limit;2020,500")) == (
        "specifications.csv: no column is headed biomass, ofl, abc, tac. Rename a column, or map "
        "it in the config: {file: ..., columns: {ofl: HEADING}}."
    )
    assert refusal(specified, {"Total": [500], "": [510]}) == (
        "specifications.csv, line 3: ofl is given twice for 2020. Remove one row."
    )


def summary(rows, heading="value", **config):
    text = f"quantity\tyear\t{heading}\n" + "".join(
        f"{quantity}\t{year}\t{value}\n" for quantity, value in rows.items() for year in (Y, Y + 1)
    )
    return run_survey(AREAS, tables={"last_assessment": text}, **config)


@pytest.mark.parametrize(
    ("label", "cell", "expected"),
    [
        ("OFL", "1,510", {"ofl": 1510}),
        ("OFL (kt)", "0.51", {"ofl": 510}),
        ("ofl_kg", "510000", {"ofl": 510}),
        ("max_abc_kt", "0,380", {"max_abc": 380}),
        ("B40% (kt)", "12,5", {"b40": 12_500}),
        ("B35%", "9000", {"b35": 9000}),
        ("acl", "0", {"acl": 0}),
        ("F_OFL (%)", "3", {"f_ofl": 0.03}),
        ("F_OFL (%)", "3%", {"f_ofl": 0.03}),
        ("natural_mortality", "0.03", {"natural_mortality": 0.03}),
        ("Tier", "3B", {"tier": 3, "subtier": 2}),
        ("tier", "5", {"tier": 5}),
        ("overfished", "Yes", {"overfished": 1}),
        ("overfishing", "no", {"overfishing": 0}),
        ("overfishing", "n/a", {}),
    ],
)
def test_last_years_figures_are_read_in_their_own_units(label, cell, expected):
    results = summary({label: cell})
    rows = [row for row in results.estimates if row.source == "last_assessment" and row.year == Y]
    assert {row.quantity: row.estimate for row in rows} == approx(expected)
    assert not results.warnings


def test_the_unit_of_last_years_figures_may_stand_in_the_heading_or_the_config():
    stated = {"file": "last_assessment.csv", "units": "kt", "decimal": ","}
    for results in (
        summary({"ofl": 1.51, "f_ofl": 0.1}, "value (kt)"),
        summary({"ofl": "1,510", "f_ofl": "0,1"}, last_assessment=stated),
    ):
        assert [limits(results, q, "last_assessment")[-1] for q in ("ofl", "f_ofl")] == [1510, 0.1]
        assert results.notes == ["last_assessment.csv: 'ofl' is in kt, converted to t."]
    assert not summary({"ofl": 510}).notes


KNOWN = (*SUMMARY_QUANTITIES, "adjusted_biomass")


@pytest.mark.parametrize(
    ("label", "cell", "problem"),
    [
        ("ofll", "5", "'ofll' is unknown. Did you mean 'ofl'?"),
        ("ofl_sd", "5", "'ofl_sd' is unknown. Did you mean 'ofl'?"),
        ("ofl_mean", "5", f"'ofl_mean' is unknown. Choose from: {', '.join(KNOWN)}."),
        ("tier", "7", "'7' is not a tier. Write a tier such as 5 or 3a."),
        ("overfished", "maybe", "'maybe' is not a status. Write Yes, No or n/a."),
        ("abc", "-5", "-5 is negative. Correct it, or write n/a."),
    ],
)
def test_a_fault_in_last_years_summary_is_given_once(label, cell, problem):
    assert refusal(summary, {label: cell}) == (
        f"last_assessment.csv, line 2: {problem} The same holds for 1 more line: 3."
    )


def test_last_years_summary_must_be_of_last_year():
    assert summary({"ofl": 510}, assessment_year=Y + 1).warnings == [
        "last_assessment.csv: last year's summary should be for 2021, 2022, but at least one of "
        "those years is missing. `assess roll` makes it from the last accepted run."
    ]


def test_last_years_abc_by_area_is_summed():
    rows = [
        (year, "abc", area, value)
        for year in (Y, Y + 1)
        for area, value in (("EBS", 250), ("AI", 130))
    ]
    results = run_survey(
        AREAS, tables={"last_assessment": [("year", "quantity", "area", "value"), *rows]}
    )
    assert limits(results, "abc", "last_assessment")[-1] == 380


def test_earlier_assessments_are_kept_in_the_stocks_units():
    tables = {
        "earlier": table("assessment,year,biomass (kt),recruitment (thousands);2018,2017,9.5,2500")
    }
    results = run_survey(
        AREAS, tables=tables | {"catch": yearly("catch", [300])}, earlier_assessments="earlier.csv"
    )
    (row,) = results.data["earlier_assessments"]
    assert (row["biomass"], row["recruitment"]) == approx((9500, 2.5))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"ofl": "1,510", "f_ofl": "0,1"}, 1.51),
        ({"ofl": "1,510", "f_ofl": "0.1"}, 1510),
        ({"ofl": "1,510", "f_ofl": "0.1", "f_abc": "0,08"}, 1510),
        ({"ofl": "510.5", "f_ofl": "0,1"}, 510.5),
        ({"ofl": "510,5", "f_ofl": "0.1"}, 510.5),
        ({"ofl": "1,510.5", "f_ofl": "0,1"}, 1510.5),
    ],
)
def test_a_cell_that_shows_no_decimal_mark_takes_that_of_the_others(cells, expected):
    assert limits(summary(cells), "ofl", "last_assessment")[-1] == expected


@pytest.mark.parametrize(
    ("total", "is_warned"), [(1006, False), (1008, True), (994, False), (992, True)]
)
def test_a_total_may_miss_its_parts_by_rounding_and_half_a_percent(total, is_warned):
    results = specified({"EBS": [701], "AI": [299], "Total": [total]})
    assert any("not the sum of its parts" in each for each in results.warnings) == is_warned
