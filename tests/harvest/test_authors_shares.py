"""Shares that are averaged with an index, areas that are split, and area ABCs that are given."""

from pathlib import Path

import pytest
from pytest import approx

import assess
from made_up import LAST_SURVEY, TIER5, Y, long, of_inputs, run_survey, run_tables, table
from support import RANDOM_EFFECTS, refusal

AREAS = {"West": [7000, 3400, 9300, 6000], "East": [2900, 5350, 2100, 4000]}
LAST = {"method": "recent_surveys", "weights": [1]}
INDEXED = RANDOM_EFFECTS | {
    "indices": {"longline": {"data": "index.csv", "catchability": "by_area"}}
}


def by_area(results, quantity, species="", year=Y + 1):
    rows = results.estimates.select(quantity, species=species, year=year, source="")
    return {row.area: row.estimate for row in rows if row.area}


def index_of(areas):
    series = {area: [factor * value for value in AREAS[area]] for area, factor in areas.items()}
    return {"index": long("stratum", "value", series, step=2, cv=0.2)}


@pytest.mark.parametrize("is_apart", [False, True])
def test_shares_are_averaged_with_those_of_an_index(is_apart):
    config = {"estimator": INDEXED, "apportionment": {"average_with": "longline"}}
    if is_apart:
        config = {
            "apportionment": config["apportionment"]
            | {"method": "random_effects", "estimator": INDEXED}
        }
    results = run_survey(AREAS, tables=index_of({"West": 2, "East": 0.5}), **config)
    source = "apportionment" if is_apart else ""
    west = results.estimates.value("area_share", area="West", source=source, year=Y)
    of_index = 2 * west / (2 * west + 0.5 * (1 - west))
    assert by_area(results, "area_share")["West"] == approx((west + of_index) / 2, rel=1e-5)
    assert sum(by_area(results, "abc").values()) == approx(
        results.estimates.value("abc", year=Y + 1)
    )


def test_an_index_that_cannot_give_shares_is_refused():
    def run_with(areas, name="longline", series=AREAS):
        return run_survey(
            series, tables=index_of(areas), estimator=INDEXED, apportionment={"average_with": name}
        )

    assert refusal(run_with, {"West": 2}).endswith(
        ", apportionment.average_with: the index 'longline' has no rows of its own for East."
    )
    assert refusal(run_with, {"West": 2}, series={"West": AREAS["West"]}).endswith(
        ", apportionment.average_with: this needs a fit to the index 'longline', in two areas or "
        "more."
    )
    assert "'longlin' is not one of the `indices`. Did you mean 'longline'?" in refusal(
        run_with, {"West": 2}, "longlin"
    )


def two_species():
    rows = [("year", "species", "stratum", "biomass", "cv")]
    for year, area, value in long("stratum", "biomass", AREAS, step=2)[1:]:
        rows += [(year, "Dusky", area, value, 0.2), (year, "Tiger", area, value / 10 + 100, 0.2)]
    return {"survey": rows}


@pytest.mark.parametrize(("indexed", "lacking"), [("Dusky", "Tiger"), ("Tiger", "Dusky")])
def test_a_member_that_the_index_lacks_is_divided_by_its_biomass(indexed, lacking):
    index = {"data": {"file": "index.csv", "set": {"species": indexed}}, "catchability": "by_area"}
    results = run_tables(
        two_species() | index_of({"West": 2, "East": 0.5}),
        estimator=RANDOM_EFFECTS | {"indices": {"longline": index}},
        harvest=TIER5,
        apportionment={"average_with": "longline"},
    )
    assert of_inputs(results) == [
        f"The index 'longline' has no data for {lacking}, which is therefore apportioned by "
        "biomass alone."
    ]
    assert by_area(results, "area_share", lacking) == by_area(results, "area_share", lacking, Y)
    advised, fitted = (by_area(results, "area_share", indexed, year) for year in (Y + 1, Y))
    assert advised["West"] > fitted["West"] + 0.05
    west = by_area(results, "abc")["West"] / results.estimates.value("abc", year=Y + 1)
    assert by_area(results, "area_share")["West"] == approx(west)


PARTS = {"Yakutat": [999, 100, 500, 10], "Southeast": [1, 300, 500, 90]}
YAKUTAT = (4 * 0.25 + 6 * 0.5 + 9 * 0.1) / 19


def split(parts=PARTS, area="east", **settings):
    rows = parts if isinstance(parts, str) else long("stratum", "biomass", parts, step=2)
    source = {"survey": {"file": "parts.csv", "units": "t"}} | settings
    return run_survey(AREAS, tables={"parts": rows}, apportionment=LAST | {"split": {area: source}})


