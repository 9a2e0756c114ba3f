"""The headings and values of surveys' exports, and a stock as it stood in an earlier year."""

import pytest
from pytest import approx

import assess
from assess.assessment.read import read_assessment
from assess.core.notices import about
from made_up import LAST_SURVEY, TIER5, Y, of_inputs, run_survey, run_tables, table, yearly
from support import RANDOM_EFFECTS, refusal, write_stock

AREAS = {"Kodiak": [7000, 3400, 9300], "Yakutat": [2900, 5350, 2100]}
LONGLINE = "year,cpue,cpue_var,rpw,rpw_var;2017,2,0.04,900,32400;2019,3,0.09,1100,48400"


def index_of(rows, **source):
    estimator = RANDOM_EFFECTS | {"indices": {"longline": {"data": {"file": "index.csv"} | source}}}
    stock = write_stock({"index": table(rows)}, estimator=estimator, assessment_year=Y)
    return read_assessment(assess.load(stock)).stock


def test_an_indexs_variance_is_that_of_the_value_that_was_taken():
    chosen, unsaid = index_of(LONGLINE, columns={"value": "rpw"}), index_of(LONGLINE)
    assert chosen.survey("index_longline")["cv"] == approx(0.2) and not chosen.reader.warnings
    assert unsaid.survey("index_longline")["cv"] == approx(0.1)
    assert list(map(str, unsaid.reader.warnings)) == [
        "index.csv: there are columns cpue, rpw, and 'cpue' was used. State which column to use, "
        "as in `columns: {value: rpw}`."
    ]


def test_an_index_may_be_by_area_in_some_years_and_whole_in_others():
    rows = (
        "year,stratum,value,cv;2015,Total,95,0.2;2017,West,61,0.2;"
        "2017,East,30,0.2;2017,Total,91,0.2"
    )
    assert "'Total' is not a stratum or area" in refusal(index_of, rows)
    assert "`columns: {stratum: null}`" in refusal(index_of, rows)
    rows = (
        "year,stratum,value,cv;2013,West,60,0.2;2015,West,70,0.2;2017,East,30,0.2;2019,East,35,0.2"
    )
    assert (
        len(index_of(rows).survey("index_longline")) == 4
    )  # which in a survey would be a renaming


@pytest.mark.parametrize(
    "heading",
    [
        "NMFS Reporting Area,Area Biomass,Area Biomass Var",
        "regulatory_area_name,total_biomass,biomass_var",
    ],
)
def test_the_headings_of_akfins_surveys_are_known(heading):
    results = run_tables(
        {"survey": table(f"Year,{heading};2020,610,900,8100")}, estimator=LAST_SURVEY
    )
    assert results.data["survey"] == [{"stratum": "610", "year": Y, "value": 900, "cv": 0.1}]


def test_rows_are_put_in_order_of_year_and_otherwise_stay_as_they_were():
    rows = ";".join(
        f"{year},S{i},{100 + i * i * year % 89},0.2" for i in range(20) for year in (2020, 2018)
    )
    results = run_tables(
        {"survey": table(f"year,stratum,biomass,cv;{rows}")}, estimator=LAST_SURVEY
    )
    assert [row["stratum"] for row in results.data["survey"]] == [f"S{i}" for i in range(20)] * 2


def test_a_stratum_with_no_value_for_any_species_is_named_alone():
    rows = (
        "year,species,stratum,biomass,cv;2018,A,W,5,0.2;"
        "2018,A,E,7,0.2;2018,B,W,9,0.2;2018,B,E,4,0.2"
    )
    rows += ";2020,A,W,6,0.2;2020,A,E,NA,NA;2020,B,W,NA,NA;2020,B,E,NA,NA"
    results = run_tables({"survey": table(rows)}, estimator=LAST_SURVEY)
    assert results.warnings[:2] == [
        "survey.csv: left out rows with no value, for E in 2020; B, W in 2020.",
        "survey.csv: there is no survey of B, W after 2018, so older data are used for it.",
    ]


def test_a_survey_has_a_limited_number_of_strata(monkeypatch):
    monkeypatch.setattr("assess.core.limits.STRATA", 2)
    assert run_survey(AREAS).estimates.select("ofl")
    assert (
        refusal(run_survey, AREAS | {"Deep": [5, 6, 7]})
        == "survey.csv: the table is over the limit of 2 strata. Pool some of them."
    )


