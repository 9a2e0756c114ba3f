"""Survey catchability, a weighted M, and the ways to take Tier 6, against hand calculations."""

import pytest
from pytest import approx

import assess
from made_up import (
    TIER5,
    Y,
    found,
    in_advice_years,
    long,
    of_inputs,
    ofl,
    run_catch,
    run_survey,
    run_surveyed,
    run_tables,
    table,
    yearly,
)
from support import RANDOM_EFFECTS, refusal, write_stock

DISTRIBUTION = {
    "rule": "ofl_distribution",
    "natural_mortality": 0.1,
    "f_msy_ratio": 1,
    "draws": 100,
}


@pytest.mark.parametrize("rule", [TIER5, {"rule": "tier4", "f35": 0.1, "f40": 0.08}, DISTRIBUTION])
def test_limits_use_the_biomass_over_the_surveys_catchability(rule):
    results = run_surveyed(1000, harvest=rule | {"survey_catchability": 0.05})
    assert (
        ofl(results) == approx(20 * ofl(run_surveyed(1000, harvest=rule))) and not results.warnings
    )
    assert found(results, "biomass adjusted_biomass", year=Y + 1) == approx([1000, 20_000])
    assert run_surveyed(1000, harvest=rule).estimates.find("adjusted_biomass", year=Y + 1) is None
    fished = run_surveyed(
        1000, {"catch": yearly("catch", [400])}, harvest=rule | {"survey_catchability": 0.05}
    )
    assert fished.estimates.value("exploitation_rate", year=Y) == approx(400 / 20_000)


def test_catchability_by_species_reaches_the_complex_and_the_exploitation_rates():
    catch = {"catch": long("species", "catch", {"Dogfish": [4000], "Sleeper": [30]})}
    rule = TIER5 | {"survey_catchability": {"dogfish": 0.04}}
    results = run_surveyed({"Dogfish": 1000, "Sleeper": 300}, catch, harvest=rule)
    assert found(results, "ofl biomass adjusted_biomass", year=Y + 1) == approx(
        [2530, 1300, 25_300]
    )
    rates = [
        results.estimates.value("exploitation_rate", species=s, year=Y)
        for s in ("Dogfish", "Sleeper", "")
    ]
    assert rates == approx([4000 / 25_000, 0.1, 4030 / 25_300]) and not results.warnings
    assert refusal(run_surveyed, harvest=rule).endswith(
        ", harvest.survey_catchability: the data name no species. Write one value."
    )


GROUPS = {
    "M low": [3100, 3000],
    "M high": [900, 1000],
    "Rest": [4000, 4000],
    "Sharpchin": [510, 500],
}
WEIGHTED = {"rule": "tier5", "weighted_mortality": {"groups": {"m_low": 0.05, "M high": 0.093}}}


def weighted(decimals=None, series=GROUPS, **config):
    rule = WEIGHTED | {
        "weighted_mortality": WEIGHTED["weighted_mortality"] | {"decimals": decimals}
    }
    return run_survey(series, "species", harvest=rule, **config)


def test_m_is_weighted_by_groups_that_are_no_members():
    results = weighted(members={"Sharpchin": TIER5})
    assert (
        results.facts["members"] == ["Rest", "Sharpchin"] and not results.warnings + results.notes
    )
    assert results.estimates.value("natural_mortality", species="Rest") == approx(0.06075)
    assert found(results, "biomass ofl", year=Y + 1) == approx([4500, 243 + 50])
    assert results.estimates.value("group_biomass", species="M high", year=Y) == 1000
    assert ofl(weighted(3), species="Sharpchin") == approx(0.061 * 500)


def test_a_weighted_m_that_cannot_be_found_is_refused():
    assert refusal(weighted, series={"M low": [3000], "M higher": [1000], "Rest": [4100]}) == (
        "survey.csv: there is no 'M high', whose biomass is needed to weight M. Did you mean 'M "
        "higher'?"
    )
    assert refusal(weighted, series={"M low": [3000], "M high": [1000]}) == (
        "survey.csv: the table has only the groups that weight M. Add the rows of their sum, "
        "under a species name of its own."
    )
    tiny = {"rule": "tier5", "weighted_mortality": {"groups": {"M low": 0.04}, "decimals": 1}}
    assert refusal(run_survey, GROUPS, "species", harvest=tiny).endswith(
        ", harvest.weighted_mortality.decimals: 0.04 would round to 0. Raise it."
    )
    assert "give either" in refusal(run_survey, GROUPS, "species", harvest=WEIGHTED | TIER5)


