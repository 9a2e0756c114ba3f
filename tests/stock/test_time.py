"""Up to which day the catch is known, which years are complete, and how old the surveys are."""

import numpy as np
import pytest
from pytest import approx

from assess.core.table_file import TableFile
from assess.inputs.table import InputTable
from assess.stock.catch_dates import with_month_ends
from dated_catch import AREAS, EARLIER, OFLS, dated, day, season, with_catch
from made_up import (
    Fish,
    Y,
    catches,
    long,
    of_inputs,
    ofl,
    run_catch,
    run_survey,
    table,
    warned,
    yearly,
)
from support import RANDOM_EFFECTS, refusal


def status(results):
    return results.estimates.find("overfishing", year=Y - 1), results.facts.get("unknown_status")


def test_a_calculation_on_a_part_year_is_warned_of():
    assert Fish().run(config={"catch_as_of": day("2020-03-01")}).warnings == [
        "catch.csv: Tier 3 treats 2020 as a complete year, but its catch is known only up to "
        "2020-03-01. Update the catch data, or give `full_year_catch`."
    ]
    assert "Tier 6 treats 2019" in run_catch(dated(*EARLIER[:-1])).warnings[0]
    assert not run_catch(dated(*EARLIER, *season(Y, 50))).warnings
    assert not Fish().run(config={"catch_as_of": day("2020-12-31")}).warnings


def test_status_needs_a_complete_year():
    catch = yearly("catch", [600, 300], Y - 1)
    results = with_catch(catch, catch_as_of=day("2019-12-30"))
    assert status(results) == (None, "its catch is known only up to 2019-12-30")
    assert results.estimates.value("overfishing", year=Y - 2) == 1
    assert status(with_catch(catch, catch_as_of=day("2019-12-31"))) == (0, None)
    above = yearly("catch", [600, 501], Y - 1)
    assert status(with_catch(above, catch_as_of=day("2019-06-30"))) == (1, None)
    level = yearly("catch", [600, 500], Y - 1)
    assert status(with_catch(level, catch_as_of=day("2019-06-30")))[0] is None


def test_records_that_stop_early_leave_the_status_unknown(cli):
    early = EARLIER[:-1]
    assert status(with_catch(dated(*early))) == (None, "its catch records stop on 2019-09-01")
    printed = " ".join(cli("run", "stock.yaml", "--no-report").out.split())
    assert "Overfishing in 2019 is unknown: its catch records stop on 2019-09-01." in printed
    for later in (*season(Y, 5), *season(Y + 1, 5)):
        assert status(with_catch(dated(*early, later))) == (0, None)
    assert status(with_catch([*dated(*early), (Y, "", 5)])) == (0, None)


@pytest.mark.parametrize(
    ("earlier", "last", "is_complete"),
    [
        (EARLIER[:6], "2019-11-14", True),
        (EARLIER[:6], "2019-11-13", False),
        ([], "2019-12-15", True),
        ([], "2019-12-14", False),
        ([*season(2018, 100, 0, 2)], "2019-03-01", True),
        ([*season(2018, 98, 0, 2)], "2019-03-01", False),
        ([*season(2018, 10, 0, 0.5)], "2019-03-01", False),
        ([*season(2015, 1, 0, 90), *season(2018, 100)], "2019-03-01", True),
        ([*season(2016, 1, 0, 90), *season(2018, 100)], "2019-03-01", False),
    ],
)
def test_a_year_is_complete_once_the_usual_season_has_ended(earlier, last, is_complete):
    assert (status(with_catch(dated(*earlier, (last, 80))))[0] == 0) == is_complete


@pytest.mark.parametrize("label", ["area", "gear"])
def test_a_missing_row_leaves_the_status_unknown_if_it_could_change_it(label):
    def series(last):
        return long(
            label, "catch", {"Inside": [200, 210, last, 100], "Outside": [280, 260, None, 140]}
        )

    results = with_catch(series(301))
    assert status(results) == (None, "its catch has no row for Outside")
    assert results.warnings == [
        "catch.csv: there is no row for Outside in 2019, unlike the neighboring years. Add that "
        "catch, or write 0 if there was none."
    ]
    assert status(with_catch(series(300))) == (0, None)


def test_which_missing_rows_are_noticed():
    def warnings(outside, inside=(200, 210, 270, 100), last=Y, **others):
        series = {"Inside": inside, "Outside": outside} | others
        return with_catch(long("area", "catch", series, last)).warnings

    assert warnings([30, 31, None, 31]) and not warnings([30, 30, None, 30])
    assert not warnings([280, 260, 270, None])  # this year is not over
    assert not warnings([280, None, None, 140])
    assert not warnings([280, 260, None, 140], Offshore=[None, None, 250, None])
    assert "Outside in 2019" in warnings([None, 260, 270, None], last=Y - 1)[0]
    assert not warnings([None, None, 270, None], last=Y - 1)


