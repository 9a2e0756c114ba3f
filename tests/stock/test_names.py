"""One thing has one name in all of a stock's tables, and a name that others lack is reported."""

import pytest
from pytest import approx

from assess.core.names import nearly_same, spelling
from made_up import (
    LAST_SURVEY,
    TIER5,
    Y,
    catches,
    long,
    of_inputs,
    ofl,
    run_catch,
    run_survey,
    run_tables,
    table,
)
from support import RANDOM_EFFECTS, refusal

ONE, TWO = [7013, 6421, 7305, 7000], [2987, 3350, 2861, 3000]
COMPLEX = {"Dusky": ONE, "Harlequin": TWO}
AREAS = {"Kodiak": ONE, "Yakutat": TWO}
TIER6 = {"rule": "tier6", "years": [Y - 3, Y - 1]}
CAUGHT = [90, 100, 110, 60]


def catch_of(*names, label="species"):
    series = {name: [value + 7 * i for value in CAUGHT] for i, name in enumerate(names)}
    return {"catch": long(label, "catch", series)}


@pytest.mark.parametrize(
    "other", ["ebs slope", "EBS_Slope", " EBS  Slope", "EBS-slope", "EBSslope"]
)
def test_case_spaces_and_underscores_never_make_two_names(other):
    results = run_survey({"EBS slope": [*ONE[:2], None, None], other: [None, None, *ONE[2:]]})
    assert ofl(results) == approx(700) and not results.warnings
    assert results.notes == [
        f"survey.csv: read the stratum '{' '.join(other.split())}' as 'EBS slope'."
    ]


def test_which_names_are_one_and_which_are_alike():
    assert spelling("Aleutián W.") == spelling("aleutian_w") and spelling("1-50") != spelling("150")
    assert nearly_same("Dusky", "dusky rockfish") and nearly_same("Harlequin", "Harlequinn")
    for one, other in [
        ("Area 610", "Area 620"),
        ("Eastern GOA", "Western GOA"),
        ("SST", "non-SST"),
    ]:
        assert not nearly_same(one, other)


def test_the_config_and_every_table_take_the_surveys_spelling():
    harvest = {"rule": "tier5", "natural_mortality": {"DUSKY": 0.1, "harlequin": 0.2}}
    results = run_survey(COMPLEX, "species", catch_of("dusky", "HARLEQUIN"), harvest=harvest)
    assert ofl(results) == approx(1300) and catches(results, species="Dusky")[Y] == 60
    assert not results.warnings
    own = {"members": {"harlequin": TIER6}, "tables": catch_of("dusky", "HARLEQUIN")}
    assert ofl(run_survey(COMPLEX, "species", **own)) == approx(700 + 107)


def test_a_member_that_no_survey_has_is_spelt_as_the_config_has_it():
    tables = catch_of("Dusky", "Harlequin", "YELLOWEYE")
    results = run_survey(COMPLEX, "species", tables, members={"Yelloweye": TIER6})
    assert results.facts["members"] == ["Dusky", "Harlequin", "Yelloweye"]
    results = run_catch(catch_of("Tiger", "China")["catch"], members={"TIGER": TIER6})
    assert results.facts["members"] == ["China", "Tiger"]


def test_one_species_cannot_be_given_twice_in_a_config():
    twice = {"rule": "tier5", "natural_mortality": {"Dusky": 0.1, "dusky": 0.2, "Harlequin": 0.1}}
    assert refusal(run_survey, COMPLEX, "species", harvest=twice).endswith(
        ", harvest.natural_mortality: 'dusky' is given twice. Keep one of them."
    )
    assert refusal(
        run_survey, COMPLEX, "species", members={"Dusky": TIER5, "dusky": TIER5}
    ).endswith(", members.dusky: 'dusky' and 'Dusky' are the same species. Give it one rule.")


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"areas": {"W": ["a"], "E": ["A"]}}, "the stratum 'a' is listed twice"),
        ({"areas": {"West": ["a"], "west": ["b"]}}, "the area 'West' is spelled two ways"),
        ({"also_called": {"a": "b", "c": "B"}}, "'b' is listed twice"),
    ],
)
def test_a_config_gives_each_name_one_meaning(config, message):
    assert message in refusal(run_survey, AREAS, **config)