def test_a_weighted_m_reaches_refits_and_update_years(cli):
    series = {
        "M low": [3100, 1500, 4200, 3000],
        "M high": [900, 2100, 600, 1000],
        "Rest": [4000, 2600, 5800, 4000],
    }
    index = {"index": long("species", "value", {"Rest": [40, 27, 55, 41]}, step=2, cv=0.2)}
    results = weighted(
        series=series,
        tables=index,
        estimator=RANDOM_EFFECTS | {"indices": {"longline": "index.csv"}},
    )
    mortality = results.estimates.value("natural_mortality")
    assert any(check.name.startswith("Groups: ") for check in results.checks)
    assert cli("run", "stock.yaml", "--out", "accepted", "--no-report").code == 0
    assert (
        cli(
            "jitter", "stock.yaml", "--starts", 1, "--jobs", 1, "--out", "jitter", "--no-report"
        ).code
        == 0
    )
    assert ofl(assess.read("jitter"), scenario="start_1") == approx(ofl(results), rel=1e-4)
    kept = run_tables({}, assessment_year=Y + 1, update_of="accepted", harvest=WEIGHTED)
    assert kept.estimates.value("natural_mortality") == mortality and not of_inputs(kept)
    other = {"rule": "tier5", "weighted_mortality": {"groups": {"M mid": 0.07}}}
    assert refusal(
        run_tables, {}, assessment_year=Y + 1, update_of="accepted", harvest=other
    ).endswith(", harvest.weighted_mortality.groups: the fit has no biomass for 'M mid'.")


YEARS = {"rule": "tier6", "years": [Y - 3, Y - 1]}
SHARKS = {"Sleeper": [300, 100, 200, 9], "Salmon": [20, 250, 30, 9], "Dogfish": [7, 8, 60, 9]}


def tier6(series=SHARKS, tables=None, **rule):
    return run_catch(long("species", "catch", series), tables, harvest=YEARS | rule)


def test_tier_6_by_species_or_by_total():
    assert ofl(tier6(statistic="maximum")) == 300 + 250 + 60
    results = tier6(statistic="maximum", by="total")
    assert in_advice_years(results, "ofl") == [358, 358] and not results.warnings
    assert results.facts["members"] == [""] and in_advice_years(results, "abc") == [268.5] * 2
    assert "takes one `statistic`" in refusal(tier6, by="total", statistic={"Sleeper": "mean"})
    assert (
        ofl(tier6(SHARKS | {"Dogfish": [7, None, 60, 9]}, statistic="maximum", by="total")) == 350
    )


def test_a_total_may_have_a_member_beside_it():
    tables = {"catch": long("species", "catch", SHARKS)}
    rules = {
        "harvest": YEARS | {"by": "total", "statistic": "maximum"},
        "members": {"Dogfish": TIER5},
    }
    results = run_survey({"Dogfish": [5000]}, "species", tables, **rules)
    assert (ofl(results, species="Other members"), ofl(results)) == approx((350, 850))
    assert not results.warnings


def test_the_geometric_mean():
    assert ofl(tier6({"Octopus": [10, 100, 1000, 1]}, statistic="geometric_mean")) == approx(100)
    assert refusal(tier6, {"Octopus": [10, 0, 90, 1]}, statistic="geometric_mean").endswith(
        ", harvest.statistic: Octopus has a zero in 2018, so there is no geometric mean. Use "
        "`mean`, or other `years`."
    )


def test_a_species_missing_year_is_zero_only_if_the_config_says_so():
    series = SHARKS | {"Dogfish": [7, None, 59, 9]}
    assert refusal(tier6, series) == (
        "catch.csv: there is no catch of Dogfish for 2018, which Tier 6 needs. Add those rows, "
        "with 0 for no catch, or give the rule `missing_as_zero: true`."
    )
    assert ofl(tier6(series, missing_as_zero=True), species="Dogfish") == 22
    caught_once = SHARKS | {"Dogfish": [None, None, 60, None]}
    assert ofl(tier6(caught_once, missing_as_zero=True), species="Dogfish") == 20
    for dogfish in ([7, -9999, 59, 9], [None] * 4):
        message = refusal(
            run_catch,
            long("species", "catch", SHARKS | {"Dogfish": dogfish}),
            members={"Dogfish": YEARS | {"missing_as_zero": True}},
        )
        assert message.endswith("with 0 for no catch.")
    assert refusal(run_catch, yearly("catch", [5, 6])) == (
        "catch.csv: there is no catch for 2017-2018, which Tier 6 needs. Add those rows, with 0 "
        "for no catch."
    )


