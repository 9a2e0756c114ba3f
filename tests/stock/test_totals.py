"""Each fish counts once, whatever totals a table holds."""

import numpy as np
import pytest
from pytest import approx

from assess.stock import wholes
from assess.stock.nesting import evidence_of, rounding_step, slack_of
from made_up import (
    LAST_SURVEY,
    TIER5,
    Y,
    catches,
    long,
    ofl,
    run_catch,
    run_survey,
    run_tables,
    table,
)
from support import refusal

ONE, TWO, THREE = [7013, 6421, 7305], [2987, 3350, 2861], [1409, 1777, 1234]
BOTH = [10000, 9771, 10166]
ALL = [11409, 11548, 11400]
DROP_IT = "Using both would count fish twice. Drop it with {file: ..., where_not: "


@pytest.mark.parametrize("label", ["stratum", "species"])
@pytest.mark.parametrize(
    "name", ["Total", "TOTAL", "All areas", "Sub-total", "Gulf-wide", "", "NA"]
)
def test_a_plain_total_is_left_out_with_a_note(label, name):
    results = run_survey({"Kelp": ONE, "Reef": TWO, name: BOTH}, label)
    assert ofl(results) == approx(1016.6) and not results.warnings
    assert results.notes == [
        "survey.csv: left out the totals on lines 4, 7, 10, as each is the sum of other rows."
    ]


@pytest.mark.parametrize(
    ("parts", "whole"),
    [
        (("EBS", "AI"), "BSAI"),
        (("541", "Western Aleutians"), "AI"),
        (("610", "West Yakutat"), "Gulf of Alaska"),
        (("Shumagin", "Central Gulf"), "GOA total"),
        (("W", "C"), "W/C"),
        (("Kelp", "Reef"), "Kelp and Reef"),
        (("Western shelf", "Western slope"), "Western subtotal"),
        (("Kelp", "Reef"), "Inshore_all"),
        (("Kelp", "Reef"), "Shark complex"),
        (("Kelp", "Reef"), "Test"),
    ],
)
def test_a_name_that_contains_some_others_is_left_out(parts, whole):
    results = run_survey({parts[0]: ONE, parts[1]: TWO, whole: BOTH, "Bank": THREE})
    assert ofl(results) == approx(1140) and not results.warnings
    assert results.notes == [
        f"survey.csv: left out '{whole}', which is the sum of '{parts[0]}', '{parts[1]}'."
    ]


def test_a_sum_that_only_its_numbers_show_is_left_out_with_a_warning():
    results = run_survey({"299": ONE, "799": TWO, "99904": BOTH, "899": THREE})
    assert ofl(results) == approx(1140)
    assert results.warnings == ["survey.csv: left out '99904', which is the sum of '299', '799'."]


def test_subtotals_and_their_total_are_all_left_out():
    series = {"Total": ALL, "Kelp": ONE, "Inshore": BOTH, "Reef": TWO, "Bank": THREE}
    assert ofl(run_survey(series)) == approx(1140)
    series["Coast"] = series.pop("Total")
    assert ofl(run_survey(series)) == approx(1140)


def test_a_subset_is_found_among_many_strata():
    values = np.random.default_rng(1).integers(500, 5000, (14, 5))
    series = {f"S{i}": row.tolist() for i, row in enumerate(values)}
    results = run_survey(series | {"R": values[[1, 4, 5, 11]].sum(axis=0).tolist()})
    assert ofl(results) == approx(0.1 * values[:, -1].sum())
    assert results.warnings == [
        "survey.csv: left out 'R', which is the sum of 'S1', 'S4', 'S5', 'S11'."
    ]


def test_a_printed_total_may_differ_from_its_rounded_parts():
    off = [value + 40 for value in BOTH]
    assert ofl(run_survey({"Kelp": ONE, "Reef": TWO, "Total": off})) == approx(1016.6)
    assert ofl(run_survey({"EBS": ONE, "AI": TWO, "BSAI": off})) == approx(1016.6)
    off = [value + 2 for value in BOTH]
    assert ofl(run_survey({"Kelp": ONE, "Reef": TWO, "Inshore": off})) == approx(1016.6)