@pytest.mark.parametrize("label", ["stratum", "species"])
def test_a_name_that_stops_as_another_starts_is_queried(label):
    series = {"Old": [*ONE[:2], None, None], "New": [None, None, *ONE[2:]], "Reef": TWO}
    assert refusal(run_survey, series, label) == (
        f"survey.csv, line 6: the {label} 'Old' stops in 2016, and 'New' starts in 2018. Treating "
        f"them as separate could count the same fish twice. If they are the same {label}, add "
        "`also_called: {'Old': 'New'}` to the config. If they are different, add `distinct: "
        "['New']`."
    )
    joined = run_survey(series, label, also_called={"Old": "new"})
    assert ofl(joined) == approx(1000) and not joined.warnings
    for name in ("Old", "New"):
        apart = run_survey(series, label, distinct=name, estimator=RANDOM_EFFECTS)
        assert ofl(apart) > 1500


def test_a_later_start_or_a_single_old_survey_is_only_warned_of():
    told = (
        "survey.csv: the species 'Old' stops in 2014, and 'New' starts in {}. Both are "
        "counted. If they are the same species, add `also_called: {{'Old': 'New'}}`. If not, "
        "add `distinct: ['New']`."
    )
    gap = {"Old": [900, 950, None, None, None], "New": [None, None, None, 800, 700]}
    assert told.format(2018) in run_survey(gap | {"Reef": [3100, *TWO]}, "species").warnings
    once = {"Old": [950, None, None, None], "New": [None, 850, 800, 700], "Reef": TWO}
    assert told.format(2016) in run_survey(once, "species").warnings


def test_names_that_overlap_in_one_survey_are_queried_only_if_alike():
    def series(new):
        return {"Dusky": [*ONE[:3], None], new: [None, None, 6900, 7000], "Reef": TWO}

    assert "stops in 2018, and 'Dusky rockfish' starts in 2018" in refusal(
        run_survey, series("Dusky rockfish"), "species"
    )
    assert run_survey(series("Tiger"), "species").warnings == [
        "survey.csv: there is no survey of Dusky after 2018, so older data are used for it."
    ]


def test_a_misspelling_in_one_year_is_queried():
    series = {"Shumagin": [7013, None, 7305, 7000], "Shumagen": [None, 6421, None, None]}
    assert refusal(run_survey, series | {"Reef": TWO}).startswith(
        "survey.csv, line 4: 'Shumagen' is much like 'Shumagin', and they never appear together. "
        "Treating them as separate"
    )
    for name in series:
        assert ofl(run_survey(series | {"Reef": TWO}, "species", distinct=name)) == approx(1642.1)


def test_a_series_that_is_given_twice():
    assert (
        "'Dusky rockfish' is much like 'Dusky', with the same values. Treating them as separate"
        in refusal(run_survey, {"Dusky": ONE, "Dusky rockfish": ONE}, "species")
    )
    assert run_survey({"Kelp": ONE[1:], "Reef": ONE[1:]}).warnings == [
        "survey.csv: 'Reef' has the same values as 'Kelp' in every year, and both are counted. If "
        "that is right, add `distinct: ['Reef']`."
    ]
    assert not run_survey({"Kelp": ONE[2:], "Reef": ONE[2:]}).warnings
    assert not run_survey({"Dusky": ONE, "Dusky dark": TWO}, "species").warnings


def test_a_member_that_nearly_matches_a_surveyed_species_is_queried():
    given = {"rule": "carried_over", "ofl": 50, "source": "Made up."}
    members = {"members": {"Harlequin rockfish": given}}
    assert refusal(run_survey, COMPLEX, "species", **members).endswith(
        ", members.Harlequin rockfish: 'Harlequin rockfish' is much like 'Harlequin', and "
        "treating them as two members could count the same fish twice. If they are the same "
        "species, add `also_called: {'Harlequin': 'Harlequin rockfish'}`. If they are "
        "different, add `distinct: ['Harlequin rockfish']`."
    )
    names = {"also_called": {"Harlequin": "Harlequin rockfish"}}
    assert ofl(run_survey(COMPLEX, "species", **members, **names)) == approx(750)
    apart = run_survey(COMPLEX, "species", **members, distinct="Harlequin rockfish")
    assert ofl(apart) == approx(1050)


def test_near_misses_among_caught_species():
    given = {"rule": "carried_over", "ofl": 50, "source": "Made up."}
    catch = catch_of("Tiger", "China")["catch"]
    assert "much like 'Tiger'" in refusal(run_catch, catch, members={"Tiger rockfish": given})
    assert ofl(run_catch(catch_of("Shark", "Salmon shark")["catch"])) == approx(207)
    tables, own = catch_of("Dusky", "Harlequin rockfish"), {"Harlequin rockfish": TIER6}
    assert "much like 'Harlequin'" in refusal(run_survey, COMPLEX, "species", tables, members=own)
    tables = catch_of("Dusky", "Harlequin", "Harlequin rockfish")
    assert ofl(run_survey(COMPLEX, "species", tables, members=own)) == approx(1114)


