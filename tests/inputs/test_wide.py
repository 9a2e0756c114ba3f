"""A wide table's columns are taken for what their headings and cells show, and never guessed."""

import pytest
from pytest import approx

from every_table import AVERAGE, TABLES, age_structured, read
from support import refusal, run

TIER6 = {"rule": "tier6", "years": [2016, 2018]}


def catch(header, extra=("40", "55", "47"), label="area", **keys):
    """The first two columns after the year hold 100, 120, 110 and 50, 40, 66."""
    rows = zip((2016, 2017, 2018), (100, 120, 110), (50, 40, 66), extra, strict=True)
    text = "\n".join([header, *(",".join(map(str, row)) for row in rows)])
    source = {"file": "catch.csv", "across": label} | keys
    return run({"catch": text}, estimator=None, harvest=TIER6, catch=source)


def total(results):
    return sum(row["catch"] for row in results.data["catch"])


def survey(text, **keys):
    source = {"file": "survey.csv", "across": "stratum"} | keys
    estimator = AVERAGE | {"survey": source, "weighting": "last"}
    results = run({"survey": text.replace(";", "\n")}, estimator=estimator)
    return {row["stratum"]: (row["value"], row["cv"]) for row in results.data["survey"]}


@pytest.mark.parametrize(
    "heading",
    [
        *("ABC", "OFL (t)", "BSAI TAC", "Hauls", "No. of trips", "% of TAC", "Percent taken"),
        *("Biomass", "Exploitation rate", "Quota", "Mean", "CPUE", "Discard rate", "Effort"),
    ],
)
def test_another_quantity_is_left_out_with_a_note(heading):
    results = catch(f"Year,West,East,{heading}")
    assert total(results) == 486 and not results.warnings
    assert f"left out '{heading}'" in results.notes[0]


@pytest.mark.parametrize(
    "heading",
    [
        *("SE", "Catcher vessels", "Pound net", "Area G", "Mt Edgecumbe", "Depth 1-100 m", "X"),
        *("Fishery", "Source", "Western (610)", "Lower Cook Inlet", "Discards", "Other catch"),
    ],
)
def test_a_name_is_taken_however_it_looks(heading):
    results = catch(f"Year,West,East,{heading}")
    assert total(results) == 628 and not results.warnings


@pytest.mark.parametrize("heading", ["n", "Upper", "Survey biomass", "Non-TAC"])
def test_a_heading_with_two_readings_is_refused_until_the_config_chooses(heading):
    header = f"Year,West,East,{heading}"
    assert f"'{heading}' could be one area, or it could be another quantity" in refusal(
        catch, header
    )
    assert total(catch(header, ignore=heading)) == 486
    named = {"area": {name: name for name in ("West", "East", heading)}}
    assert total(catch(header, label=named)) == 628


def test_north_beside_south_is_an_area_and_codes_stay_codes():
    assert total(catch("Year,S,Offshore,N")) == 628
    assert total(catch("Year,West,East,Species", ["30420"] * 3)) == 486
    assert "could be amounts, or codes" in refusal(catch, "Year,West,East,Fishery", ["7"] * 3)
    assert total(catch("Year,West,East,Fishery", ["7"] * 3, columns={"target": None})) == 507


@pytest.mark.parametrize("first", ["X", "...1", "Unnamed: 0", ""])
def test_row_numbers_are_no_area(first):
    text = f"{first},year,W,E;1,2017,700 (0.2),300 (0.3);2,2018,640 (0.1),330 (0.4)"
    assert survey(text) == {"W": (640, 0.1), "E": (330, 0.4)}


def test_figures_with_no_heading_or_with_words_are_refused():
    assert "column 4 holds figures, but has no heading" in refusal(catch, "Year,West,East,")
    assert total(catch("Year,West,East,", ("150", "160", "176"))) == 486  # their total
    worded = ("40 t", "55 t", "<1")
    assert "'40 t' is not a number" in refusal(catch, "Year,West,East,North", worded)
    assert total(catch("Year,West,East,Notes", ("2 boats were lost", "", "calm"))) == 486


@pytest.mark.parametrize("unit", ["round lbs", "cwt", "live wt", "quintals", "kg/ha"])
def test_an_unknown_unit_is_refused_as_in_a_long_table(unit):
    header = f"Year,West ({unit}),East ({unit}),North ({unit})"
    assert f"({unit})' is unknown" in refusal(catch, header)
    assert total(catch(header, units="kg")) == approx(0.628)


@pytest.mark.parametrize(
    ("words", "factor"), [("kg", 1e-3), ("kg landed", 1e-3), ("1000 t", 1e3), ("(GOA)", 1)]
)
def test_a_unit_among_a_headings_words_is_used(words, factor):
    assert total(catch(f"Year,West {words},East {words},North {words}")) == approx(628 * factor)


