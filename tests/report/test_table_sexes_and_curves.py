"""The tables and passages of a model with sexes, fisheries and a stock-recruit curve."""

import assess
from shown import digits, passage, places, shown, whole
from two_sexes import OPTIONS, STEADY, WEIGHT, example, stock


def detail(name, **key):
    (row,) = (r for r in example().details[name] if key.items() <= r.items())
    return row


def test_msy_has_a_table_of_its_own():
    table, get = shown(example(), "msy"), example().estimates.get
    assert table.row("MSY (t)") == whole(*get("msy")[6:])
    assert table.row("F_MSY") == digits(3, *get("f_msy")[6:])
    rate = get("msy_exploitation_rate")
    assert table.notes.endswith(f"has an SE of {rate.se / rate.estimate:.3g}.")
    assert "MSY (t)" not in shown(example(), "parameters").column("Estimate")
    assert shown(example(), "reference_points").caption == "Reference points of Tier 3."


def test_each_fishery_has_its_catch_and_its_f():
    table, value = shown(example(), "fisheries"), example().estimates.value
    catches, rates = (
        [value(quantity, source=name, year=2000) for name in ("trawl", "longline")]
        for quantity in ("fitted_catch", "fishing_mortality")
    )
    assert table.row("2000") == [*whole(*catches), *places(3, *rates)]


def test_the_tables_at_age_have_each_sex():
    males = shown(example(), "numbers_by_age_males")
    assert males.row("2000")[4:5] == digits(
        3, detail("numbers_at_age", year=2000, age=5, sex="male")["numbers"]
    )
    m = example().estimates.value("natural_mortality", source="male")
    curves = [
        detail("selectivity", source=fleet, sex=sex, year=2024, age=5)["selectivity"]
        for fleet in ("trawl", "longline", "survey")
        for sex in ("female", "male")
    ]
    assert shown(example(), "life_history").row("5") == [
        *whole(*WEIGHT[:, 4]),
        *digits(3, 0.2, m),
        *places(3, 0.5, *curves[:-1]),
    ]


def test_sexes_that_are_sampled_apart_have_their_own_sample_sizes():
    table = shown(assess.run(stock(OPTIONS["lengths by sex"])), "sample_sizes")
    sizes = {h: table.column(h)["1995"] for h in table.header if "Input" in h and "trawl" not in h}
    assert list(sizes.values()) == ["100", "3", "2", "200"]
    assert "longline length, males" in list(sizes)[2]


def test_the_chapter_describes_the_model_that_was_used():
    text = passage(example(), "model")
    for words in (
        "numbers N of each sex at ages 1 to 15",
        "Natural mortality is fixed at 0.2 for females, and estimated for males.",
        "its a50 has yearly deviations with a log-scale SD of 0.1; its slope is that of females",
        "Male selectivity is multiplied by a factor that is estimated.",
        "A Beverton-Holt stock-recruit curve is fitted within the model.",
        "it varies with temperature",
        "In the trawl age, longline age and survey age compositions, each year's females and males",
        "Fishable biomass is the biomass of ages 4 and older",
    ):
        assert words in text
    assert "The standard error s of" in passage(example(), "rules")
    assert "are those of Tier 3" in passage(example(), "scenarios")


def test_the_chapter_states_the_penalties_the_windows_and_the_slips():
    changes = STEADY | OPTIONS["a Ricker curve in some years"]
    changes |= {
        "projection": {"fishery_weight": 1},
        "as_published": {"msy_rate_without_plus_group": True},
    }
    results = assess.run(stock(changes, harvest={"rule": "tier3", "recruits_from": "curve"}))
    text = passage(results, "model")
    for words in (
        "Deviations from the curve, in 1985 to 2020, "
        "with a standard deviation that is fixed at 0.4.",
        "Deviations from the mean, in all years, with a standard deviation that is fixed at 0.5 "
        "and a weight",
        "weight in the catch is that of the terminal year. "
        "The other schedules are means of the last 5",
        "As in the published assessment, the exploitation rate at MSY leaves",
    ):
        assert words in text
    assert "with a mean given by the stock-recruit curve" in passage(results, "rules")
    assert any("msy_rate_without_plus_group" in note for note in results.notes)


def test_the_sources_of_data_tell_fisheries_from_surveys():
    assert [row[:2] for row in shown(example(), "data_sources").rows] == [
        ["Fishery", "Catch"],
        ["Trawl fishery", "Age compositions"],
        ["Longline fishery", "Age compositions"],
        ["Survey", "Biomass"],
        ["Survey", "Age compositions"],
        ["Survey", "Covariates of catchability"],
    ]