def test_a_setting_for_a_species_that_the_data_lack_is_warned_of():
    rates = {"Dusky": 0.1, "Harlequin": 0.1, "Redstripe": 0.1}
    results = run_survey(COMPLEX, "species", harvest=TIER5 | {"natural_mortality": rates})
    assert results.warnings == [
        "The data do not include Redstripe, so the limits leave it out. "
        "`harvest.natural_mortality` names it. Give it a rule under `members`, or remove it."
    ]


def test_catch_of_a_species_that_is_no_member_counts_and_is_warned_of():
    results = run_survey(COMPLEX, "species", catch_of("Dusky", "Harlequin", "Pollock"))
    assert catches(results)[Y] == 60 + 67 + 74
    assert results.warnings == [
        "catch.csv: Pollock is in no other table, but is counted as part of this stock. Is it "
        "part of the stock? If not, keep only the stock's rows with {file: ..., where: "
        "{species: [...]}}. If so, add `distinct: ['Pollock']`."
    ]
    tables = catch_of("Dusky", "Harlequin", "Pollock")
    assert not run_survey(COMPLEX, "species", tables, distinct="Pollock").warnings
    chosen = {"file": "catch.csv", "where": {"species": ["Dusky", "Harlequin", "Pollock"]}}
    assert not run_survey(COMPLEX, "species", tables, catch=chosen).warnings


def test_a_near_miss_in_the_catch_is_offered_as_another_name():
    assert run_survey(COMPLEX, "species", catch_of("Dusky rockfish", "Harlequin")).warnings == [
        "catch.csv: Dusky rockfish is in no other table, but is counted as part of this stock. "
        "Is it part of the stock? If 'Dusky rockfish' is 'Dusky', add `also_called: {'Dusky': "
        "'Dusky rockfish'}`.",
        "catch.csv: there is no catch of Dusky, so the stock's catch may be too low. Write 0 if "
        "there was no catch.",
    ]


@pytest.mark.parametrize(
    ("name", "is_stranger"),
    [("326", False), ("Rockfish, dusky", False), ("Rockfish", False), ("GOA perch rockfish", True)],
)
def test_a_catch_of_one_species_may_be_the_stock_under_another_name(name, is_stranger):
    results = run_survey(AREAS, tables=catch_of(name), name="GOA dusky rockfish")
    assert bool(results.warnings) == is_stranger
    assert not run_survey(COMPLEX, "species", catch_of("326")).warnings


def test_a_catch_of_this_stock_and_another_is_refused():
    assert refusal(run_survey, AREAS, tables=catch_of("Dusky", "Pollock"), name="GOA dusky") == (
        "catch.csv, line 3: this table seems to hold several stocks, and they would be added "
        "together. Is Pollock part of this one? If not, keep only the stock's rows with {file: "
        "..., where: {species: [...]}}. If so, add `distinct: ['Pollock']`."
    )
    one = {"Dusky": ONE}
    assert refusal(run_survey, one, "species", catch_of("Dusky", "Pollock"), name="GOA dusky")
    tables = catch_of("Dusky", "Harlequin", "Pollock")
    assert run_survey(COMPLEX, "species", tables, name="Dusky complex").warnings
    assert run_survey(AREAS, tables=catch_of("Tiger", "China"), name="Reef fish").warnings


@pytest.mark.parametrize("key", ["other_removals", "earlier_assessments", "species_limits"])
def test_strangers_in_the_other_tables_are_warned_of(key):
    def warnings(*names):
        rows = [(Y - 1, name, 2019, 5 + i, 20 + i) for i, name in enumerate(names)]
        tables = {"other": [("year", "species", "assessment", "catch", "ofl"), *rows]}
        tables |= catch_of("Dusky", "Harlequin", "Tiger")
        return run_survey(
            COMPLEX, "species", tables, distinct="Tiger", **{key: "other.csv"}
        ).warnings

    (warning,) = warnings("Dusky", "Pollock")
    assert warning.startswith("other.csv: Pollock is in no other table")
    assert "is 'Dusky'" in warnings("Duskey", "Harlequin")[0] and not warnings("Dusky", "Tiger")