def test_unknown_cells_leave_the_status_unknown():
    def run_with(cell):
        return with_catch(
            long("area", "catch", {"Inside": [200, 210, 100], "Outside": [20, cell, 14]})
        )

    for cell, what in (
        (-9999, "confidential (-9999), so the sums are too low"),
        ("", "empty, so the sums may be too low. Write 0 where there was no catch"),
    ):
        results = run_with(cell)
        assert status(results) == (None, "some of its catch is confidential or empty")
        assert results.warnings == [f"catch.csv: 1 catch value in 2019 is {what}."]
        assert catches(results)[Y - 1] == 210 and Y - 1 not in catches(results, area="Outside")
    trace = run_with(-8888)
    assert status(trace) == (0, None) and catches(trace, area="Outside")[Y - 1] == 0
    assert trace.warnings == [
        "catch.csv: 1 catch value in 2019 is coded as a trace (-8888), and counted as zero."
    ]


def test_status_is_unknown_where_it_turns_on_a_strangers_catch():
    def run_with(dusky, pollock):
        catch = long(
            "species", "catch", {"Dusky": [dusky] * 2, "Tiger": [100, 90], "Pollock": [pollock, 0]}
        )
        tables = {"catch": catch, "specifications": OFLS}
        return status(run_survey({"Dusky": [7000], "Tiger": [900]}, "species", tables))

    assert run_with(400, 1) == (
        None,
        "it depends on whether the catch of Pollock belongs to this stock",
    )
    assert run_with(401, 50) == (1, None) and run_with(300, 100) == (0, None)


def test_a_date_must_lie_in_its_rows_year():
    def run_with(date):
        return with_catch([*dated(*EARLIER), (Y, date, 5)])

    assert refusal(run_with, "2021-01-08") == (
        "catch.csv, line 11: the date 2021-01-08 is not in this row's year, 2020. Correct one of "
        "them, or leave the dates out with {file: ..., columns: {date: null}}."
    )
    assert "2019-12-24 is not in" in refusal(run_with, "2019-12-24")
    # A week that ends in January can hold December's catch.
    assert run_with("2021-01-07").facts["catch_as_of"] == "2020-12-31"
    assert run_with("2019-12-25").facts["catch_as_of"] == "2020-01-01"


@pytest.mark.parametrize("months", [("3", "9", "12"), ("03", "09", "12"), ("March", "SEP", "dec")])
def test_records_by_month_can_stop_early_too(months):
    rows = [("year", "month", "catch"), *((y, m, 50) for y in (2017, 2018, 2019) for m in months)]
    assert status(with_catch(rows)) == (0, None) and not with_catch(rows).notes
    assert status(with_catch(rows[:-1])) == (None, "its catch records stop on 2019-09-30")
    assert status(with_catch([*rows[:-1], (2019, "Total", 100)]))[0] is None
    assert status(with_catch([*rows[:-1], (2019, "", 7)]))[0] is None


def test_a_stated_date_that_the_catch_contradicts_is_warned_of():
    catch = yearly("catch", [100, 200, 0.5, 0])
    assert warned(with_catch(catch, catch_as_of=day("2018-10-01")), "catch_as_of") == [
        "catch.csv: there is catch for 2019, after the date of the catch query, 2018-10-01. "
        "Correct `catch_as_of`."
    ]
    assert warned(with_catch(catch, catch_as_of=day("2023-01-01")), "catch_as_of") == [
        "The catch query is dated 2023-01-01, long after the assessment year. Check `catch_as_of`."
    ]
    assert not warned(with_catch(catch, catch_as_of=day("2022-12-31")), "catch_as_of")


def test_an_empty_column_of_dates_is_no_dates():
    results = with_catch(table("year,date,catch;2019,,100;2020,,50"))
    assert "catch_as_of" not in results.facts and status(results) == (0, None)
    assert results.data["catch"][0] == {"year": 2019, "catch": 100, "unknown": 0}


def test_an_old_survey_is_warned_of():
    assert not run_survey(AREAS, assessment_year=Y + 4).warnings
    assert run_survey(AREAS, assessment_year=Y + 5).warnings == [
        "survey.csv: the last survey was in 2020, 5 years before the assessment year 2025."
    ]


def test_a_recent_index_keeps_a_model_up_to_date():
    def warnings(last):
        index = {"index": long("stratum", "value", {"Kodiak": [7, 6, 8, 7]}, last, 2, cv=0.2)}
        estimator = RANDOM_EFFECTS | {"indices": {"longline": "index.csv"}}
        return of_inputs(
            run_survey(AREAS, tables=index, estimator=estimator, assessment_year=Y + 7)
        )

    assert not warnings(Y + 4)
    assert warnings(Y + 2)[0].startswith("index.csv: the last survey was in 2022, 5 years")


def test_a_stratum_that_is_no_longer_surveyed_is_warned_of():
    series, fit = AREAS | {"Deep": [400, 450, None, None]}, {"estimator": RANDOM_EFFECTS}
    assert not of_inputs(run_survey(series, **fit))
    assert of_inputs(run_survey(series, assessment_year=Y + 1, **fit)) == [
        "survey.csv: there is no survey of Deep after 2016, so older data are used for it."
    ]