def test_one_columns_unit_is_lent_to_the_others_with_a_warning():
    assert [each.code for each in catch("Year,West,East,North (kg)").notices] == ["assumed-unit"]
    assert not catch("Year,West,East,North (t)").notices


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("year,W,SE;2018,700 (20%),300 (30%)", "SE"),
        ("year,SE,W;2018,300 (30%),700 (20%)", "SE"),
        ("year,W,CV,SE,CV;2018,700,0.2,300,0.3", "SE"),
        ("year,W,SE,CV W,CV SE;2018,700,300,0.2,0.3", "SE"),
        ("year,W,W CV,SE,SE CV;2018,700,0.2,300,0.3", "SE"),
        ("year,W,W SE,SE,SE SE;2018,700,140,300,90", "SE"),
        ("year,W,SE Outside;2018,700 (0.2),300 (0.3)", "SE Outside"),
        ("year,W,CV,SE Outside,CV;2018,700,0.2,300,0.3", "SE Outside"),
        ("year,W,SE,E,SE;2018,700,140,300,90", "E"),
        ("year,W,SE,CV,E,SE,CV;2018,700,140,0.2,300,90,0.3", "E"),
        ("year,W,CV (%),E,CV;2018,700,20,300,0.3", "E"),
        ("year,W,CV,Numbers,CV,E,CV;2018,700,0.2,9000,0.5,300,0.3", "E"),
        ("Standard errors in parentheses;year,W (kt),E (kt);2018,0.7 (0.14),0.3 (0.09)", "E"),
        ("year,W,E;2018,700 (140),300 (90);Note: figures in brackets are SEs", "E"),
        ("year,W (SE),E (SE);2018,700 (140),300 (90)", "E"),
        ("Biomass, with variances in parentheses;year,W,E;2018,700 (19600),300 (8100)", "E"),
        ("year,W (t) (standard error),E (t) (standard error);2018,700 (140),300 (90)", "E"),
        ("SE Alaska: hauls and biomass (CVs in brackets);year,W,E;2018,700 (0.2),300 (0.3)", "E"),
        ("CVs (%) in parentheses;year,W,E;2018,700 (20),300 (30)", "E"),
    ],
)
def test_each_name_gets_its_own_uncertainty(text, name):
    assert survey(text) == {"W": approx((700, 0.2)), name: approx((300, 0.3))}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "year,W,E,SE;2018,700,300,90",
            "'SE' could be one stratum, or it could be a standard error",
        ),
        (
            "year,W,E,SE Inside;2018,700,300,90",
            "could be one stratum, or it could be a standard error",
        ),
        ("year,W,West CV;2018,700,0.2", "'West', which has no column of values"),
        ("year,W,E;2018,15.1 (2.9),8.2 (1.7)", "such as (2.9), could be CVs, standard errors"),
        ("Biomass and standard error;year,W,E;2018,7 (0.9),3 (0.4)", "could be CVs, standard"),
        ("Hauls in parentheses;year,W,E;2018,700 (1),300 (2)", "could be CVs, standard errors"),
    ],
)
def test_an_uncertainty_in_doubt_is_refused(text, message):
    assert message in refusal(survey, text, missing_cv=0.2)


def test_the_config_can_name_an_area_called_se():
    named = {"stratum": {"W": "W", "SE": "SE"}}
    assert survey("year,W,SE;2018,700,300", across=named, missing_cv=0.2)["SE"] == (300, 0.2)


def test_a_bad_cell_is_named_by_its_own_column():
    text = "year,W,W CV,E,E CV;2016,700,0.2,300,0.2;2018,700,0.2,about 300,0.2"
    assert "line 3, the biomass of 'E': 'about 300' is not a number" in refusal(survey, text)


def test_over_a_thousand_strata_are_refused():
    text = ",".join(["year", *(f"A{i}" for i in range(1001))]) + ";2018" + ",5" * 1001
    assert "over the limit of 1,000 strata" in refusal(survey, text)


@pytest.mark.parametrize(
    ("text", "keys", "advice"),
    [
        ("year,n,f1,f2,m1,m2;2018,50,1,2,3,4", {}, "headings f1 to m2 seem to be by sex"),
        ("year,n,1,2,3,4;2018,50,,2,3,", {}, "Write 0 where no fish were seen"),
        (
            "year,sex,n,1,2,3,4;2018,F,50,1,2,3,4;2018,M,40,4,3,2,1",
            {"sum_over": "sex"},
            "Write the whole year's sample size in each of its rows",
        ),
    ],
)
def test_a_composition_that_is_refused_gets_its_remedy(text, keys, advice):
    stock = age_structured(fishery={"ages": {"data": {"file": "ages.csv"} | keys}})
    assert advice in refusal(read, TABLES | {"ages": text.replace(";", "\n")}, **stock)


def test_a_count_of_vessels_is_no_area():
    results = catch("Year,West,East,No. of vessels")
    assert total(results) == 486 and not results.warnings
    assert "vessels" in results.data["catch"][0]
