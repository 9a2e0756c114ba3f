"""What is refused, noted or warned of in a model with sexes, fisheries and varying parameters."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import assess
from assess.assessment.read import read_assessment
from assess.assessment.runner import check_config
from assess.config.saved import saved_settings
from assess.estimators.age_structured.recruitment import penalized_years
from assess.estimators.registry import build_model
from support import model_of, refusal
from two_sexes import (
    AGES,
    LONGLINE,
    OPTIONS,
    STEADY,
    SURVEY,
    TABLES,
    TRAWL,
    YEARS,
    each_option,
    stock,
    usual_tables,
)

Q, M = f"{SURVEY}.catchability", "natural_mortality"


def checked(changes=None, tables=None, **config):
    return check_config(assess.load(stock(changes, tables, **config)))


def warnings(changes=None, tables=None, **config):
    return [str(each) for each in checked(changes, tables, **config).stock.reader.warnings]


@each_option
def test_no_option_warns_and_each_is_saved_and_read_back_whole(option):
    assessment = checked(OPTIONS[option])
    assert not assessment.stock.reader.warnings
    saved = assessment.settings.model_dump(mode="json")
    estimator = saved_settings(saved).estimator
    assert estimator.model_dump(mode="json") == saved["estimator"]
    assert estimator.varying_parameters().keys() == assessment.model.data.varying.keys()


REFUSED = [
    ({"sexes": None}, "`natural_mortality.female` needs two sexes. Add `sexes: 2`"),
    ({"sexes": 3}, "estimator.sexes"),
    ({f"{M}.male": None}, "give both `female` and `male`"),
    ({f"{M}.value": 0.2}, "`female` takes the place of `value`"),
    ({f"{M}.multiplier": 1}, "`multiplier` needs a `table`"),
    ({f"{M}.male": 26}, "If it is a percent, write 0.26"),
    ({f"{M}.male": {"from_age": {2: 0.3}}}, "`from_age` must start at 1, and end by 15"),
    ({f"{M}.male": {"from_age": {1: 0.3, 16: 0.2}}}, "`from_age` must start at 1, and end by 15"),
    ({f"{M}.male": {"same_as": "femal"}}, "has no such value of its own. Did you mean 'female'?"),
    ({f"{M}.male": {"same_as": "female", "value": 0.2}}, "Remove either `same_as` or `value`"),
    ({f"{M}.male": {"value": 0.2, "plus": 0.1}}, "`times` and `plus` need `same_as`"),
    ({f"{M}.male": {"same_as": "female", "plus": -0.2}}, "adding this to 0.2 gives zero or less"),
    ({M: {"female": {"same_as": "male"}, "male": {"same_as": "female"}}}, "no such value of its"),
    ({"fishery": {"f_penalty": 1}}, "give either `fishery` or `fisheries`"),
    ({"fisheries": None, "fishery": {"gears": "NPT"}}, "`fishery` includes all of the catch"),
    ({"fisheries.survey": {"gears": "PTR"}}, "'survey' is both a fishery and a survey"),
    ({"surveys.trawl_catch": "second.csv"}, "the name 'trawl_catch' is taken"),
    ({"fisheries.total": {}}, "the name 'total' is taken"),
    ({"fisheries.trawl_male": {}}, "'trawl_male' is the name of two curves"),
    ({f"{TRAWL}.gears": "NPT"}, "no fishery includes the catch of 'PTR'. Add each to a fishery's"),
    ({f"{LONGLINE}.gears": ["HAL", "PTR"]}, "the gear 'PTR' is in trawl too"),
    ({f"{LONGLINE}.gears": None}, "the catch has no gear 'longline'."),
    ({f"{TRAWL}.selectivity.male": None}, "give both `female` and `male`"),
    ({f"{TRAWL}.selectivity.a50": 4}, "each sex has its own curve. Move `a50` there"),
    ({f"{SURVEY}.selectivity": {"same_as": "trawls"}}, "Did you mean 'trawl'?"),
    ({f"{SURVEY}.selectivity": {"same_as": "survey"}}, "which has no curve of its own"),
    ({f"{SURVEY}.selectivity": {"same_as": "trawl", "a50": 3}}, "Remove it or `a50`"),
    (
        {f"{SURVEY}.selectivity": {"same_as": "trawl", "constant_from_age": 9}},
        "Remove `constant_from",
    ),
    ({f"{TRAWL}.selectivity.male": {"same_as": "trawl"}}, "which is itself `same_as: trawl`"),
    (
        {
            f"{LONGLINE}.selectivity": {"blocks": {1980: "logistic", 2030: "logistic"}},
            f"{SURVEY}.selectivity": {"same_as": "longline_2030"},
        },
        "names a block that is outside the model's years",
    ),
    (
        {
            f"{LONGLINE}.selectivity": {
                "blocks": {
                    1980: {"a50": {"deviations": 0.1}},
                    1990: {"mean_of": [1980, 2000]},
                    2000: "logistic",
                }
            }
        },
        "this curve varies by year, so no block can be a `mean_of` it",
    ),
    ({f"{Q}.yearly_prior": {"median": 1, "cv": 1}}, "give either `prior` or `yearly_prior`"),
    ({Q: {"value": 1, "yearly_prior": {"median": 1, "cv": 1}}}, "a fixed value has no prior"),
    ({f"{Q}.covariates.names": ["temperature", "Temperature"]}, "name each covariate once"),
    ({f"{Q}.covariates.names": "salinity"}, "there is no column 'salinity'"),
    (
        {f"{SURVEY}.measures": "numbers", f"{SURVEY}.weight_at_age": "weights.csv"},
        "has no `weight_at",
    ),
    ({"recruitment.curve.steepness": 1.2}, "above 0.2 and at most 1, not 1.2"),
    ({"recruitment.curve.steepness": {"prior": {"mean": 70, "cv": 0.2}}}, "at most 1, not 70"),
    ({"recruitment.curve": "cushing"}, "recruitment.curve"),
    ({"recruitment.curve": None}, "`msy` needs a stock-recruit curve"),
    ({"recruitment": {"penalties": ["curve"]}}, "needs a `curve`, such as `curve: ricker`"),
    ({"recruitment.penalties": ["mean"]}, "no penalty fits the `curve`"),
    ({"recruitment.sum_to_zero": False}, "needs a penalty about the mean"),
    ({"recruitment.penalties": [{"about": "curve", "years": [1990, "Y+1"]}]}, "as in Y or Y-6"),
    ({"recruitment.penalties": [{"about": "curve", "years": ["Y", "Y-5"]}]}, "write the earlier"),
    ({"recruitment.penalties": [{"about": "curve", "years": [2020, "Y-3"]}]}, "needs 3 years"),
    ({"initial_ages": {"sex_difference_sd": 0.5}}, "needs `by_sex: true`"),
    ({"initial_ages": {"form": "flat", "plus_group": True}}, "does not apply to the form flat"),
    ({"msy.fishable_from_age": 15}, "must be from 1 to 14"),
]


@pytest.mark.parametrize(("changes", "said"), REFUSED)
def test_a_config_that_cannot_be_meant_is_refused_with_its_fix(changes, said):
    message = refusal(checked, changes)
    assert said in message and ("stock.yaml, line" in message or ".csv" in message)


WARNED = [
    ({f"{Q}.changes_in": [1981]}, "The change of 1981 has no effect"),
    ({f"{Q}.random_walk": 4}, "If it is a percent, write 0.04"),
    ({f"{LONGLINE}.gears": ["HAL", "POT"]}, "the catch has no gear 'POT'"),
    ({f"{LONGLINE}.selectivity.male_multiplier": 60}, "If it is a percent, write 0.6"),
    (
        {"recruitment.penalties": ["curve", {"about": "mean", "years": [1950, 1960]}]},
        "has no effect",
    ),
    ({"recruitment.penalties": [{"about": "curve", "weight": 300}]}, "300 is unusually high"),
    (
        {"as_published.msy_without_male_multiplier": True, f"{LONGLINE}.selectivity": "logistic"},
        "no effect",
    ),
]


@pytest.mark.parametrize(("changes", "said"), WARNED)
def test_a_setting_that_is_odd_or_idle_is_warned_of(changes, said):
    (warning,) = warnings(changes)
    assert said in warning


def with_rows(name, change):
    """A table with each row changed, or dropped where `change` gives None."""
    header, *rows = (usual_tables() | TABLES)[name]
    return {name: [header, *filter(None, (change(*row) for row in rows))]}


def as_shares(year, sex, size, *counts):
    return year, sex, size, *np.round(np.array(counts) / sum(counts), 4)


def male_size(year, sex, size, *counts):
    return year, sex, size + (sex == "male"), *counts


AGES_KEY = f"{SURVEY}.ages"
BAD_TABLES = [
    (
        {},
        with_rows("survey_ages", as_shares),
        "sex ratio is lost, and they cannot be fitted as `joint`",
    ),
    ({}, with_rows("survey_ages", male_size), "the sexes have different sample sizes"),
    ({f"{AGES_KEY}.sexes": None}, with_rows("survey_ages", male_size), "does not show whether"),
    (
        {},
        with_rows("survey_ages", lambda y, s, *r: None if (y, s) == (1985, "male") else (y, s, *r)),
        "there is only one sex in 1985",
    ),
    (
        {},
        with_rows(
            "survey_ages", lambda y, s, *r: (y, "both" if (y, s) == (1985, "male") else s, *r)
        ),
        "line 5: this year has rows by sex too",
    ),
    (
        {},
        with_rows("survey_ages", lambda y, s, *r: (y, 1 + (s == "male"), *r)),
        "line 2: write the sex as female, male or both",
    ),
    (
        {},
        with_rows("survey_ages", lambda y, s, *r: (y, "F" if s == "male" else s, *r)),
        "line 3: this row is repeated, with its sex written another way",
    ),
    (
        {},
        with_rows("survey_ages", lambda y, s, *r: (y, "", *r) if s == "male" else None),
        "has no rows of females or males",
    ),
    (
        {},
        with_rows("weights", lambda s, *w: (s, *w) if s == "female" else None),
        "no weight for sex male",
    ),
    ({}, with_rows("catch", lambda y, g, c: (y, "" if (y, g) == (1990, "HAL") else g, c)), "gear"),
    (
        {},
        {"catch": [("year", "fleet", "catch"), *usual_tables()["catch"][1:]]},
        "columns: {gear: fleet}",
    ),
    (
        {"start_year": 1982},
        with_rows("catch", lambda y, g, c: (y, g, c * (g != "HAL"))),
        "it has no catch",
    ),
    (
        {},
        with_rows("temperature", lambda y, x: (y, "NA" if y == 2000 else x)),
        "no temperature for 2000",
    ),
    ({}, with_rows("temperature", lambda y, x: (y, 1)), "is the same in every year"),
    (
        {M: "mortality.csv"},
        with_rows("mortality", lambda s, y, *m: (s, y, 0, *m[1:])),
        "must be above 0",
    ),
    (
        {"maturity": "maturing.csv"},
        with_rows("maturing", lambda y, *m: y != 2000 and (y, *m)),
        "year 2000",
    ),
    (
        {"spawning_weight_at_age": "growing.csv"},
        with_rows("growing", lambda s, *r: s == "male" and (s, *r)),
        "there are only males here",
    ),
    (
        OPTIONS["lengths by sex"],
        with_rows("to_length", lambda s, *r: s == "female" and (s, *r)),
        "there are no rows of males",
    ),
    (
        {f"{SURVEY}.weight_at_age": "growing.csv"},
        with_rows("growing", lambda s, y, *w: y != 2000 and (s, y, *w)),
        "no weight for year 2000",
    ),
]


@pytest.mark.parametrize(("changes", "tables", "said"), BAD_TABLES)
def test_a_table_that_has_two_readings_or_a_gap_is_refused(changes, tables, said):
    assert said in refusal(checked, changes, tables)


ODD_TABLES = [
    (with_rows("temperature", lambda y, x: (y, -999 if y == 2000 else x)), "of 2000 is far from"),
    (with_rows("temperature", lambda y, x: (y, x + 273)), "Subtract its mean"),
    (
        with_rows("weights", lambda s, *w: (s, *np.array(w) / (1, 50)[s == "male"])),
        "of males is 0.0",
    ),
]


@pytest.mark.parametrize(("tables", "said"), ODD_TABLES)
def test_a_table_that_is_odd_is_warned_of(tables, said):
    assert any(said in each for each in warnings(tables=tables))


@pytest.mark.parametrize(
    ("change", "sexes", "said"),
    [
        (lambda *row: row, [("female", "male")], "are taken as one sample"),
        (as_shares, [("female",), ("male",)], "each sex is taken as a separate sample"),
    ],
)
def test_a_table_that_shows_how_its_sexes_were_sampled_is_read_so_with_a_note(change, sexes, said):
    found = checked({f"{AGES_KEY}.sexes": None}, with_rows("survey_ages", change))
    assert [each.sexes for each in found.model.data.compositions["survey_age"]] == sexes
    assert any(said in note for note in found.stock.reader.notes)


def test_a_survey_needs_weights_only_in_its_own_years():
    tables = with_rows("growing", lambda sex, year, *w: year >= 1982 and (sex, year, *w))
    weight = (
        model_of(stock({f"{SURVEY}.weight_at_age": "growing.csv"}, tables))
        .data.indices["survey"]
        .weight
    )
    assert weight[1, 2:] == approx(np.array([row[2:] for row in tables["growing"][44:]]))


def test_the_year_of_a_study_of_maturity_and_its_males_are_set_aside():
    rows = [
        (sex, "2012-2013", age, min(age / top, 1))
        for sex, top in (("F", 8), ("M", 4))
        for age in AGES
    ]
    tables = {"study": [("sex", "year", "age", "maturity"), *rows]}
    found = checked({"maturity": "study.csv"}, tables)
    assert found.model.data.maturity == approx(np.tile(np.minimum(AGES / 8, 1), (len(YEARS), 1)))
    assert any(
        "of males" in str(each) for each in vars(found.stock.reader.records["maturity"]).values()
    )


@settings(max_examples=8)
@given(st.randoms(use_true_random=False), st.floats(1.01, 3))
def test_the_fisheries_share_all_of_the_catch_in_any_order_of_rows(random, raised):
    header, *rows = usual_tables()["catch"]
    by_gear = np.array(
        [
            [sum(c for y, g, c in rows if y == year and (g == "HAL") == is_hook) for year in YEARS]
            for is_hook in (False, True)
        ],
        dtype=float,
    )
    random.shuffle(rows)
    full = raised * by_gear[:, -1].sum()
    data = model_of(stock(STEADY, {"catch": [header, *rows]}, full_year_catch=float(full))).data
    by_gear[:, -1] *= raised
    assert np.array([each.catch for each in data.fisheries.values()]) == approx(by_gear)


def test_a_peel_moves_the_years_that_are_counted_back_and_may_end_before_a_fishery_starts():
    assessment = read_assessment(assess.load(stock(OPTIONS["a Ricker curve in some years"])))
    estimator = assessment.settings.estimator
    data = build_model(estimator, assessment.stock.peeled(2015)).data
    assert data.years[
        penalized_years(data, estimator.recruitment.penalties[1])[[0, -1]]
    ].tolist() == [1985, 2011]
    estimator = checked(STEADY).settings.estimator
    early = build_model(estimator, assessment.stock.peeled(1987))
    assert (
        np.isfinite(early.value(early.values_from({})))
        and not early.data.fisheries["longline"].catch.any()
    )


def test_a_survey_that_lends_its_curve_cannot_be_left_out():
    estimator = checked(OPTIONS["shared curves and a shared catchability"]).settings.estimator
    assert estimator.optional_sources()[:3] == ["second", "third", "fourth"]
    assert estimator.without("trawl_age").fisheries["trawl"].ages is None
    assert estimator.with_weights({"longline_age": 2}).fisheries["longline"].ages.weight == 2


@pytest.mark.parametrize("name", ["Bottom temp (C)", "SST", "weight", "length", "cv", "sex", "{x}"])
def test_a_covariate_may_have_any_heading(name):
    header, *rows = usual_tables()["temperature"]
    tables = {"temperature": [(header[0], name), *rows]}
    data = checked({f"{Q}.covariates.names": name}, tables).model.data
    assert data.varying["catchability", "survey"].variation.design[2:, 0] == approx(
        [x for _, x in rows]
    )


def test_a_gear_whose_catch_is_withheld_leaves_the_other_fisheries_whole():
    tables = with_rows("catch", lambda y, g, c: (y, g, -9999 if (y, g) == (2000, "HAL") else c))
    found = checked(tables=tables)
    trawl = sum(c for y, g, c in usual_tables()["catch"][1:] if y == 2000 and g != "HAL")
    assert [each.catch[20] for each in found.model.data.fisheries.values()] == approx([trawl, 0])
    assert any("2000" in str(each) for each in found.stock.reader.warnings)
