"""Areas that are split by stated fractions, and OFLs for groups of areas."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml
from pytest import approx

import assess
from made_up import TIER5, Y, run_survey, run_tables, table
from shown import command, passage, shown
from support import PEER_DATA, needs_peer_data, refusal

AREAS = {"West": [1000], "Central": [6000], "East": [3000]}  # an OFL of 1,000 t, an ABC of 750 t
STATED = {"fractions": {"Yakutat": 0.2, "Southeast": 0.8}, "reason": "An upper limit"}
GROUPS = {"W/C/Y": ["west", "Central", "Yakutat"], "Southeast": "Southeast"}
LAST = {"method": "recent_surveys", "weights": [1]}


def run(split=STATED, groups=GROUPS, areas=AREAS, tables=None, **keys):
    division = LAST | {"split": {"East": split}, "ofl_areas": groups} | keys
    return run_survey(areas, tables=tables, apportionment=division)


def by_area(results, quantity, year=Y + 1, species=""):
    rows = results.estimates.select(quantity, year=year, species=species, source="")
    return {row.area: row.estimate for row in rows if row.area}


def test_stated_fractions_divide_an_area_and_groups_divide_the_ofl():
    results = run()
    abc = {"Central": 450, "Southeast": 180, "West": 75, "Yakutat": 45}
    assert by_area(results, "abc") == approx(abc)
    assert by_area(results, "ofl") == approx({"W/C/Y": 760, "Southeast": 240})
    assert not results.warnings
    areas = shown(results, "apportionment")
    assert areas.header[-2:] == ["OFL 2021 (t)", "OFL 2022 (t)"]
    assert areas.row("Yakutat") == ["6.0%", "45", "45", "", ""]
    assert areas.lines[-3:] == [
        "W/C/Y subtotal | 76.0% | 570 | 570 | 760 | 760",
        "Southeast | 24.0% | 180 | 180 | 240 | 240",
        "Total | 100.0% | 750 | 750 | 1,000 | 1,000",
    ]
    assert "fractions, 0.2 to Yakutat and 0.8 to Southeast. An upper limit." in areas.notes
    assert "among W/C/Y (West, Central, Yakutat) and Southeast in the" in areas.notes


def test_the_plan_team_sees_each_groups_limits_and_catch():
    tables = {
        "catch": table("""year,area,catch
            2020,West,50; 2020,Central,310; 2020,Yakutat,23; 2020,Southeast,7"""),
        "specifications": table("""year,area,ofl,abc
            2020,West,,70; 2020,Central,,400; 2020,Yakutat,,41; 2020,w/c/y,690,511
            2020,Southeast,220,160; 2020,Total,910,671"""),
    }
    assert shown(run(tables=tables), "plan_team_by_area").lines[-3:] == [
        "W/C/Y subtotal | 690 | 511 |  | 383 | 760 | 570 | 760 | 570",
        "Southeast | 220 | 160 |  | 7 | 240 | 180 | 240 | 180",
        "Total | 910 | 671 |  | 390 | 1,000 | 750 | 1,000 | 750",
    ]


@pytest.mark.parametrize("seed", range(8))
def test_printed_groups_sum_to_the_total_and_none_has_an_abc_above_its_ofl(seed):
    rng = np.random.default_rng(seed)
    areas = {name: [rng.uniform(300, 9000)] for name in AREAS}
    part = round(rng.uniform(0.05, 0.95), 3)
    split = STATED | {"fractions": {"Yakutat": part, "Southeast": 1 - part}}
    results = run(split, areas=areas, whole_percents=bool(seed % 2))
    ofl, abc = by_area(results, "ofl"), by_area(results, "abc")
    assert abc["Southeast"] == approx(0.75 * ofl["Southeast"])
    assert sum(ofl.values()) == approx(0.1 * sum(each for (each,) in areas.values()))
    for heading in ("ABC 2021 (t)", "OFL 2021 (t)"):
        column = shown(results, "apportionment").column(heading)
        first, second, total = (
            int(column[name].replace(",", "")) for name in ("W/C/Y subtotal", "Southeast", "Total")
        )
        assert first + second == total


def complex_of(**config):
    survey = table("""year,species,stratum,biomass,cv
        2020,Dusky,West,3000,0.1; 2020,Dusky,East,1000,0.4
        2020,Harlequin,West,1200,0.25; 2020,Harlequin,East,4800,0.15""")
    return run_tables(
        {"survey": survey},
        estimator={"method": "survey_average", "survey": "survey.csv", "weighting": "last"},
        harvest={"rule": "tier5", "natural_mortality": {"Dusky": 0.1, "Harlequin": 0.2}},
        apportionment=LAST | {"ofl_areas": {"W": "West", "E": "East"}},
        **config,
    )


def test_a_complexs_ofls_are_the_sums_of_its_members():
    results = complex_of()
    assert by_area(results, "ofl", species="Dusky") == approx({"W": 300, "E": 100})
    assert by_area(results, "ofl") == approx({"W": 540, "E": 1060})
    assert shown(results, "apportionment").under("Harlequin").row("East")[-1] == "960"


def test_a_members_own_area_abcs_divide_its_ofl():
    carried = {"rule": "carried_over", "ofl": 200, "area_abc": {"West": 30, "East": 90}}
    results = complex_of(members={"Aurora": carried | {"source": "Last year."}})
    assert by_area(results, "ofl") == approx({"W": 590, "E": 1210})


def test_rounded_fractions_lose_none_of_the_abc():
    thirds = STATED | {"fractions": dict.fromkeys(("Yakutat", "Southeast", "Inside"), 0.333)}
    results = run(thirds, groups={})
    assert by_area(results, "abc")["Inside"] == approx(75)
    assert "The fractions of East sum to 0.999, and were scaled to 1." in results.notes


def test_a_part_that_is_much_like_another_area_is_queried():
    (warning,) = run(STATED | {"fractions": {"Centrall": 0.2, "Southeast": 0.8}}, {}).warnings
    assert (
        "Centrall, a part of East, has an ABC separate from that of Central, although their names "
        "are similar." in warning
    )
    joined = run(STATED | {"fractions": {"central": 0.2, "Southeast": 0.8}}, {})
    assert by_area(joined, "abc")["Central"] == approx(495) and not joined.warnings


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"fractions": {"Yakutat": 23, "Southeast": 77}}, "these are percents"),
        ({"fractions": {"Yakutat": "23%", "Southeast": "77%"}}, "23%"),
        ({"fractions": {"Yakutat": 0.23, "Southeast": 0.76}}, "these sum to 0.99"),
        ({"fractions": {"Yakutat": 230, "Southeast": 0.77}}, "these sum to 230.77"),
        ({"fractions": {"Yakutat": -0.2, "Southeast": 1.2}}, "too small"),
        ({"fractions": {"Yakutat": 0.23}}, "every part"),
        ({"fractions": {"Yakutat": 0.5, "yakutat": 0.5}}, "twice"),
        ({"fractions": {}}, "give either"),
        ({"reason": " "}, "add a `reason`"),
        ({"survey": "survey.csv"}, "give either"),
        ({"weights": [1, 2]}, "`weights` apply only to a `survey`"),
    ],
)
def test_fractions_that_cannot_be_meant_are_refused(change, said):
    message = refusal(run, STATED | change)
    assert said in message and "apportionment.split" in message


@pytest.mark.parametrize(
    ("groups", "said"),
    [
        ({"A": ["West", "Central"], "B": "Southeast"}, "no group has Yakutat"),
        (GROUPS | {"B": "West"}, "'West' is listed twice"),
        ({"A": ["West", "Central"], "B": "East"}, "'East' is not one of the areas"),
        ({"West": ["West", "Central", "Yakutat"], "B": "Southeast"}, "Rename the group"),
        ({"A": ["West", "Central", "Yakutat", "Southeast"]}, "at least two groups"),
    ],
)
def test_groups_must_hold_each_area_once(groups, said):
    message = refusal(run, groups=groups)
    assert said in message and "apportionment.ofl_areas" in message


def update_of(folder, year, out, **division):
    config = {"name": "Test", "assessment_year": year, "update_of": folder, "harvest": TIER5}
    Path("next.yaml").write_text(yaml.safe_dump(config | {"apportionment": division}))
    return assess.run("next.yaml", out=out, report=False)


def test_updates_keep_the_groups_unless_they_state_their_own():
    run()
    assess.run("stock.yaml", out="full", report=False)
    repeated = LAST | {"split": {"East": STATED | {"reason": "Reworded."}}}
    for results in (
        update_of("full", Y + 1, "first"),
        update_of("first", Y + 2, "second"),
        update_of("full", Y + 1, "repeated", **repeated),
    ):
        ofls = by_area(results, "ofl", results.year + 1)
        assert ofls == approx({"W/C/Y": 760, "Southeast": 240})
        assert "An upper limit." in shown(results, "apportionment").notes
        assert "The methods are unchanged from" in passage(results, "changes")
        assert "other-shares" not in [each.code for each in results.notices]
    groups = {"A": ["West", "Central"], "B": ["Yakutat", "Southeast"]}
    regrouped = update_of("full", Y + 1, "other", ofl_areas=groups)
    assert by_area(regrouped, "ofl", Y + 2) == approx({"A": 700, "B": 300})
    assert "A change was made to the areas of the OFL." in passage(regrouped, "changes")
    assert not by_area(update_of("full", Y + 1, "none", ofl_areas={}), "ofl", Y + 2)


@needs_peer_data
@pytest.mark.slow
def test_the_2023_gulf_perch_chapter_and_its_off_year():
    model = PEER_DATA / "goa-perch-2023"
    files = ["--control", model / "goa_pop_2023.ctl", "--maturity", model / "mat.dat"]
    assert command("import", "rockfish", model / "goa_pop_2023.dat", *files, "--out", "p") == 0
    for file in (PEER_DATA / "author-perch").iterdir():
        shutil.copyfile(file, Path("p", file.name))
    config = yaml.safe_load(Path("p/stock.yaml").read_text() + Path("p/more.yaml").read_text())
    config["apportionment"] |= {
        "split": {"EASTERN GOA": STATED | {"fractions": {"WYAK": 0.23, "SEO": 0.77}}},
        "ofl_areas": {"W/C/WYAK": ["WESTERN GOA", "CENTRAL GOA", "WYAK"], "SEO": "SEO"},
    }
    Path("p/stock.yaml").write_text(yaml.safe_dump(config))
    results = assess.run("p/stock.yaml", out="outputs/p", report=False)
    assert by_area(results, "abc", 2024)["WYAK"] == approx(2110, abs=0.5)
    assert by_area(results, "ofl", 2024) == approx({"W/C/WYAK": 39_023, "SEO": 8443}, rel=2e-4)
    update = assess.run("p/next.yaml")
    assert "The methods are unchanged from the 2023 assessment." in passage(update, "changes")