def test_a_split_takes_the_weighted_mean_of_fractions_and_not_of_biomass(cli):
    results = split()
    expected = {"West": 450, "Yakutat": 300 * YAKUTAT, "Southeast": 300 * (1 - YAKUTAT)}
    assert by_area(results, "abc") == by_area(results, "abc", year=Y + 2) == approx(expected)
    assert by_area(results, "area_share")["Yakutat"] == approx(0.4 * YAKUTAT)
    printed = " ".join(cli("run", "stock.yaml", "--no-report", "--out", "accepted").out.split())
    assert (
        "east is split by each subarea's share of biomass in the latest surveys, weighted 4:6:9."
        in printed.casefold()
    )
    kept = run_tables({}, assessment_year=Y + 1, update_of="accepted", harvest=TIER5)
    assert by_area(kept, "abc", year=Y + 2) == approx(expected)
    joined = split({"West": PARTS["Yakutat"], "Southeast": PARTS["Southeast"]}, weights=[1])
    assert by_area(joined, "abc") == approx({"West": 480, "Southeast": 270})


@pytest.mark.parametrize("last", [(0, 0), (10, None)])
def test_a_survey_that_gives_no_fractions_is_passed_over(last):
    parts = {"Yakutat": [0, 100, 500, last[0]], "Southeast": [0, 300, 500, last[1]]}
    results = split(parts, weights=[1, 3])
    assert by_area(results, "abc")["Yakutat"] == approx(300 * (0.25 + 3 * 0.5) / 4)
    assert results.warnings == [
        "parts.csv: the split of the stock does not use 2020, when the survey found no fish or "
        "missed a part of the area."
    ]


@pytest.mark.parametrize(("surveys", "share"), [(2, (6 * 0.5 + 9 * 0.1) / 15), (1, 0.1)])
def test_a_split_with_few_surveys_takes_the_last_weights(surveys, share):
    results = split({"Yakutat": [0.25, 0.1][-surveys:], "Southeast": [0.25, 0.9][-surveys:]})
    assert by_area(results, "abc")["Yakutat"] == approx(300 * share)
    assert results.warnings == [
        "parts.csv: the stock has fewer than 3 surveys, so the split used the last weights only."
    ]


def test_a_split_that_cannot_be_made_is_refused():
    assert refusal(split, area="Easte").endswith(
        ", apportionment.split: 'Easte' is not one of the areas that share the ABC. Did you mean "
        "'East'?"
    )
    assert (
        refusal(split, {"Yakutat": [5]})
        == "parts.csv: a survey that splits an area needs two strata or more."
    )
    assert refusal(split, {"Yakutat": [0], "Southeast": [0]}) == (
        "parts.csv: no survey year has both biomass above zero and a row for every part of the "
        "area."
    )


def run_complex(tables=None, **config):
    config = {"estimator": LAST_SURVEY, "harvest": TIER5, "apportionment": LAST} | config
    return run_tables(two_species() | (tables or {}), **config)


def test_each_member_is_split_by_its_own_fractions():
    def run_with(rows):
        parts = {
            "parts": table(f"year,species,stratum,biomass;2020,Dusky,N,1;2020,Dusky,S,3{rows}")
        }
        settings = LAST | {"split": {"East": {"survey": "parts.csv", "weights": [1]}}}
        return run_complex(
            parts,
            apportionment=settings,
            harvest=TIER5 | {"natural_mortality": {"Dusky": 0.1, "Tiger": 0.2}},
        )

    results = run_with(";2020,Tiger,N,9;2020,Tiger,S,1")
    assert by_area(results, "abc")["N"] == approx(300 * 0.25 + 75 * 0.9) and not results.warnings
    assert by_area(results, "area_share")["N"] == approx((300 * 0.25 + 75 * 0.9) / (750 + 180))
    results = run_with("")
    assert by_area(results, "abc", "Tiger")["N"] == approx(75 * 0.25)
    assert results.warnings == [
        "The split of East has no data for Tiger, so the fractions of all species combined are "
        "used for it."
    ]


def given(**rule):
    return {"Aurora": {"rule": "carried_over", "ofl": 60, "source": "Made up."} | rule}


def test_a_carried_over_member_brings_its_own_area_abcs():
    results = run_complex(
        members=given(area_abc={"east": [30, 10], "WEST": 10}),
        apportionment=LAST | {"whole_percents": True},
    )
    assert [results.estimates.value("abc", species="Aurora", year=y) for y in (Y + 1, Y + 2)] == [
        40,
        20,
    ]
    assert list(by_area(results, "abc", "Aurora").items()) == [("West", 10), ("East", 30)]
    assert by_area(results, "abc", year=Y + 2)["East"] == approx(300 + 0.42 * 90 + 10)
    assert by_area(results, "area_share")["East"] == approx((300 + 0.42 * 90 + 30) / 880)
    results = run_complex(
        members=given(abc=40, area_abc={"East": 20, "West": 19}),
        apportionment=LAST | {"whole_percents": True},
    )
    assert by_area(results, "abc", "Aurora") == approx({"East": 40 * 20 / 39, "West": 40 * 19 / 39})


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (
            {"abc": 40, "area_abc": {"East": 20, "West": 18}},
            ".area_abc: these sum to 38, but the ABC of 2021 is 40. Correct `area_abc` or `abc`.",
        ),
        (
            {"abc": 40, "area_abc": {"East": 20.25, "West": 19.5}},
            ".area_abc: these sum to 39.75, but the ABC of 2021 is 40. Correct `area_abc` or "
            "`abc`.",
        ),
        (
            {"abc": 2, "area_abc": {"East": 1, "West": 0}},
            ".area_abc: these sum to 1, but the ABC of 2021 is 2. Correct `area_abc` or `abc`.",
        ),
        ({"area_abc": {"East": 61}}, ".area_abc: 61 is above the OFL of 2021. Lower it."),
        ({"abc": 61}, ".abc: 61 is above the OFL of 2021. Lower it."),
        (
            {"area_abc": {"Eats": 20}},
            ": Aurora has an ABC in 'Eats', which is not one of the stock's areas. Did you mean "
            "'East'? Assign it to an area with `areas`, or list it under `distinct`.",
        ),
    ],
)
def test_given_area_abcs_must_agree_with_the_rest(rule, message):
    assert refusal(run_complex, members=given(**rule)).endswith(f", members.Aurora{message}")


