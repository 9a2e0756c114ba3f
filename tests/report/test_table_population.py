"""The chapter's tables of the population, and of its scenarios."""

from made_up import Y, table
from report_runs import FISH, aged, following, projected, synthesis
from shown import exhibits_of, in_chapter, places, shown, whole
from ss_model import AGES, FIRST, RECRUITS, Model
from ss_report import spawners

MODEL = Model()


def test_the_population_has_each_years_biomass_spawners_and_recruits():
    results = synthesis()
    population = shown(results, "population")
    quantities = ["Biomass (t)", "Female spawning biomass (t)", "Recruitment (thousands)"]
    assert population.header == ["Year", *quantities]
    assert population.rows[:-2] == [
        [str(year), *whole(MODEL.biomass(MODEL.numbers[year]), spawners(MODEL, year), recruits)]
        for year, recruits in enumerate(RECRUITS, FIRST)
    ]
    last = [results.estimates.value(name, year=2022) for name in ("biomass", "spawning_biomass")]
    assert population.rows[-1] == ["2022", *whole(*last), ""]
    assert (
        population.notes == "Recruitment is at age 0. The values for 2021 and 2022 are projected."
    )
    assert "Recruitment is at age 2." in shown(aged(), "population").notes


def test_the_latest_earlier_assessment_stands_beside_the_population():
    earlier = table("""assessment,year,biomass,recruitment
        2018,2010,2950,; 2018,2012,2750,1350; 2016,2012,2600,1200; Truth,2012,2500,1100""")
    results = synthesis(tables={"earlier": earlier}, earlier_assessments="earlier.csv")
    population = shown(results, "population")
    assert population.rows[0][0] == "2011"
    assert dict(zip(population.header[1:], population.row("2012"), strict=True)) == {
        "Biomass (t) This year": whole(MODEL.biomass(MODEL.numbers[2012]))[0],
        "Biomass (t) 2018": "2,750",
        "Female spawning biomass (t) This year": whole(spawners(MODEL, 2012))[0],
        "Recruitment (thousands) This year": "1,400",
        "Recruitment (thousands) 2018": "1,350",
    }


def test_the_last_accepted_run_stands_beside_the_population():
    other, catch = Model(sexes=1), table("year,catch; 2020,226; 2021,300")
    later = {"tables": {"catch": catch}, "catch": "catch.csv", "assessment_year": 2021}
    results = following(synthesis, {"model": other}, report={"last_run": "last"}, **later)
    beside = shown(results, "population_intervals").column("Biomass (t) 2020")
    assert [beside["2015"]] == whole(other.biomass(other.numbers[2015]))
    population = shown(results, "population")
    assert [
        population.column(f"Biomass (t) {run}")["2015"] for run in ("This year", 2020)
    ] == whole(MODEL.biomass(MODEL.numbers[2015]), other.biomass(other.numbers[2015]))


def test_a_run_of_the_same_year_is_not_taken_for_the_last_assessment():
    results = following(synthesis, {"model": Model(sexes=1)}, report={"last_run": "last"})
    assert shown(results, "population").lines == shown(synthesis(), "population").lines


def test_numbers_at_age_sum_the_sexes_and_end_in_a_plus_group():
    numbers = shown(synthesis(), "numbers_by_age")
    assert numbers.header == ["Year", "Age 0", "Age 1", "Age 2", "Age 3", "Age 4", "Age 5+"]
    assert "(thousands)" in numbers.caption
    assert numbers.rows == [
        [str(year), *whole(*(sum(sex[age] for sex in MODEL.numbers[year]) for age in AGES))]
        for year in range(2011, 2021)
    ]


def test_each_scenario_stands_under_its_own_number():
    lowered = {"f_fraction": 0.5, "reason": "Risk."}
    scenarios = shown(projected(recommended_abc=lowered), "scenarios")
    f75 = FISH.f_at_spr(0.75)
    policies = {
        "Scenario 1": lambda year, numbers: FISH.max_f_abc(numbers),
        "Scenario 2": lambda year, numbers: FISH.max_f_abc(numbers) / 2,
        "Scenario 3": lambda year, numbers: FISH.recent_f,
        "Scenario 4": lambda year, numbers: f75,
        "Scenario 5": lambda year, numbers: 0,
        "Scenario 6": lambda year, numbers: FISH.f_ofl(numbers),
        "Scenario 7": lambda year, n: FISH.max_f_abc(n) if year <= Y + 2 else FISH.f_ofl(n),
    }
    assert scenarios.header == ["Year", *policies]
    for heading, policy in policies.items():
        path = {str(y): state for y, state in FISH.path(policy, Y + 13).items() if y >= Y}
        for quantity, decimals, figure in (
            ("Catch (t)", 0, FISH.catch),
            ("Female spawning biomass (t)", 0, FISH.spawners),
            ("Fishing mortality", 3, lambda numbers, f: f),
        ):
            expected = {year: places(decimals, figure(*state))[0] for year, state in path.items()}
            assert scenarios.under(quantity).column(heading) == expected


def test_scenario_5_catches_nothing_after_this_year():
    scenarios = shown(projected(), "scenarios")
    this_year, *later = scenarios.under("Catch (t)").column("Scenario 5").values()
    assert [this_year] == whole(FISH.catch(*FISH.path()[Y])) and later == ["0"] * 13
    assert "; 5: No fishing; " in scenarios.notes and "in the fit" not in scenarios.notes


def test_the_scenarios_say_where_their_spawners_differ_from_the_fits():
    results = aged(reported_spawning_biomass="start_of_year", reweighting=None)
    fitted, ahead = whole(
        results.estimates.value("spawning_biomass", year=2024),
        results.estimates.value("spawning_biomass", year=2024, scenario="1"),
    )
    notes = shown(results, "scenarios").notes
    assert (
        f"Spawning biomass in 2024 is {fitted} in the fitted model and {ahead} in this table."
        in notes
    )
    assert "at the start of the year" in notes


def test_the_chapters_table_has_intervals_and_the_older_file_keeps_its_columns():
    results = aged()
    series = shown(results, "population_intervals")
    for quantity, label in (
        ("biomass", "Biomass"),
        ("spawning_biomass", "Female spawning biomass"),
    ):
        row = results.estimates.get(quantity, year=2010)
        cells = [
            series.column(f"{label} (t) {end}")["2010"] for end in ("Estimate", "Lower", "Upper")
        ]
        assert cells == whole(row.estimate, row.lower, row.upper) and row.lower < row.upper
        assert series.column(f"{label} (t) Lower")["2026"] == "n/a"  # which is projected
    assert len(series.header) == 10 and "with 95% intervals" in series.caption
    assert len(shown(results, "population").header) == 4
    assert exhibits_of(results)["tbl-population"].table.name == "population_intervals"


def test_numbers_at_age_can_be_cited_but_no_standard_part_cites_them():
    assert "tbl-numbers-by-age" in exhibits_of(synthesis())
    assert "tbl-numbers-by-age" not in in_chapter(synthesis())
