"""Tables behind the advice: reference points, projections, distributions and species' limits."""

import pytest

from made_up import Y, table
from report_runs import BY_SPECIES, DRAWN, FISH, aged, pair, projected, synthesis
from shown import digits, places, shown, tables_of, whole
from ss_model import Model

SCENARIOS = [
    "1: Maximum ABC",
    "2: Author's F",
    "3: Recent mean F",
    "4: F at 75% SPR",
    "5: No fishing",
    "6: OFL",
    "7: Maximum ABC for two years, then OFL",
]


def test_the_reference_points_are_those_worked_slowly():
    results = projected(tables={"specifications": "year,ofl\n2019,30000\n"})
    assert shown(results, "reference_points").rows == [
        ["B_100% (t)", *whole(FISH.b100)],
        ["B_40% (t)", *whole(0.4 * FISH.b100)],
        ["B_35% (t)", *whole(0.35 * FISH.b100)],
        ["F_40%", *digits(3, FISH.f40)],
        ["F_35%", *digits(3, FISH.f35)],
        ["Mean recruitment (millions)", "100"],
        [
            "F that would have caught the OFL of 2019",
            *digits(3, FISH.f_to_catch(FISH.path()[Y - 1][0], 30_000)),
        ],
    ]


def test_mean_recruitment_comes_with_its_year_classes():
    # Fish of age 2 were estimated from 1990 to 2022.
    assert "the 1988 to 2020 year classes." in shown(aged(), "reference_points").notes


def test_each_scenarios_means_stand_under_its_definition():
    results, numbers = projected(), FISH.first_advice_year()
    rates = [FISH.f40, FISH.f40, FISH.recent_f, FISH.f_at_spr(0.75), 0, FISH.f35, FISH.f40]
    catch = shown(results, "projected_catch")
    assert catch.header == ["Year", *SCENARIOS]
    assert catch.row("2021") == whole(*(FISH.catch(numbers, f) for f in rates))
    spawners = shown(results, "projected_spawning_biomass")
    assert spawners.row("2021") == whole(*(FISH.spawners(numbers, f) for f in rates))
    assert shown(results, "projected_fishing_mortality").row("2021") == places(3, *rates)


@pytest.mark.parametrize(
    ("quantity", "decimals"), [("catch", 0), ("spawning_biomass", 0), ("fishing_mortality", 3)]
)
def test_each_scenario_has_the_range_of_its_own_simulations(quantity, decimals):
    results = synthesis()
    ranges = shown(results, f"projected_{quantity}_intervals")
    assert ranges.header[1:] == [
        f"{each} {end}" for each in SCENARIOS for end in ("Lower", "Upper")
    ]
    rows = [results.estimates.get(quantity, scenario=name, year=2030) for name in "1234567"]
    assert rows[0].lower < rows[0].upper
    assert ranges.row("2030") == places(decimals, *(v for r in rows for v in (r.lower, r.upper)))


def test_a_projection_with_steady_recruits_has_no_ranges():
    names = tables_of(synthesis(estimator={"basis": "forecast"}))
    assert "projected_catch" in names and "projected_catch_intervals" not in names


def test_each_group_that_weights_m_has_its_own_rate_and_biomass():
    survey = table("""year,species,biomass,cv
        2020,Others,8000,0.2; 2020,Short,3000,0.2; 2020,Long,1000,0.2""")
    harvest = {"rule": "tier5", "weighted_mortality": {"groups": {"Short": 0.12, "Long": 0.04}}}
    tables = {"survey": survey, "catch": None}
    groups = shown(pair(tables, harvest=harvest, apportionment=None), "mortality_groups")
    assert groups.lines == [
        "Group | M | Biomass (t)",
        "Short | 0.12 | 3,000",
        "Long | 0.04 | 1,000",
    ]
    assert "the 2020 biomass" in groups.caption


def test_the_groups_of_two_members_rules_share_the_table():
    survey = table("""year,species,biomass,cv; 2020,Others,8000,0.2; 2020,Rest,5000,0.2
        2020,Short,3000,0.2; 2020,Long,1000,0.2; 2020,Deep,700,0.2; 2020,Shallow,200,0.2""")
    harvest, own = (
        {"rule": "tier5", "weighted_mortality": {"groups": groups}}
        for groups in ({"Short": 0.12, "Long": 0.04}, {"Deep": 0.03, "Shallow": 0.2})
    )
    tables = {"survey": survey, "catch": None}
    results = pair(tables, harvest=harvest, members={"Rest": own}, apportionment=None)
    rates = shown(results, "mortality_groups").column("M")
    assert rates == {"Short": "0.12", "Long": "0.04", "Deep": "0.03", "Shallow": "0.2"}


def test_each_species_has_its_own_factors_of_the_ofl():
    assert shown(pair(harvest=DRAWN), "ofl_factors").lines == [
        "Stock | M | F_MSY/M | Biomass (t)",
        "Dusky | Lognormal, mean 0.1, CV 0.4 | Uniform, 0.6 to 1.1 | 4,000",
        "Harlequin | Fixed, from age 26 | Fixed, mean 0.8 | 6,000",
    ]
    own = DRAWN | {"natural_mortality": 0.3, "f_msy_ratio": 0.9, "survey_catchability": 0.5}
    factors = shown(pair(harvest=BY_SPECIES, members={"Harlequin": own}), "ofl_factors")
    assert factors.rows == [["Harlequin", "Fixed, mean 0.3", "Fixed, mean 0.9", "12,000"]]


def test_the_quantiles_of_the_ofl_stand_under_their_percents():
    results = pair(harvest=DRAWN)
    spread = shown(results, "ofl_distribution")
    assert spread.header == ["Stock", "Mean", "2.5%", "25%", "50%", "75%", "97.5%"]
    assert "the 2021 OFL" in spread.caption
    for species in ("Dusky", "Harlequin"):
        mean, low, ofl, high = (
            results.estimates.get(quantity, species=species, year=2021)
            for quantity in ("ofl_mean", "ofl_q25", "ofl", "ofl_q75")
        )
        quantiles = ofl.lower, low.estimate, ofl.estimate, high.estimate, ofl.upper
        assert spread.row(species) == whole(mean.estimate, *quantiles)


def test_each_species_catch_is_set_against_the_limits_that_it_would_have_had():
    assert shown(pair(), "species_limits").lines == [
        "Year | Species | Area | Catch (t) | ABC (t) | OFL (t) | Catch/ABC | Catch/OFL",
        "2020 | Dusky | All | 64 | 300 | 400 | 21% | 16%",
        "2020 | Harlequin | All | 150 | 900 | 1,200 | 17% | 13%",
    ]


def test_species_limits_that_are_given_keep_their_own_catch_or_take_the_records():
    limits = table("""year,species,area,catch,abc,ofl
        2019,Dusky,West,,180,225; 2019,Dusky,East,33,60,75; 2018,Harlequin,West,70,0,140""")
    rows = shown(pair({"species_limits": limits}), "species_limits").lines
    assert [row for row in rows[1:] if "All" not in row] == [
        "2018 | Harlequin | West | 70 | 0 | 140 | n/a | 50%",
        "2019 | Dusky | East | 33 | 60 | 75 | 55% | 44%",
        "2019 | Dusky | West | 90 | 180 | 225 | 50% | 40%",
    ]


def test_a_reference_point_in_eggs_keeps_four_digits():
    results = synthesis(Model(eggs=True), estimator={"spawning_unit": "billion eggs"})
    points = shown(results, "reference_points")
    assert points.row("B_35% (billion eggs)") == places(3, results.estimates.value("b35"))