def test_a_catch_that_lacks_one_of_the_surveys_areas_is_warned_of():
    assert run_survey(AREAS, tables=catch_of("Kodiak", label="area")).warnings == [
        "catch.csv: there is no catch for Yakutat, which the survey has, so the stock's catch "
        "may be too low. Write 0 if there was no catch."
    ]
    areas = {"West": ["Kodiak"], "East": ["Yakutat"]}
    for names in (["Kodiak"], ["west"]):
        results = run_survey(AREAS, tables=catch_of(*names, label="area"), areas=areas)
        assert "no catch for East," in results.warnings[0]


def test_areas_that_divide_the_stock_another_way_are_no_fault():
    results = run_survey(AREAS, tables=catch_of("Inside", "Outside", label="area"))
    assert not results.warnings and not results.notes
    results = run_survey(AREAS, tables=catch_of("Kodiak", "Inside", label="area"))
    assert not results.warnings and results.notes == ["catch.csv: the survey has no area Inside."]


def test_a_near_miss_among_areas_is_queried():
    told = (
        "catch.csv: the area '{0}' is treated as separate from the survey's 'Yakutat'. If they "
        "are the same area, add `also_called: {{'Yakutat': '{0}'}}`."
    )
    slip = catch_of("Kodiak", "Yakutaat", label="area")
    assert run_survey(AREAS, tables=slip).warnings == [told.format("Yakutaat")]
    assert not run_survey(AREAS, tables=slip, distinct="Yakutaat").warnings
    part = run_survey(AREAS, tables=catch_of("Kodiak", "Yakutat Bay", label="area"))
    assert not part.warnings and told.format("Yakutat Bay") in part.notes


@pytest.mark.parametrize("method", ["recent_surveys", "random_effects"])
def test_an_apportionment_that_lacks_an_area_is_warned_of(method):
    shares = {"shares": long("stratum", "biomass", AREAS, step=2, cv=0.2)}
    settings = {"method": method, "survey": "shares.csv"}
    if method == "random_effects":
        settings = {"method": method, "estimator": RANDOM_EFFECTS | {"survey": "shares.csv"}}
    results = run_survey(
        AREAS | {"Chirikof": [900, 950, 800, 700]}, tables=shares, apportionment=settings
    )
    assert of_inputs(results) == [
        "shares.csv: there is no row for Chirikof, although the model's survey has data there, so "
        "the whole ABC goes to the other areas."
    ]


def test_an_apportionment_of_another_species_is_warned_of():
    rows = [(Y, name, area, 50 + len(area), 0.2) for name in ("Dusky", "Pollock") for area in AREAS]
    shares = {"shares": [("year", "species", "stratum", "biomass", "cv"), *rows]}
    settings = {"method": "recent_surveys", "survey": "shares.csv", "weights": [1]}
    results = run_survey(COMPLEX, "species", shares, apportionment=settings)
    assert results.warnings[0].startswith("shares.csv: Pollock is in no other table")


def test_areas_may_name_a_pool_and_be_spelt_freely():
    series = AREAS | {"Chirikof": [900, 950, 800, 1000]}
    results = run_survey(
        series,
        tables=catch_of("KODIAK", "EAST", label="area"),
        estimator=RANDOM_EFFECTS | {"pool": {"Inshore": ["kodiak", "CHIRIKOF"]}},
        areas={"West": ["inshore"], "East": ["yakutat"]},
        apportionment={"method": "recent_surveys", "weights": [1]},
    )
    assert results.estimates.value("area_share", area="West", year=Y + 1) == approx(8 / 11)
    assert catches(results, area="East")[Y] == 67 and not of_inputs(results)


def test_every_stratum_needs_an_area():
    settings = {"apportionment": "recent_surveys", "areas": {"West": ["Kodiak"]}}
    assert refusal(run_survey, AREAS, **settings).endswith(
        ", areas: the stratum 'Yakutat' is in no area. Add it to one."
    )
    survey = {"survey": table("year,biomass,cv;2018,900,0.2;2020,800,0.2")}
    assert refusal(
        run_tables, survey, estimator=RANDOM_EFFECTS, areas={"West": ["Kodiak"]}
    ).endswith(", areas: the survey has no stratum column. Remove `areas`.")


def test_a_species_with_no_fish_is_left_out_of_the_roster_unless_it_has_its_own_rule():
    series, fit = COMPLEX | {"Tiger": [0] * 4}, {"estimator": RANDOM_EFFECTS}
    assert run_survey(series, "species", **fit).facts["members"] == ["Dusky", "Harlequin"]
    tables = catch_of("Dusky", "Harlequin", "Tiger")
    results = run_survey(series, "species", tables, members={"Tiger": TIER6}, **fit)
    assert ofl(results, species="Tiger") == approx(114)