def test_a_peeled_stock_ends_in_its_year_and_keeps_its_warnings_to_itself():
    run_survey(AREAS, tables={"catch": yearly("catch", [300] * 5)})
    stock = read_assessment(assess.load("stock.yaml")).stock
    peeled = stock.peeled(Y - 2)
    peeled.warn("odd-value", about("survey"), "Of the peel.")
    assert (peeled.year, peeled.survey("survey").distinct("year")) == (Y - 2, [Y - 4, Y - 2])
    assert (len(peeled.reader.warnings), stock.reader.warnings, stock.year) == (1, [], Y)
    assert peeled.yearly_catch("it", None)[0].tolist() == [Y - 4, Y - 3, Y - 2]
    assert "runs from 2016, and needs 3" in refusal(stock.peeled(Y - 3).yearly_catch, "it", None)
    assert len(stock.yearly_catch("it", Y - 4)[1]) == 5


def test_a_sum_over_strata_adds_their_variances():
    survey = table("year,stratum,biomass,cv;2020,A,300,0.1;2020,B,200,0.2;2020,C,0,NA;2020,D,0.5,2")
    biomass = run_tables({"survey": survey}, estimator=LAST_SURVEY).estimates.get("biomass", year=Y)
    assert (biomass.estimate, biomass.se) == approx((500.5, (30**2 + 40**2 + 1) ** 0.5))


def test_rows_with_no_value_are_named_by_their_strata():
    series = {"Kodiak": [7000, "NA", "NA", 7100, "NA"], "Yakutat": [2900, "NA", 2800, 3000, "NA"]}
    results = run_survey(series, estimator=RANDOM_EFFECTS)
    assert results.notes == ["survey.csv: no row has a value in 2014."]
    assert of_inputs(results) == [
        "survey.csv: left out rows with no value, for Kodiak in 2016, 2020; Yakutat in 2020."
    ]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("year,biomass,cv;2020,NA,NA", "survey.csv, line 2: the column 'biomass' has no values."),
        ("year,biomass,cv;2021,900,0.2", "survey.csv: there is no survey up to 2020."),
        ("year,biomass;2020,900", "survey.csv: add a column of uncertainty: cv, se or variance."),
        (
            "year,biomass,se;2020,0.5,0",
            "survey.csv, line 2: the uncertainty is missing, zero or out of range. Give a cv, se "
            "or variance, or set the table's `missing_cv`.",
        ),
        (
            "year,biomass,se;2020,5,5e9",
            "survey.csv, line 2: the uncertainty is missing, zero or out of range. Give a cv, se "
            "or variance, or set the table's `missing_cv`.",
        ),
    ],
)
def test_a_survey_that_gives_nothing_to_fit_is_refused(rows, message):
    assert (
        refusal(run_tables, {"survey": table(rows)}, estimator=LAST_SURVEY, harvest=TIER5)
        == message
    )


def test_a_rows_cv_comes_before_its_se_and_that_before_its_variance():
    rows = "year,biomass,cv,se,variance;2020,100,0.1,20,900;2016,100,,20,900;2018,0.5,,,0.0225"
    results = run_tables({"survey": table(rows)}, estimator=LAST_SURVEY)
    assert [row["cv"] for row in results.data["survey"]] == approx([0.2, 0.3, 0.1])


def test_each_row_takes_its_cv_or_else_its_se_or_else_its_variance():
    rows = "2016,1000,0.1,200,90000;2018,1000,,200,90000;2020,1000,,,90000"
    results = run_tables(
        {"survey": table(f"year,biomass,cv,se,variance;{rows}")}, estimator=LAST_SURVEY
    )
    assert [row["cv"] for row in results.data["survey"]] == approx([0.1, 0.2, 0.3])


@pytest.mark.parametrize("label", ["stratum", "species"])
def test_a_row_without_its_name_is_refused(label):
    rows = f"year,{label},biomass,cv;2018,Aa,900,0.2;2018,Bb,310,0.2;2020,Aa,850,0.2;2020,,77,0.2"
    message = refusal(run_tables, {"survey": table(rows)}, estimator=LAST_SURVEY)
    assert message.startswith("survey.csv, line 5: ")