def test_a_named_total_that_is_not_the_sum_is_refused_until_it_is_confirmed():
    series = {"EBS": ONE, "AI": TWO, "BSAI": [10000, 9771, 10266]}
    assert refusal(run_survey, series) == (
        "survey.csv, line 4: 'BSAI' seems to contain 'EBS', 'AI', but is not their sum in every "
        f"year. {DROP_IT}{{stratum: ['BSAI']}}}}. If it is not a total, add `distinct: ['BSAI']`."
    )
    assert ofl(run_survey(series, distinct="bsai")) == approx(2043.2)
    assert ofl(run_survey({"A": ONE, "B": TWO, "All": BOTH}, distinct="All")) == approx(2033.2)


def test_a_sum_that_could_be_chance_is_refused():
    assert refusal(run_survey, {"Kelp": [2000], "Reef": [3000], "Bank": [5000]}) == (
        "survey.csv, line 4: 'Bank' equals the sum of 'Kelp', 'Reef', so it may be their total. "
        f"{DROP_IT}{{stratum: ['Bank']}}}}. If it is not a total, add `distinct: ['Bank']`."
    )


@pytest.mark.parametrize(
    "series",
    [
        {"Western": [2000], "Eastern": [3000], "Central": [5000]},
        {"541": [2000], "542": [3000], "543": [5000]},
        {"610": [2000], "640": [3000], "620": [5000]},
        {"Kelp": [2000], "Reef": [3000], "Bank": [5020]},
        {"Kelp": [5000], "Reef": [5000]},
        {"Kelp": [2000], "Reef": [3000], "Bank": [5000], "Bay": [700]},
        {"Kelp": [2013], "Reef": [3047], "Bank": [5060], "Bay": [711]},
        {"Kelp": ONE, "Reef": TWO, "Bank": [10000, 9000, 11000]},
        {"Kelp": ONE, "All others": [9000, 9100, 9200], "Reef": THREE},
    ],
)
def test_parts_that_only_look_like_totals_all_count(series):
    results = run_survey(series)
    assert ofl(results) == approx(0.1 * sum(values[-1] for values in series.values()))
    assert not results.warnings and not results.notes


def test_a_subtotal_of_round_numbers_is_queried():
    gears = {"Trawl": [100, 120, 90, 50], "Pot": [50, 70, 60, 20], "Jig": [30, 20, 40, 10]}
    message = refusal(run_catch, long("gear", "catch", gears | {"Fixed": [80, 90, 100, 30]}))
    assert "'Fixed' equals the sum of 'Pot', 'Jig', so it may be their total" in message


def test_a_total_with_a_slip_in_one_year_is_still_noticed():
    message = refusal(run_survey, {"Kelp": ONE, "Reef": TWO, "Bank": [10000, 9771, 11066]})
    assert "'Bank' seems to contain 'Kelp', 'Reef', but is not their sum" in message


def test_a_complex_beside_only_some_of_its_members_is_refused():
    series = {"Dusky": ONE, "Harlequin": TWO, "Rockfish complex": ALL}
    assert "'Rockfish complex' seems to contain" in refusal(run_survey, series, "species")
    series["Rockfish complex"] = [12000, 500, 12000]  # so it is what is left of the complex
    assert ofl(run_survey(series, "species")) == approx(2216.6)


def test_a_survey_cannot_be_by_area_in_some_years_and_whole_in_others():
    series = {"EBS": [None, *ONE], "AI": [None, *TWO], "BSAI": [9500, *BOTH]}
    assert "line 2: 'BSAI' seems to contain 'EBS', 'AI'" in refusal(run_survey, series)
    series[""] = series.pop("BSAI")
    message = refusal(run_survey, series)
    assert "the stratum is missing. Every row needs one." in message


