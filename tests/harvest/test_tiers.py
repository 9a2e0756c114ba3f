import pytest

from shown import summary_tables
from support import SURVEY, TIER5, model_of, refusal, run, write_stock

CATCH = "year,catch\n" + "".join(f"{year},{year - 1970}\n" for year in range(1978, 2019))
BY_SPECIES = SURVEY.replace("stratum", "species")


def limits(estimates, **key):
    return [estimates.value(quantity, year=2019, **key) for quantity in ("ofl", "max_abc", "abc")]


def test_tier_4_multiplies_its_rates_by_biomass():
    estimates = run(harvest={"rule": "tier4", "f35": 0.05, "f40": 0.04}).estimates
    biomass = estimates.value("biomass", year=2018)
    assert limits(estimates) == pytest.approx([0.05 * biomass, 0.04 * biomass, 0.04 * biomass])
    assert "swapped" in refusal(run, harvest={"rule": "tier4", "f35": 0.04, "f40": 0.05})


@pytest.mark.parametrize(
    ("settings", "ofl"), [({}, 16.5), ({"statistic": "maximum", "years": [2000, 2007]}, 37)]
)
def test_tier_6_needs_catch_alone(settings, ofl):
    results = run(
        {"catch": CATCH}, estimator=None, catch="catch.csv", harvest={"rule": "tier6", **settings}
    )
    assert limits(results.estimates) == pytest.approx([ofl, 0.75 * ofl, 0.75 * ofl])


def test_tier_6_never_takes_a_missing_year_as_zero():
    path = write_stock(
        {"catch": CATCH.replace("1985,15\n", "")},
        estimator=None,
        catch="catch.csv",
        harvest={"rule": "tier6"},
    )
    assert "no catch for 1985" in refusal(model_of, path)


def test_a_complex_sums_members_of_different_tiers():
    members = {"shark": {"rule": "tier6", "years": [2016, 2017]}}
    harvest = {"rule": "tier5", "natural_mortality": {"West": 0.1, "East": 0.2}}
    catch = "year,species,catch\n2016,shark,10\n2017,shark,30\n2017,West,500\n"
    results = run(
        {"survey": BY_SPECIES, "catch": catch}, catch="catch.csv", harvest=harvest, members=members
    )
    west, east = (
        results.estimates.value("biomass", species=s, year=2018) for s in ("West", "East")
    )
    ofl = 0.1 * west + 0.2 * east + 20
    assert limits(results.estimates) == pytest.approx([ofl, 0.75 * ofl, 0.75 * ofl])
    assert results.estimates.find("tier", year=2019) is None
    assert "Biomass includes only 2 of the 3 members." in summary_tables(results)[0].notes


def test_a_species_without_its_mortality_is_refused_before_the_fit():
    path = write_stock({"survey": BY_SPECIES}, harvest=TIER5 | {"natural_mortality": {"West": 0.1}})
    assert "harvest.natural_mortality: add a value for the species 'East'" in refusal(
        model_of, path
    )


@pytest.mark.parametrize("way", [{"fraction": 0.8}, {"f_fraction": 0.8}, {"amount": [250, 260]}])
def test_the_authors_abc_is_lower_and_its_reason_is_printed(way):
    results = run(harvest=TIER5 | {"recommended_abc": way | {"reason": "Poor recruitment."}})
    ofl, maximum, abc = limits(results.estimates)
    assert (maximum, abc) == pytest.approx((0.75 * ofl, 250 if "amount" in way else 0.8 * maximum))
    assert results.estimates.value("f_abc", year=2019) == pytest.approx(0.03 * abc / maximum)
    assert "Poor recruitment." in summary_tables(results)[0].notes[0]


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"amount": 900, "reason": "x"}, "above the maximum"),
        ({"fraction": 1.1, "reason": "x"}, "too large"),
        ({"fraction": 0.9}, "reason: this is required"),
    ],
)
def test_the_authors_abc_cannot_exceed_the_maximum_or_lack_a_reason(choice, message):
    assert message in refusal(run, harvest=TIER5 | {"recommended_abc": choice})