def test_repeated_rows_name_the_column_that_tells_them_apart():
    survey = {"survey": long("Subdistrict", "biomass", AREAS, cv=0.2)}
    message = refusal(run_tables, survey, estimator=LAST_SURVEY)
    assert "The column 'Subdistrict' tells them apart (Kodiak, Yakutat)" in message
    assert message.count("is repeated") == 1 and "3 more lines" in message


def test_a_species_that_was_renamed_in_the_catch_gets_no_second_limit():
    series = {"Sleeper": [100, 120, 0, 0], "Sleeper shark": [0, 0, 90, 50], "Salmon": [5, 6, 7, 8]}
    catch = long("species", "catch", series)
    assert refusal(run_catch, catch).startswith(
        "catch.csv, line 3: 'Sleeper shark' is much like 'Sleeper', and they never appear together."
    )
    assert ofl(run_catch(catch, also_called={"Sleeper": "Sleeper shark"})) == approx(310 / 3 + 6)
    surveyed = {"Sleeper": ONE, "Sleeper shark": TWO, "Salmon": [90, 80, 70, 60]}
    assert ofl(run_survey(surveyed, "species", {"catch": catch})) == approx(1006)


@pytest.mark.parametrize(
    ("key", "label", "column"),
    [("catch", "area", "catch"), ("catch", "FMP", "catch"), ("specifications", "area", "ofl")],
)
def test_rows_of_the_other_management_plan_are_refused(key, label, column):
    tables = {key: long(label, column, {"GOA": [310, 320], "BSAI": [500, 450]})}
    assert refusal(run_survey, AREAS, tables=tables, name="Gulf dusky") == (
        f"{key}.csv, line 3: BSAI is outside the region of 'Gulf dusky', but would be added to "
        f"the stock. Keep only the stock's rows with {{file: ..., where: {{{label}: [...]}}}}. If "
        "it belongs to the stock, add `distinct: ['BSAI']`."
    )
    chosen = {key: {"file": f"{key}.csv", "where": {label: ["GOA", "BSAI"]}}}
    for config in (
        {"distinct": "BSAI"},
        chosen,
        {"name": "Sablefish"},
        {"name": "BSAI and GOA cod"},
    ):
        assert not run_survey(AREAS, tables=tables, **{"name": "Gulf dusky"} | config).warnings


def test_a_survey_of_the_other_management_plan_is_refused():
    assert "Kodiak, Yakutat is outside" in refusal(run_survey, AREAS, name="Aleutian dusky")
    assert ofl(run_survey({"Western": ONE, "Eastern": TWO}, name="Aleutian dusky")) == approx(1000)


def test_a_catch_that_shares_one_telling_word_with_the_stock_is_its_own():
    assert not run_survey(
        AREAS, tables=catch_of("Dusky, light"), name="GOA dusky rockfish"
    ).warnings
    assert not run_survey(
        AREAS, tables=catch_of("Rockfish, dusky", "Dusky rockfish east"), name="Dusky rockfish"
    ).warnings


def test_an_apportionment_may_name_the_strata_of_an_area():
    shares = {"shares": long("stratum", "biomass", {"Kodiak": ONE}, step=2)}
    settings = {"method": "recent_surveys", "survey": "shares.csv"}
    results = run_survey(
        AREAS, tables=shares, apportionment=settings, areas={"West": "Kodiak", "East": "Yakutat"}
    )
    assert "no row for East," in results.warnings[0]


def test_the_rules_cover_every_estimated_species():
    assert refusal(run_survey, COMPLEX, "species", harvest=None, members={"Dusky": TIER5}).endswith(
        ", members: no rule covers Harlequin. Add one for each."
    )
    assert refusal(run_survey, AREAS, members={"Dusky": TIER5}).endswith(
        ", members: the data name no species, so the stock cannot be one member of a complex. Add "
        "a species column, or give that stock a config of its own and name it under `members`, "
        "with `rule: from_config`."
    )


def test_a_lone_species_takes_the_whole_catch_under_any_name():
    tables = {"catch": long("species", "catch", {"Sebastes borealis": [100, 140]})}
    members = {"Shortraker": {"rule": "tier6", "years": [Y - 1, Y]}}
    results = run_survey({"Shortraker": [7000]}, "species", tables, harvest=None, members=members)
    assert ofl(results) == approx(120)