def test_totals_under_two_columns_at_once():
    rows = [("year", "species", "stratum", "biomass", "cv")]
    for i, year in enumerate((Y - 4, Y - 2, Y)):
        cells = np.array([[ONE[i], TWO[i]], [THREE[i], 800 + 37 * i]])
        cells = np.column_stack([cells, cells.sum(axis=1)])
        cells = np.vstack([cells, cells.sum(axis=0)])
        for (s, a), value in np.ndenumerate(cells):
            rows.append(
                (year, ("Dusky", "Tiger", "All")[s], ("Kelp", "Reef", "Total")[a], value, 0.2)
            )
    results = run_tables({"survey": rows}, estimator=LAST_SURVEY, harvest=TIER5)
    assert (ofl(results), ofl(results, species="Tiger")) == approx((1227.4, 210.8))
    assert "lines 4, 7, 8, 9, 10, 13 and 9 more" in results.notes[0]


def test_a_region_beside_its_parts_for_one_species_only():
    rows = [("year", "species", "stratum", "biomass", "cv")]
    for year, area, value in long("stratum", "biomass", {"EBS": ONE, "AI": TWO, "BSAI": BOTH})[1:]:
        rows.append((year, "Dusky", area, value, 0.2))
        if area != "BSAI":
            rows.append((year, "Tiger", area, value // 10 + year % 7, 0.2))
    results = run_tables({"survey": rows}, estimator=LAST_SURVEY, harvest=TIER5)
    assert ofl(results, species="Dusky") == approx(1016.6)


TRAWL, POT, SUM = [101, 127, 93, 64], [49, 56, 50, 31], [150, 183, 143, 95]
EXPECTED = dict(zip(range(Y - 3, Y + 1), SUM, strict=True))


@pytest.mark.parametrize("label", ["gear", "area", "species", "target", "retention", "Sector"])
@pytest.mark.parametrize("name", ["Total", "all gears", ""])
def test_a_catch_total_under_any_column(label, name):
    results = run_catch(long(label, "catch", {"Test trawl": TRAWL, "Test pot": POT, name: SUM}))
    assert catches(results) == EXPECTED and not results.warnings


def test_a_catch_may_be_whole_in_early_years_and_by_area_later():
    series = {"EBS": [None, *TRAWL[1:]], "AI": [None, *POT[1:]], "BSAI": SUM}
    assert catches(run_catch(long("area", "catch", series))) == EXPECTED
    series["Total"] = series.pop("BSAI")
    assert catches(run_catch(long("area", "catch", series))) == EXPECTED


def test_catch_of_an_unknown_area_counts():
    results = run_catch(long("area", "catch", {"EBS": TRAWL, "AI": POT, "": [150, 3, 4, 5]}))
    assert list(catches(results).values()) == [300, 186, 147, 100]
    assert results.estimates.names("catch", "area") == ["EBS", "AI"]
    results = run_catch(long("area", "catch", {"EBS": TRAWL, "": [None, 127, None, None]}))
    assert catches(results)[Y - 2] == 254


def test_an_unnamed_row_that_is_nearly_always_the_sum_is_refused():
    catch = long("area", "catch", {"EBS": ONE, "AI": TWO, "": [10000, 9771, 11066]}, last=Y - 1)
    message = refusal(run_catch, catch)
    assert message.startswith(
        "catch.csv, line 4: the row with no name seems to contain 'EBS', 'AI'"
    )
    assert message.endswith("twice. Remove that row, or name it.")


def test_a_years_undated_total_beside_its_dated_records():
    rows = [("year", "date", "catch")]
    for year, first, second in zip(EXPECTED, TRAWL, POT, strict=True):
        rows += [(year, f"{year}-03-01", first), (year, f"{year}-12-20", second)]
        rows.append((year, "", first + second))
    results = run_catch(rows)
    assert catches(results) == EXPECTED and not results.warnings and len(results.notes) == 1
    last_year_only = [row for row in rows if row[1] or row[0] == Y]
    assert catches(run_catch(last_year_only)) == EXPECTED


def test_catch_with_no_species_beside_named_ones_is_refused():
    assert refusal(run_catch, long("species", "catch", {"Test": TRAWL, "": POT})) == (
        "catch.csv, line 3: the species is missing. Every row needs one. The same holds for 3 more "
        "lines: 5, 7, 9."
    )


def test_rows_added_across_an_unknown_column_are_told_of():
    results = run_catch(long("Sector", "catch", {"CV": TRAWL, "CP": POT}))
    assert catches(results) == EXPECTED and not results.warnings
    assert results.notes == ["catch.csv: rows were added across 'Sector'."]
    assert run_catch(long("Stock name", "catch", {"Cod": TRAWL, "Sole": POT})).warnings == [
        "catch.csv: rows were added across 'Stock name' (Cod, Sole). If those are several stocks, "
        "keep this one's rows with `where`."
    ]
    assert not run_catch(table("year,catch,status;2017,1,Final;2018,2,Final;2019,3,Early")).notes


def test_repeated_yearly_sums_and_a_year_pasted_twice_are_warned_of():
    repeated = ["catch.csv: rows repeat in 2018 and were added together."]
    assert run_catch(table("year,catch;2017,5;2018,6;2018,7;2019,8")).warnings == repeated
    assert run_catch(table("year,catch;2017,5;2017,4;2018,6;2018,7;2019,8;2019,7")).warnings
    landings = [("year", "catch"), *((year, 5 + i) for year in EXPECTED for i in range(3))]
    assert not run_catch(landings).warnings
    dated = (
        "year,date,catch;2017,2017-12-30,5;2017,2017-12-30,6;2019,2019-12-30,5;2019,2019-12-29,5"
    )
    once = "2018,2018-02-01,4;2018,2018-12-30,3"
    assert not run_catch(table(f"{dated};{once};2018,2018-02-01,4")).warnings
    assert run_catch(table(f"{dated};{once};{once}")).warnings == repeated


def test_observers_totals_do_not_take_a_share_of_the_catch():
    observed = long("species", "observed", {"Dusky": [3] * 4, "Tiger": [1] * 4, "Total": [4] * 4})
    catch = [("year", "catch"), *EXPECTED.items()]
    results = run_catch(catch, {"observed": observed}, species_split="observed.csv")
    assert catches(results, species="Tiger") == {year: each / 4 for year, each in EXPECTED.items()}
    assert len(results.data["observed_species"]) == 8


@pytest.mark.parametrize(
    ("name", "is_plain", "is_grand"),
    [
        ("Grand Total", True, True),
        ("grandtotal", True, True),
        ("Sub total", True, False),
        ("Western total", False, False),
        ("Areas", False, False),
        ("All others", False, False),
    ],
)
def test_what_a_name_says_of_being_a_total(name, is_plain, is_grand):
    assert (wholes.is_plain_total(name), wholes.is_grand_total(name)) == (is_plain, is_grand)


def test_what_a_name_says_of_its_parts():
    others = ["Western shelf", "Eastern shelf", "WG", "620", "542", "Kodiak"]
    assert wholes.named_parts("Western sub total", others) == ["Western shelf"]
    assert wholes.named_parts("Western Gulf total", ["610", "620"]) == ["610"]
    assert wholes.named_parts("GOA", others) == ["WG", "620", "Kodiak"]
    assert wholes.named_parts("BSAI", others) == ["542"]
    assert wholes.named_parts("Central", others) == ["620", "Kodiak"]
    for name in ("Shelf", "All shelf", "Both shelf", "Shelf combined"):
        assert wholes.named_parts(name, others) == []
    assert wholes.joined_parts("WG + 620", others) == ["WG", "620"]
    assert wholes.joined_parts("WG/620/630", others) == wholes.joined_parts("WG", others) == []
    assert not wholes.may_be_a_whole("All other sharks", "Sharks")
    assert wholes.may_be_a_whole("Other rockfish complex", "Sharks")


@pytest.mark.parametrize("step", [1000, 100, 10, 1, 0.1, 0.01, 0.001, 0.0001, 0])
def test_the_rounding_of_values_is_found(step):
    assert rounding_step(np.array([7, 30, 123]) * (step or np.pi)) == step


def test_the_slack_of_a_total_is_its_rounding_and_a_share_of_it():
    totals = np.array([4.0, 1000])
    assert slack_of(totals, 100, is_named=True) == approx([1 + 0.02, 2 + 5])
    assert slack_of(totals, 0.1, is_named=False) == approx([0.08 + 0.0004, 0.2 + 0.1])


def test_evidence_is_the_log_odds_against_a_chance_match():
    def evidence(totals, parts, step):
        return evidence_of(np.array(totals, float), np.array(parts, float), step)

    assert evidence([500], [[200], [300]], 1) == approx(np.log(500))
    assert evidence([500, 900], [[200, 100], [301, 800]], 10) == approx(np.log(500 / 12 * 90))
    assert evidence([500, 500], [[200, 100], [300, 400]], 1) == approx(2 * np.log(500))
    assert evidence([500, 500, 9], [[200, 200, 1], [300, 300, 8]], 1) == approx(np.log(500 * 9))
    assert evidence([500], [[200], [300]], 0) == approx(np.log(1e6))
    assert evidence([500, 1000], [[200, 400], [300, 600]], 1) == 0
    assert evidence([500, 1000], [[200, 402], [300, 598]], 1) == 0


def test_totals_are_found_in_any_order_and_with_the_slack_of_their_kind():
    off = [value + 40 for value in BOTH]
    for whole, parts in (
        ("K/R", ("K", "R")),
        ("Inshore_all", ("K", "R")),
        ("BSAI", ("EBS", "Kelp")),
    ):
        assert ofl(run_survey({whole: off, parts[0]: ONE, parts[1]: TWO})) == approx(1016.6)
    assert ofl(run_survey({"Kelp": ONE, "Reef": TWO, "Bank": [10040, 9771, 10206]})) == approx(
        2037.2
    )
    series = {"Coast": ALL, "Inshore": BOTH, "Kelp": ONE, "Reef": TWO, "Bank": THREE}
    assert "'Coast', which is the sum of 'Kelp', 'Reef', 'Bank'" in run_survey(series).warnings[1]
    assert run_survey({"Shark complex": ONE, "Sleeper": ONE}, "species").facts["members"] == [
        "Sleeper"
    ]


def test_a_compass_point_is_no_total_of_round_numbers():
    assert ofl(run_survey({"Kelp": [2000], "Reef": [3000], "North": [5000]})) == approx(1000)
    gears = {"Bay": [100, 120, 90, 50], "Kelp": [50, 70, 60, 20], "Reef": [30, 20, 40, 10]}
    assert catches(run_catch(long("area", "catch", gears | {"North": [80, 90, 100, 30]})))[Y] == 110


def test_records_with_many_columns_of_labels_are_all_counted():
    # Eight columns of 12 labels make more combinations than 32 bits hold.
    header = ["year", "gear", *(f"label_{letter}" for letter in "abcdefgh"), "catch"]
    rows = [
        (year, "Pot" if n % 3 else "Jig", *[f"kind {(n + k) % 12}" for k in range(8)], 100 + n)
        for year in range(Y - 3, Y + 1)
        for n in range(12)
    ]
    assert catches(run_catch([header, *rows])) == dict.fromkeys(range(Y - 3, Y + 1), 1266)


def test_a_margin_may_differ_from_its_cells_as_a_printed_total_does():
    cells = "2020,W,Pot,6000;2020,W,Jig,1300;2020,E,Pot,2100;2020,E,Jig,600"
    rows = table(f"year,area,gear,catch;{cells};2020,Total,Total,10030;2020,W,Total,7310")
    results = run_catch(rows, harvest={"rule": "tier6", "years": [Y, Y]})
    assert catches(results) == {Y: 10_000} and "on lines 6, 7" in results.notes[0]