def test_another_series_serves_over_the_years_that_it_has():
    eaten = {"eaten": table("year,catch;2016,9;2017,400;2019,900;2020,9")}
    results = run_catch(yearly("catch", [5] * 4), eaten, harvest=YEARS | {"series": "eaten.csv"})
    assert ofl(results) == 650 and results.notes == [
        "eaten.csv: there are no rows for 2018, so Tier 6 uses the other years."
    ]
    assert ofl(run_tables(eaten, harvest=YEARS | {"series": "eaten.csv"})) == 650
    own = {"members": {"Salmon": YEARS | {"series": "eaten.csv"}}}
    results = run_catch(long("species", "catch", SHARKS), eaten, **own)
    assert ofl(results) == approx(200 + 650 + 25) and "members_Salmon_series" in results.inputs
    assert refusal(run_tables, eaten, harvest={"rule": "tier6", "series": "eaten.csv"}).endswith(
        ", harvest.years: eaten.csv has none of these years for the stock."
    )


def test_a_series_by_species_makes_the_members():
    eaten = {
        "eaten": long(
            "species", "catch", {"Giant": [400, 500, 900], "Smooth": [10, None, 20]}, Y - 1
        )
    }
    results = run_tables(eaten, harvest=YEARS | {"series": "eaten.csv"})
    assert [ofl(results, species=name) for name in ("Giant", "Smooth", "")] == [600, 15, 615]


CELLS = """year,species,area,catch
2017,Tiger,610,10;2018,Tiger,610,4;2019,Tiger,610,1;2018,Tiger,620,8;2019,Tiger,640,30;2017,Tiger,640,2
2017,China,610,5;2018,China,640,15;2019,China,610,3;2020,China,650,90"""
BY_CELL = YEARS | {"statistic": "maximum", "by": "species_and_area"}


def area_abc(results, species=""):
    rows = results.estimates.select("abc", species=species, year=Y + 1)
    return {row.area: row.estimate for row in rows if row.area}


def test_tier_6_by_species_and_area_gives_each_area_its_own_cells():
    results = run_catch(table(CELLS), harvest=BY_CELL)
    assert (ofl(results, species="Tiger"), ofl(results)) == (48, 68)
    assert area_abc(results) == approx({"610": 0.75 * 15, "620": 0.75 * 8, "640": 0.75 * 45})
    assert results.estimates.value("area_share", area="620", year=Y + 2) == approx(8 / 68)
    areas = {"West": [610, 620], "East": [640, 650]}
    results = run_catch(table(CELLS), harvest=BY_CELL | {"statistic": "mean"}, areas=areas)
    assert area_abc(results, "Tiger") == approx({"West": 0.75 * 23 / 3, "East": 0.75 * 32 / 3})
    none = run_catch(long("area", "catch", {"W": [0] * 4, "E": [0] * 4}), harvest=BY_CELL)
    assert (
        area_abc(none) == {"W": 0, "E": 0}
        and none.estimates.value("area_share", area="W", year=Y + 1) == 0.5
    )


def test_tier_6_by_area_needs_every_catchs_area():
    assert refusal(run_catch, table(f"{CELLS};2019,China,,0.5"), harvest=BY_CELL) == (
        "catch.csv, line 12: Tier 6 needs this catch's area."
    )
    assert ofl(run_catch(table(f"{CELLS};2019,China,,0;2020,China,,4"), harvest=BY_CELL)) == 68
    assert refusal(tier6, by="species_and_area").endswith(
        ", harvest.by: catch.csv has no area column. Add one, or use `by: species`."
    )


@pytest.mark.parametrize(
    ("rule", "sentence"),
    [
        (
            TIER5 | {"survey_catchability": 0.21},
            "use the biomass divided by the survey's catchability, 0.21.",
        ),
        (WEIGHTED, "M is a mean over 2 groups, weighted by their biomass."),
    ],
)
def test_the_summary_says_how_the_limits_were_found(rule, sentence, cli):
    run_survey(GROUPS if rule is WEIGHTED else {"Dogfish": [900]}, "species", harvest=rule)
    assert sentence in " ".join(cli("run", "stock.yaml", "--no-report").out.split())


def test_the_summary_says_how_tier_6_was_taken(cli):
    stock = write_stock(
        {"catch": long("species", "catch", SHARKS)},
        estimator=None,
        assessment_year=Y,
        catch="catch.csv",
        harvest=YEARS | {"by": "total"},
    )
    assert (
        "The OFL is the mean of the catch from 2017 to 2019, summed over species in each year."
        in " ".join(cli("run", stock, "--no-report").out.split())
    )