def test_a_survey_that_lacks_a_stratum_is_left_out_of_an_average():
    told = (
        "survey.csv: left {} out of the sum over the strata of the stock, because there is no "
        "value for {}. Write 0 "
        "where a stratum was surveyed and had no fish."
    )
    results = run_survey(AREAS | {"Yakutat": [2900, 3350, 2800, None]})
    assert ofl(results) == approx(1010) and results.warnings == [told.format(2020, "Yakutat")]
    in_turn = {"Kodiak": [7000, None, 7300, None], "Yakutat": [None, 3350, None, 3000]}
    assert refusal(run_survey, in_turn) == (
        told.format("2014, 2016, 2018, 2020", "Yakutat, Kodiak") + " No complete survey is left."
    )


PRODUCTION = {"method": "surplus_production", "survey": "survey.csv", "growth_rate": 0.1}


def test_a_model_needs_every_years_catch_from_its_start():
    def run_with(catch, **settings):
        return run_survey(AREAS, tables={"catch": catch}, estimator=PRODUCTION | settings)

    results = run_with(yearly("catch", [300] * 9))
    assert results.warnings == ["catch.csv: left 2012-2013 out of the fit, which starts in 2014."]
    assert refusal(run_with, yearly("catch", [300] * 5)) == (
        "catch.csv: there is no catch for 2014-2015, which the surplus production model needs. Add "
        "those rows, with 0 for no catch."
    )
    assert refusal(run_with, yearly("catch", [0] * 7)) == (
        "catch.csv: every catch is zero, but the surplus production model needs some catch."
    )
    assert refusal(run_with, yearly("catch", [300] * 7), start_year=1520).endswith(
        ", assessment_year: the surplus production model runs from 1520, and needs 3 to 500 years."
    )
    assert refusal(run_survey, AREAS, estimator=PRODUCTION).endswith(
        ", catch: the surplus production model needs catch. Add `catch: FILE` to the config."
    )


def test_a_date_comes_before_a_month():
    rows = [
        ("year", "month", "date", "catch"),
        (2018, 12, "2018-12-20", 50),
        (2019, 12, "2019-03-01", 50),
    ]
    assert status(with_catch(rows))[1] == "its catch records stop on 2019-03-01"
    rows = [("year", "month", "catch"), (2018, 12, 50), (2019, 1, 50)]
    assert status(with_catch(rows))[1] == "its catch records stop on 2019-01-31"


def test_a_part_year_stays_one_whatever_rows_follow_the_assessment_year():
    harvest = {"rule": "tier6", "years": [Y, Y]}
    results = run_catch(dated(*EARLIER, *season(Y, 50), *season(Y + 1, 5)), harvest=harvest)
    assert warned(results, "Tier 6 treats 2020 as a complete year")


@pytest.mark.parametrize(
    ("label", "names"), [("species", ("Dusky", "Tiger")), ("gear", ("Pot", "Jig"))]
)
def test_a_missing_species_or_gear_is_noticed_as_an_area_is(label, names):
    series = dict(zip(names, ([40, 50, None, 60], [7, 9, 8, 6]), strict=True))
    harvest = {"rule": "tier6", "years": [Y - 3, Y - 2]}
    results = run_catch(long(label, "catch", series), harvest=harvest)
    assert warned(results, f"no row for {names[0]} in {Y - 1}")


def test_a_year_with_any_known_catch_has_a_catch():
    rows = table("year,gear,catch;2018,Pot,0.4;2018,Jig,NA;2019,Pot,NA;2019,Jig,NA;2020,Pot,3")
    assert catches(with_catch(rows)) == {2018: 0.4, 2020: 3}


def test_a_months_name_dates_a_record_to_its_last_day():
    months = np.array(["December", "FEB", "Sept", "2", "unknown"], dtype=object)
    columns = {"year": np.array([2019, 2020, 2020, 2021, 2020]), "month": months}
    records = InputTable("catch.csv", np.arange(5), columns, {}, TableFile(file="catch.csv"))
    *dates, unknown = with_month_ends(records)["date"]
    ends = ["2019-12-31", "2020-02-29", "2020-09-30", "2021-02-28"]
    assert (dates, np.isnan(unknown)) == ([day(end).toordinal() for end in ends], True)


def test_each_species_of_a_model_has_its_own_catch():
    def run_with(catch):
        return run_survey(AREAS, "species", {"catch": catch}, estimator=PRODUCTION)

    catch = {"Kodiak": [300] * 7, "Yakutat": [90, 80, 70, 110, 95, 60, 85]}
    rates = run_with(long("species", "catch", catch)).estimates
    f = [rates.value("fishing_mortality", species=name, year=Y) for name in catch]
    assert f == approx([300 / 7100, 85 / 3000], rel=0.15)
    catch["Yakutat"][3] = None
    assert "no catch of Yakutat for 2017" in refusal(run_with, long("species", "catch", catch))
