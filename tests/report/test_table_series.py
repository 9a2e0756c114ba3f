"""What was estimated for each year, beside the indices and earlier assessments."""

import math

from made_up import Y, table
from report_runs import (
    FISH,
    SMOOTHED,
    TIER1,
    TWO_SPECIES,
    aged,
    pair,
    produced,
    projected,
    smoothed,
    surveyed,
    synthesis,
    with_member,
)
from shown import details, digits, places, shown, tables_of, whole
from ss_model import Model
from ss_report import SURVEY_ERRORS

ENDS = ("Estimate", "Lower", "Upper")


def with_interval(results, quantity, **key):
    row = results.estimates.get(quantity, **key)
    return row.estimate, row.lower, row.upper


def test_each_area_has_its_own_biomass_and_interval_in_each_year():
    results = smoothed()
    biomass = shown(results, "biomass")
    assert biomass.header[1:] == [f"{a} {end}" for a in ("Total", "West", "East") for end in ENDS]
    assert [row[0] for row in biomass.rows] == [str(year) for year in range(2010, 2023)]
    for year in range(2010, 2023):
        areas = [with_interval(results, "biomass", area=a, year=year) for a in ("", "West", "East")]
        assert biomass.row(str(year)) == whole(*(value for area in areas for value in area))
    assert "no survey before 2012" in biomass.notes


def test_each_species_has_a_table_of_its_own_biomass():
    results = pair()
    for species, amount in (("Dusky", 4000), ("Harlequin", 6000)):
        _, lower, upper = with_interval(results, "biomass", species=species, year=Y)
        assert shown(results, f"biomass {species}").row("2020") == whole(amount, lower, upper)
        assert f"(t) of {species}, with 95%" in shown(results, f"biomass {species}").caption
    assert shown(results, "biomass").row("2020")[0] == "10,000"


def test_a_production_model_has_its_smoothed_biomass_beside_the_filtered():
    results = produced()
    biomass = shown(results, "biomass")
    assert biomass.header[1:] == [f"{name} {end}" for name in ("Total", "Smoothed") for end in ENDS]
    assert biomass.row("2015") == whole(
        *with_interval(results, "biomass", year=2015),
        *with_interval(results, "smoothed_biomass", year=2015),
    )


def test_a_mean_of_surveys_gives_one_biomass_for_each_species():
    results = pair()
    mean = shown(results, "mean_biomass")
    assert mean.header == ["Stock", "Biomass (t)", "Lower 95%", "Upper 95%"]
    assert mean.rows == [
        [
            name or "Total",
            *whole(amount, *with_interval(results, "biomass", species=name, year=Y)[1:]),
        ]
        for name, amount in (("Dusky", 4000), ("Harlequin", 6000), ("", 10_000))
    ]
    assert shown(surveyed(), "mean_biomass").row("Test")[0] == "8,000"
    assert "mean_biomass" not in tables_of(smoothed())


def test_the_time_series_end_with_the_assessment_year():
    assert shown(projected(), "time_series").rows == [
        [str(year), *whole(FISH.spawners(numbers, f)), *places(3, f)]
        for year, (numbers, f) in FISH.path().items()
    ]


def test_each_time_series_has_its_own_interval():
    results = aged()
    series = shown(results, "time_series")
    names = ("Female spawning biomass (t)", "Recruitment (millions)", "Fishing mortality")
    assert series.header[1:] == [f"{name} {end}" for name in names for end in ENDS]
    assert series.row("1991") == [
        *whole(*with_interval(results, "spawning_biomass", year=1991)),
        *places(1, *with_interval(results, "recruitment", year=1991)),
        *places(3, *with_interval(results, "fishing_mortality", year=1991)),
    ]


def test_each_species_of_a_production_model_has_its_own_time_series():
    results = produced(TWO_SPECIES, catchability=1)
    for species in ("Dusky", "Harlequin"):
        key = {"species": species, "year": 2018}
        assert shown(results, f"time_series {species}").row("2018") == [
            *places(3, *with_interval(results, "fishing_mortality", **key)),
            *whole(results.estimates.value("surplus_production", **key)),
        ]
        smooth = whole(*with_interval(results, "smoothed_biomass", **key))
        assert shown(results, f"biomass {species}").row("2018")[3:] == smooth