def test_a_members_own_area_may_be_confirmed_or_split():
    results = run_complex(members=given(area_abc={"Inside": 20}), distinct="Inside")
    assert by_area(results, "abc")["Inside"] == 20
    parts = {"parts": table("year,stratum,biomass;2020,N,1;2020,S,3")}
    settings = {"split": {"Inside": {"survey": "parts.csv", "weights": [1]}}}
    results = run_tables(parts, members=given(area_abc={"Inside": 20}), apportionment=settings)
    assert by_area(results, "abc") == {"N": 5, "S": 15}


def test_a_complex_has_area_abcs_only_if_every_member_does(cli):
    members = given(area_abc={"East": 20})
    results = run_complex(members=members, apportionment="model")
    assert not by_area(results, "abc") and by_area(results, "abc", "Aurora") == {"East": 20}
    assert results.warnings == [
        "The complex has no ABC by area, because there are no area shares for Dusky, Tiger."
    ]
    assert "Aurora East 100.0% 20 20" in " ".join(
        cli("run", "stock.yaml", "--no-report").out.split()
    )
    nothing = {"rule": "carried_over", "ofl": 0, "source": "No data."}
    results = run_tables({}, members=members | {"Bank": nothing})
    assert by_area(results, "abc") == {"East": 20} and not results.warnings


def test_compare_and_diff_see_the_parts_of_a_split(cli):
    split()
    with Path("stock.yaml").open("a", encoding="utf-8") as config:
        config.write("alternatives: {last: {apportionment: {split: {east: {weights: [1]}}}}}\n")
    assert cli("compare", "stock.yaml", "--no-report", "--jobs", 1, "--out", "both").code == 0
    assert assess.read("both").estimates.value(
        "abc", area="Yakutat", scenario="last", year=Y + 1
    ) == approx(30)
    for model in ("base", "last"):
        cli("run", "stock.yaml", "--no-report", "--model", model, "--out", model)
    done = cli("diff", "base", "last", "--threshold", 5)
    assert done.code == 4 and "Yakutat" in done.out


def test_an_index_by_stratum_is_summed_within_each_area():
    series = AREAS | {"Bay": [1000, 2100, 700, 1500]}
    index = {
        "index": long(
            "stratum",
            "value",
            {
                "West": [2 * v for v in AREAS["West"]],
                "Bay": [2 * v for v in series["Bay"]],
                "East": AREAS["East"],
            },
            step=2,
            cv=0.2,
        )
    }
    results = run_survey(
        series,
        tables=index,
        estimator=INDEXED,
        areas={"Gulf": ["West", "Bay"], "Coast": "East"},
        apportionment={"average_with": "longline"},
    )
    gulf = results.estimates.value("area_share", area="Gulf", year=Y)
    assert by_area(results, "area_share")["Gulf"] == approx(
        (gulf + 2 * gulf / (1 + gulf)) / 2, rel=1e-5
    )


def test_given_area_abcs_may_be_reduced_but_not_set_beside_a_p_star():
    half = {"recommended_abc": {"fraction": 0.5, "reason": "Made up."}}
    results = run_complex(members=given(abc=[40, 20.5], area_abc={"East": [40, 20.45]}, **half))
    assert by_area(results, "abc", "Aurora", Y + 2) == {"East": 10.25}
    assert by_area(run_complex(members=given(area_abc={"East": 30}, **half)), "abc", "Aurora") == {
        "East": 15
    }
    buffer = {"p_star": 0.4, "category": 1}
    for rule in ({"abc": 40}, {"area_abc": {"East": 40}}):
        assert "give either `abc` or `p_star`" in refusal(
            run_complex, members=given(**rule, **buffer)
        )
    distribution = {"rule": "ofl_distribution", "natural_mortality": 0.1, "f_msy_ratio": 1}
    assert "needs `p_star`" in refusal(run_complex, harvest=distribution | half)
