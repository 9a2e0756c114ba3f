"""The keys that shape a table, in place of an author's script."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import assess
from assess.assessment.read import read_assessment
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
    yearly,
)
from support import edit, example, refusal

AREAS = {"Kodiak": [7000, 6400], "Yakutat": [2900, 3350]}


def shaped(files, **keys):
    """A survey from the text of one file, or of several by name."""
    files = files if isinstance(files, dict) else {"survey": files}
    source = {"file": [f"{name}.csv" for name in files]} | keys
    tables = {name: table(text) for name, text in files.items()}
    return run_tables(tables, estimator=LAST_SURVEY | {"survey": source}, harvest=TIER5)


def rows_of(results, *columns):
    return [tuple(row[name] for name in columns) for row in results.data["survey"]]


def steps(results, key="survey"):
    return results.inputs[key].steps


WEST, EAST = (
    "year,stratum,biomass,cv;2018,W,700,0.2;2020,W,640,0.2",
    "cv,year,stratum,biomass (kt);0.3,2018,E,0.29;0.3,2020,E,0.33",
)


def test_files_are_stacked_each_in_its_own_order_and_unit():
    results = shaped({"west": WEST, "east": EAST})
    assert ofl(results) == approx(97) and steps(results) == ["`file`: 4 rows from 2 files"]
    assert [record.file for record in results.inputs.values()] == ["west.csv", "east.csv"]


@pytest.mark.parametrize(
    ("east", "message"),
    [
        (EAST.replace("0.3,2020", "0,2020"), "east.csv, line 3: the uncertainty is missing"),
        (EAST.replace("0.33", "x"), "east.csv, line 3, column 'biomass (kt)'"),
        (
            EAST.replace(",E,", ",W,"),
            "east.csv, line 2: stratum W, year 2018 is repeated from west.csv, line 2.",
        ),
        (WEST, "east.csv: this is a copy of west.csv. List only one of them."),
        (
            EAST.replace("cv,", "se,"),
            "east.csv: this file and west.csv cannot be stacked, because only one has cv, se.",
        ),
    ],
)
def test_an_error_in_stacked_files_names_its_own_file(east, message):
    assert refusal(shaped, {"west": WEST, "east": east}).startswith(message)


def test_a_change_in_any_stacked_file_is_noticed(cli):
    shaped({"west": WEST, "east": EAST})
    cli("run", "stock.yaml", "--no-report", "--out", "old")
    cli("run", "stock.yaml", "--no-report", "--out", "new")
    edit("east.csv", "0.33", "0.43")
    assert (
        "east.csv changed"
        in cli("run", "stock.yaml", "--no-report", "--out", "new", "--changed").err
    )
    done = cli("diff", "old", "new", "--threshold", 1)
    assert done.code == 4 and "year 2020, stratum E" in done.out


def test_filters_keep_and_drop_rows_of_any_of_the_files():
    files = {"west": WEST, "east": EAST}
    results = shaped(files, where={"stratum": "w"}, where_not={"year": 2020})
    assert rows_of(results, "year", "stratum") == [(2018, "W")]
    assert steps(results)[:2] == [
        "`where` on 'stratum': 2 rows before, and 2 after",
        "`where_not` on 'year': 2 rows before, and 1 after",
    ]
    assert rows_of(shaped(files, where_not={"stratum": "E"}), "stratum") == [("W",), ("W",)]
    assert (
        "no row has '2019', which was to be left out. See `where_not`"
        in shaped(files, where_not={"year": 2019}).warnings[0]
    )
    assert "no row has 'W side'" in refusal(shaped, files, where_not={"stratum": "W side"})
    assert "no row has 'N', which `where`" in refusal(shaped, files, where={"stratum": ["W", "N"]})
    assert "`where_not` names 'yaer', which is not a column" in refusal(
        shaped, WEST, where_not={"yaer": 2019}
    )
    assert "no row passes the filters" in refusal(shaped, files, where_not={"year": [2018, 2020]})


LONG = [(2018, "W", 700, 0.2), (2018, "E", 290, 0.3), (2020, "W", 640, 0.1), (2020, "E", 330, 0.4)]


@pytest.mark.parametrize(
    ("text", "across"),
    [
        ("year,W,W cv,E,cv_E;2018,700,0.2,290,0.3;2020,640,0.1,330,0.4", "stratum"),
        (
            "Year,W (kt),CV (%),E (kt),CV (%),Notes;2018,0.7,20,0.29,30,calm;2020,0.64,10,0.33,40,",
            "stratum",
        ),
        (
            "year,W,E,Total;2018,700 (20%),290 (0.3),990 (0.2);2020,640 (0.1),330(40%),970 (0.2)",
            "stratum",
        ),
        (
            "year,a,b,c,d,total_biomass;2018,700,140,290,87,5;2020,640,64,330,132,6",
            {"stratum": {"W": {"biomass": "a", "se": "b"}, "E": {"biomass": "c", "se": "d"}}},
        ),
    ],
)
def test_a_wide_table_is_read_across_its_columns(text, across):
    results = shaped(text, across=across)
    assert rows_of(results, "year", "stratum") == [row[:2] for row in LONG]
    assert np.array(rows_of(results, "value", "cv")) == approx(np.array([row[2:] for row in LONG]))
    assert steps(results)[0].startswith("`across`: 2 rows before, and ")


def test_a_wide_tables_named_columns_keep_their_unit_and_a_depth_is_no_unit():
    named = {"stratum": {"W": "west_kg", "E": "East biomass (kg)"}}
    results = shaped(
        "year,west_kg,East biomass (kg),n;2020,7000,3000,4", across=named, missing_cv=0.2
    )
    assert ofl(results) == approx(1)
    results = shaped(
        "year,W (1-500 m),W (501-1000 m),n;2020,70,31,4",
        across="stratum",
        ignore="n",
        missing_cv=0.2,
    )
    assert rows_of(results, "stratum") == [("W (1-500 m)",), ("W (501-1000 m)",)]


@pytest.mark.parametrize(
    ("text", "across", "message"),
    [
        ("year,W (t),E (kg);2020,1,2", "stratum", "these columns are in different units (t, kg)"),
        ("year,W,E;2020,1,2", "strata", "`across` names 'strata', which is unknown"),
        ("year,W,E;2020,1,2", "cv", "cannot be read `across` cv"),
        (
            "year,W,E;2020,1,2",
            {"stratum": {"W": "West"}},
            "`across` names 'West', which is not a column",
        ),
        ("year,W,E;2020,1,2", {"stratum": {"W": "W", "E": "W"}}, "names one heading twice"),
        (
            "year,W,E;2020,1,2",
            {"stratum": {"W": {"mass": "W"}}},
            "`across` maps 'mass', which is unknown",
        ),
        ("year,W,W biomass;2020,1,2", "stratum", "two columns give the biomass of 'W'"),
        ("year,W;2020,high", "stratum", "finds no other column of numbers"),
    ],
)
def test_a_wide_table_that_is_in_doubt_is_refused(text, across, message):
    assert message in refusal(shaped, text, across=across)


def test_a_chapters_catch_and_limits_are_read_across():
    tables = {
        "specifications": table(
            "year,W_ABC,C_ABC,tot_ABC,W_TAC,C_TAC,OFL;2019,70,240,310,60,200,400"
        )
    }
    results = run_catch(
        table("Year,Trawl,Pot,Total;2017,101,49,150;2018,127,56,183;2019,393,50,443"),
        tables,
        catch={"file": "catch.csv", "across": "gear"},
        specifications={"file": "specifications.csv", "across": "area"},
    )
    limits = [
        results.estimates.value(q, source="specifications", year=Y - 1)
        for q in ("ofl", "abc", "tac")
    ]
    assert list(catches(results).values()) == [150, 183, 443] and limits == [400, 310, 260]
    tables = {"specifications": table("year,W,C;2019,70,240")}
    assert "'W' does not say which of" in refusal(
        run_survey,
        AREAS,
        tables=tables,
        specifications={"file": "specifications.csv", "across": "area"},
    )


def test_set_supplies_a_column():
    results = shaped("biomass;640", set={"year": 2020, "species": "SST", "cv": 0.2})
    assert ofl(results, species="SST") == approx(64) and "`set`: every species is SST" in steps(
        results
    )
    assert shaped(WEST, set={"stratum": "All over"}).notes == [
        "survey.csv: the config replaces this file's own stratum (W). See `set`."
    ]
    assert "`set` names 'specis', which is unknown" in refusal(shaped, WEST, set={"specis": "SST"})


def test_missing_cv_fills_only_what_is_missing():
    text = "year,stratum,biomass,variance;2020,A,100,400;2020,B,0.5,NA;2020,C,53,0;2020,D,0,0"
    results = shaped(text, missing_cv=0.7)
    assert rows_of(results, "cv") == [(0.2,), (0.7,), (0.7,), (None,)]
    assert steps(results) == ["`missing_cv`: given to 2 of 4 rows"]
    assert (
        refusal(run_catch, yearly("catch", [5] * 4), catch={"file": "catch.csv", "missing_cv": 0.1})
        == "catch.csv: this table has no uncertainty. Remove `missing_cv`."
    )


SPECIES = (
    "year,Common name,biomass,se;"
    "2020,Shortspine,300,30;2020,Dusky,50,12;2020,Tiger,23,5;2020,China,NA,NA"
)


def test_combine_adds_values_and_variances():
    results = shaped(SPECIES, combine={"common name": {"SST": "shortspine", "non-SST": "rest"}})
    assert rows_of(results, "species", "value", "cv") == [
        ("SST", 300, 0.1),
        ("non-SST", 73, approx(13 / 73)),
    ]
    assert steps(results) == ["`combine`: 4 rows before, and 2 after"] and not results.warnings
    assert results.notes == [
        "survey.csv: rows were added across 'Common name', as the config asks."
    ]
    results = shaped(SPECIES, combine={"species": {"Dusky": ["Tiger"], "Others": "rest"}})
    assert rows_of(results, "species", "value") == [("Others", 300), ("Dusky", 73)]
    assert (
        ofl(
            shaped(SPECIES, combine={"species": {"Reds": ["Dusky", "Tiger", "China"]}}),
            species="Shortspine",
        )
        == 30
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {"combine": {"species": {"A": "Duskey"}}},
            "no row has 'Duskey', which `combine` names. Did you mean 'Dusky'?",
        ),
        (
            {"combine": {"species": {"A": "Dusky", "B": "dusky"}}},
            "`combine` lists 'dusky' twice. List it once.",
        ),
        (
            {"combine": {"species": {"A": "rest", "B": "rest"}}},
            "`combine` gives the rest to A, B. Choose one.",
        ),
        (
            {"combine": {"specie": {"A": "rest"}}},
            "`combine` names 'specie', which is not one of this table's columns of names. Did "
            "you mean 'species'?",
        ),
        (
            {"sum_over": "se"},
            "`sum_over` names 'se', which is not one of this table's columns of names. Choose "
            "from: species.",
        ),
        (
            {"sum_over": "depth"},
            "`sum_over` names 'depth', which is not a column. Choose from: year, Common name, "
            "biomass, se.",
        ),
    ],
)
def test_shaping_that_names_nothing_is_refused(keys, message):
    assert refusal(shaped, SPECIES, **keys) == f"survey.csv: {message}"


def test_a_list_may_name_a_species_that_was_never_caught():
    def combined(*names):
        return shaped(SPECIES, combine={"species": {"Reds": ["Dusky", "China", *names]}})

    assert combined("Aurora").warnings == [
        "survey.csv: no row has 'Aurora', which was to be combined with others. See `combine`."
    ]
    assert refusal(combined, "Aurora", "Tiger rockfish").endswith("names. Did you mean 'Tiger'?")
    assert "no row has 'Aurora'" in refusal(
        shaped, SPECIES, combine={"species": {"Reds": "Aurora"}}
    )


def test_combine_joins_a_stratum_that_was_renamed():
    text = "year,stratum,biomass,cv;2016,Old,700,0.2;2018,Old,650,0.2;2020,New,600,0.2"
    results = shaped(text, combine={"stratum": {"New": "Old"}})
    assert rows_of(results, "stratum") == [("New",)] * 3 and not results.warnings


DEPTHS = (
    "year,stratum,Depth,biomass,variance;2018,W,Shelf,413,900;"
    "2018,W,Slope,307,1600;2020,W,Shelf,390,400"
)


def test_sum_over_adds_the_rows_that_exist_and_names_those_that_do_not():
    for rest in ("", ";2020,W,Slope,NA,NA", ";2021,W,Deep,5,1"):
        results = shaped(DEPTHS + rest, sum_over="depth")
        assert rows_of(results, "value", "cv") == [(720, approx(50 / 720)), (390, approx(20 / 390))]
        assert (
            results.warnings[0]
            == "survey.csv: the sums are missing Slope in 2020, so they may be too low there."
        )
    results = shaped(
        f"{DEPTHS};2020,W,Slope,0.5,NA;2020,E,Slope,99,9;2018,E,Slope,9,1",
        sum_over=["Depth", "stratum"],
    )
    assert rows_of(results, "value") == [(729,), (489.5,)] and results.inputs["survey"].keys == [
        "year"
    ]
    assert results.warnings == [
        "survey.csv: 1 value in 2020 has no variance, so the sums seem more precise than they "
        "are. Set `missing_cv` to supply a CV."
    ]


def test_a_sum_of_empty_cells_is_empty_and_one_of_zeros_is_zero():
    text = (
        f"{DEPTHS};2020,W,Slope,9,1;2016,W,Shelf,NA,NA;2016,W,Slope,NA,NA;"
        "2014,W,Shelf,0,0;2014,W,Slope,0,0"
    )
    assert rows_of(shaped(text, sum_over="Depth"), "year", "value")[:2] == [(2014, 0), (2018, 720)]


def test_a_total_is_never_added_to_its_parts():
    text = f"{DEPTHS};2020,W,Slope,210,100;2018,W,All,720,2500;2020,W,All,600,500"
    assert rows_of(shaped(text, sum_over="Depth"), "value") == [(720,), (600,)]
    rest = {"species": {"SST": "Shortspine", "non-SST": "rest"}}
    assert "'Total' seems to contain" in refusal(
        shaped, f"{SPECIES};2020,Total,373,33", combine=rest
    )
    assert "Depth Shelf is repeated" in refusal(
        shaped, f"{DEPTHS};2020,W,Shelf,390,400", sum_over="Depth"
    )


def test_catch_is_combined_without_its_totals():
    series = {
        "Shortspine": [101, 127, 93],
        "Dusky": [49, 56, 50],
        "Tiger": [3, 4, 5],
        "Total": [153, 187, 148],
    }
    source = {"file": "catch.csv", "combine": {"species": {"SST": "Shortspine", "Others": "rest"}}}
    results = run_catch(long("species", "catch", series, Y - 1), catch=source)
    assert (
        list(catches(results, species="Others").values()) == [52, 60, 55] and not results.warnings
    )
    summed = run_catch(
        long("species", "catch", series, Y - 1), catch={"file": "catch.csv", "sum_over": "species"}
    )
    assert summed.facts["members"] == [""] and list(catches(summed).values()) == [153, 187, 148]


def test_repeated_rows_name_the_keys_that_would_mend_them():
    assert refusal(shaped, DEPTHS).endswith(
        "The column 'Depth' tells them apart (Shelf, Slope). Beside `file`, keep some rows with "
        "`where: {Depth: ...}`, or add them with `sum_over: Depth`, or keep them apart with "
        "`columns: {species: Depth}`."
    )


def test_values_that_cannot_be_added_are_refused():
    path, _ = example("numbers_at_age")
    edit(
        path,
        "../inputs/example/fishery.csv",
        "{file: ../inputs/example/fishery.csv, set: {gear: Pot}, sum_over: gear}",
    )
    assert refusal(assess.run, path).endswith(
        "these values cannot be added. Choose rows with `where`."
    )


@pytest.mark.parametrize("heading", ["name", "Quantity", "variable"])
def test_specifications_may_be_name_and_value_rows(heading):
    rows = f'year,{heading},value;2019,OFL (kt),1.5;2019,ABC,"1,100";2019,tac_kg,9e5'
    rows += ";2019,Catch,7;2020,OFL,NA"
    results = run_survey(AREAS, tables={"specifications": table(rows)})
    limits = {
        row.quantity: row.estimate for row in results.estimates if row.source == "specifications"
    }
    assert limits == approx({"ofl": 1500, "abc": 1100, "tac": 900})
    assert "specifications.csv: left out the rows of Catch." in results.notes


def test_name_and_value_rows_share_one_decimal_mark_and_a_near_name_is_warned_of():
    rows = "year;name;value\n2019;OFL;1.500\n2019;ABC;1.050,25\n2019;Final TAC;900\n"
    results = run_survey(AREAS, tables={"specifications": rows})
    assert [row.estimate for row in results.estimates if row.source == "specifications"] == [
        1500,
        1050.25,
    ]
    assert results.warnings == ["specifications.csv: left out the rows of Final TAC."]


def test_name_and_value_rows_must_hold_a_limit():
    tables = {"specifications": table("year,name,value;2019,Quota,5")}
    assert refusal(run_survey, AREAS, tables=tables) == (
        "specifications.csv, line 2: the rows give Quota, but this table needs any of biomass, "
        "ofl, abc, tac."
    )


def test_check_shows_each_step_and_the_first_rows(cli):
    shaped(DEPTHS, sum_over="Depth", where_not={"year": 2020})
    printed = " ".join(cli("check", "stock.yaml").out.split())
    assert (
        "`where_not` on 'year': 3 rows before, and 2 after `sum_over`: 2 rows before, and 1 after"
        in printed
    )
    assert "as used: stratum year value cv" in printed and "W 2018 720 0.0694444" in printed


@given(st.lists(st.integers(0, 2), min_size=2, max_size=6), st.integers(0, 999))
def test_any_partition_into_files_and_parts_sums_to_the_same_survey(files, seed):
    rng = np.random.default_rng(seed)
    values, errors = rng.uniform(100, 900, (2, len(files)))
    texts = {f"f{number}": "year,haul,biomass,se" for number in sorted(set(files))}
    for i, number in enumerate(files):
        texts[f"f{number}"] += f";2020,h{i},{values[i]},{errors[i]}"
    try:
        biomass = shaped(texts, sum_over="haul").estimates.get("biomass", year=Y)
    except assess.InputError as error:
        assert "so it may be their total" in str(error)
    else:
        assert (biomass.estimate, biomass.se) == approx((values.sum(), np.linalg.norm(errors)))


def test_a_combined_name_takes_the_spelling_that_the_stock_has():
    catch = long("species", "catch", {"Light": [5, 6], "Dark": [7, 9]})
    source = {"file": "catch.csv", "combine": {"species": {"DUSKY": "rest"}}}
    results = run_survey({"Dusky": [900, 800]}, "species", {"catch": catch}, catch=source)
    assert catches(results, species="Dusky") == {Y - 1: 12, Y: 15} and not results.warnings


def test_a_total_stands_for_its_parts_in_a_year_that_has_none():
    text = (
        "year,Depth,biomass,se;2016,All,800,80;2018,Shelf,413,30;2018,Slope,307,40;2018,All,720,50"
    )
    assert rows_of(shaped(text, sum_over="Depth"), "value") == [(800,), (720,)]


def test_species_that_a_survey_lacks_are_no_gap_in_a_sum():
    text = f"{SPECIES};2018,Dusky,40,10;2018,China,0,0;2016,Tiger,0.5,0.1;2016,China,0,0"
    results = shaped(text, sum_over="species")
    assert rows_of(results, "cv") == [(0.2,), (0.25,), (approx((900 + 144 + 25) ** 0.5 / 373),)]
    assert not [warning for warning in results.warnings if "sum" in warning]


def test_compositions_are_added_only_where_their_sample_sizes_agree():
    path, _ = example("age_structured")
    header, *rows = Path("inputs/example/survey_ages.csv").read_text().splitlines()
    whole = read_assessment(assess.load(path)).stock.reader.kept("survey_age")
    by_sex = [f"sex,{header}", *(f"{sex},{row}" for sex in "FM" for row in rows)]
    Path("inputs/example/survey_ages.csv").write_text("\n".join(by_sex))
    edit(
        path,
        "../inputs/example/survey_ages.csv",
        "{data: {file: ../inputs/example/survey_ages.csv, sum_over: sex}}",
    )
    summed = read_assessment(assess.load(path)).stock.reader.kept("survey_age")
    assert summed["proportion"] == approx(2 * whole["proportion"])
    edit("inputs/example/survey_ages.csv", "M,2010,42", "M,2010,40")
    assert "line 9: its sample_size differs from that of the row" in refusal(assess.run, path)