def test_earlier_assessments_stand_beside_the_fitted_years_of_this_one():
    earlier = table("""assessment,year,biomass,fishing_mortality
        2018,2012,2750,0.11; 2018,2013,2650,; 2016,2012,2600,""")
    results = synthesis(tables={"earlier": earlier}, earlier_assessments="earlier.csv")
    beside, model = shown(results, "earlier_assessments"), Model()
    assert dict(zip(beside.header[1:], beside.row("2012"), strict=True)) == {
        "Biomass (t) 2018": "2,750",
        "Biomass (t) 2016": "2,600",
        "Biomass (t) This assessment": whole(model.biomass(model.numbers[2012]))[0],
        "Fishing mortality 2018": "0.110",
        "Fishing mortality This assessment": "0.090",
    }
    assert beside.rows[-1][0] == "2020"


def test_each_species_is_set_beside_its_own_earlier_biomass():
    earlier = table(
        "assessment,species,year,biomass; 2018,Dusky,2020,4200; 2018,Harlequin,2020,5700"
    )
    beside = shown(pair({"earlier_assessments": earlier}), "earlier_assessments")
    cells = dict(zip(beside.header[1:], beside.row("2020"), strict=True))
    for species, then, now in (("Dusky", "4,200", "4,000"), ("Harlequin", "5,700", "6,000")):
        assert cells[f"Biomass (t): {species} 2018"] == then
        assert cells[f"Biomass (t): {species} This assessment"] == now


def test_a_survey_stands_beside_the_biomass_of_its_stratum_and_year():
    results = smoothed()
    fit, sd = shown(results, "survey_fit"), math.sqrt(math.log(1 + 0.15**2))
    assert fit.header == ["Year", "Observed", "CV", "Predicted", "Residual", "One step ahead"]
    for year, area, observed, _ in SMOOTHED["survey"][1:]:
        fitted = results.estimates.value("biomass", area=area, year=year)
        residual = math.log(observed / fitted) / sd
        expected = [*whole(observed), "0.15", *whole(fitted), *places(2, residual)]
        assert fit.under(area).row(str(year))[:4] == expected
    assert len(fit.rows) == 2 + len(SMOOTHED["survey"][1:])


def test_an_index_keeps_three_digits_and_has_its_residual_one_step_ahead():
    results = smoothed()
    value = results.estimates.value
    fitted = value("catchability", source="longline") * value("biomass", year=2015)
    residual = math.log(21.5 / fitted) / math.sqrt(math.log(1 + 0.1**2))
    (ahead,) = (
        row["one_step_residual"]
        for row in details(results, "index_fits")
        if (row["source"], row["year"]) == ("longline", 2015)
    )
    expected = ["21.5", "0.10", *digits(3, fitted), *places(2, residual, ahead)]
    assert shown(results, "longline_fit").row("2015") == expected


def test_stock_synthesis_indices_are_those_of_the_years_that_it_used():
    model, fit = Model(), shown(synthesis(), "Survey_fit")
    assert fit.header == ["Year", "Observed", "CV", "Predicted", "Residual"]
    assert [row[0] for row in fit.rows] == [str(year) for year in SURVEY_ERRORS]
    for year, error in SURVEY_ERRORS.items():
        fitted = model.biomass(model.numbers[year])
        expected = [
            *whole(fitted * math.exp(error)),
            "0.20",
            *whole(fitted),
            *places(2, error / 0.2),
        ]
        assert fit.row(str(year)) == expected


def test_a_member_from_another_config_is_no_part_of_the_fitted_biomass():
    biomass = shown(with_member(), "biomass")
    assert set(biomass.column("Total Estimate").values()) == {"10,000"}
    assert "of Dusky, Harlequin" in biomass.caption


def test_a_fitted_biomass_is_shown_though_the_limits_rest_on_another():
    own = {"Harlequin": TIER1 | {"biomass": {Y + 1: 7000, Y + 2: 6500}}}
    plain = produced(TWO_SPECIES)
    displaced = produced(TWO_SPECIES, {"members": own})
    for name in ("biomass Harlequin", "time_series Harlequin"):
        fitted = [row for row in shown(plain, name).rows if row[0] != "2022"]  # which Tier 5 adds
        assert shown(displaced, name).rows == fitted


def test_each_species_survey_stands_under_its_own_name():
    fit = shown(pair(), "survey_fit")
    assert "the survey (t)" in fit.caption
    # The SEs are 500 t, from 300 and 400, and 780 t, from 300 and 720.
    assert fit.under("Dusky").rows == [["2020", "4,000", "0.13", "4,000", "0.00"]]
    assert fit.under("Harlequin").rows == [["2020", "6,000", "0.13", "6,000", "0.00"]]


def test_recruits_of_a_later_age_are_said_to_be_so():
    results = synthesis(estimator={"first_age": 1})
    assert "Recruitment is at age 1" in shown(results, "time_series").caption
    assert "Recruitment is at age 1." in shown(results, "population").notes