def test_apportionment_by_recent_surveys():
    estimates = run(harvest=TIER5, apportionment="recent_surveys").estimates
    west, east = 4 * 15_100 + 6 * 9400 + 9 * 7100, 4 * 4300 + 6 * 5900 + 9 * 5200
    share = estimates.value("abc", area="West", year=2020) / estimates.value("abc", year=2020)
    assert share == pytest.approx(west / (west + east))


@pytest.mark.parametrize(
    ("catch", "ofl", "status"),
    [
        ("2017,A,101", 100, 1),
        ("2017,A,100", 100, 0),
        ("2017,A,50", "NA", None),
        ("2016,A,50", 100, None),
        ("2017,A,50\n2017,B,-9999", 100, None),
        ("2017,A,150\n2017,B,-9999", 100, 1),
    ],
)
def test_overfishing_is_unknown_unless_catch_and_ofl_settle_it(catch, ofl, status):
    tables = {"catch": f"year,area,catch\n{catch}\n", "limits": f"year,ofl\n2017,{ofl}\n"}
    results = run(tables, catch="catch.csv", specifications="limits.csv", harvest=TIER5)
    assert results.estimates.find("overfishing", year=2017) == status
    assert summary_tables(results)[1].rows[0][3] == {1: "Yes", 0: "No", None: None}[status]


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("ratio", 90 * (1.25 + 1.5) / 2),
        ("remainder", 90 + 25),
        ("share_of_abc", 90 + 110 * (20 / 120 + 30 / 140) / 2),
    ],
)
@pytest.mark.parametrize("dated", [True, False])
def test_the_rest_of_the_years_catch(method, expected, dated):
    records = (
        "year,date,catch\n2016,2016-06-01,80\n2016,2016-12-01,20\n"
        "2017,2017-09-01,60\n2017,2017-11-01,30\n2018,2018-10-01,90\n"
    )
    tables = {
        "catch": records if dated else "year,catch\n2016,100\n2017,90\n2018,90\n",
        "part": "year,catch\n2016,80\n2017,60\n",
        "limits": "year,abc\n2016,200\n2017,200\n2018,200\n",
    }
    settings = {"method": method, "years": 2} | ({} if dated else {"partial_catch": "part.csv"})
    results = run(tables, catch="catch.csv", specifications="limits.csv", full_year_catch=settings)
    assert results.estimates.value("full_year_catch", year=2018) == pytest.approx(expected)
    assert results.estimates.value("catch", year=2018) == 90


def test_subarea_rates_split_the_total_by_the_surveys_up_to_each_year():
    tables = {
        "fine": "year,area,biomass\n2014,A,10\n2016,A,20\n2018,A,900\n2016,B,50\n",
        "catch": "year,area,catch\n2017,A,40\n2017,B,10\n",
    }
    estimates = run(tables, catch="catch.csv", subareas={"survey": "fine.csv"}).estimates
    biomass = estimates.value("biomass", year=2017) * 16 / (16 + 50)  # (6 × 10 + 9 × 20) / 15
    assert estimates.value(
        "exploitation_rate", area="A", source="subareas", year=2017
    ) == pytest.approx(40 / biomass)


def test_group_catch_is_split_as_in_the_2004_chapters_table_13_8():
    tables = {
        "catch": (
            "year,species,catch\n2000,rougheye,31.58\n2000,shortraker,30.85\n2000,SR/RE,418.00\n"
        ),
        "seen": "year,species,observed\n2000,rougheye,141.91\n2000,shortraker,104.11\n",
    }
    estimates = run(
        tables, catch="catch.csv", species_split={"observed": "seen.csv", "group": "SR/RE"}
    ).estimates
    split = [
        estimates.value("catch", species=name, year=2000) for name in ("rougheye", "shortraker")
    ]
    assert split == pytest.approx([272.69, 207.73], abs=0.01)
