"""Complexes whose members take their limits from other configs."""

from pathlib import Path

import pytest
from pytest import approx

import assess
from ss_model import LAST, Model
from ss_report import report, write_run
from support import SURVEY, TIER5, edit, refusal, write_stock

OTHERS = {"file": "survey.csv", "set": {"species": "Others"}}
SKATE = {"rule": "from_config", "config": "../skate"}


@pytest.fixture(autouse=True)
def skate(working_folder):
    return write_run(folder="skate", name="Big skate", labels=["Made up"])


def complex_of(members=None, **config):
    settings = {
        "assessment_year": LAST,
        "estimator": {"method": "random_effects", "survey": OTHERS},
        "harvest": TIER5,
        "members": members or {"Skate": SKATE},
    }
    return write_stock(folder="complex", name="Skates", **settings | config)


def test_the_complex_sums_its_members_and_keeps_their_tiers():
    own = assess.run("skate").estimates.value
    rest = assess.run(write_stock(assessment_year=LAST, harvest=TIER5)).estimates.value
    results = assess.run(complex_of())
    value = results.estimates.value
    for year in results.advice_years:
        for name in ("ofl", "max_abc", "abc"):
            assert value(name, species="Skate", year=year) == own(name, year=year)
            assert value(name, year=year) == approx(own(name, year=year) + rest(name, year=year))
    assert [value("tier", species=name, year=2021) for name in ("Skate", "Others")] == [3, 5]
    assert value("b40", species="Skate") == own("b40")
    assert value("overfished", species="Skate", year=LAST) == 0
    assert results.labels == ["Big skate: Made up"]


def test_the_complexs_biomass_is_that_of_all_its_members():
    catch = [["year", "species", "catch"], *([2018, n, 200] for n in ("Skate", "Others", "Ray"))]
    members = {"Skate": SKATE, "Ray": {"rule": "tier6", "years": [2018, 2018]}}
    path = complex_of(members, tables={"catch": catch}, catch="catch.csv")
    estimates = assess.run(path, out="kept", report=False).estimates
    for year in (2021, 2022):
        parts = [estimates.value("biomass", species=n, year=year) for n in ("Skate", "Others")]
        assert estimates.value("biomass", year=year) == approx(sum(parts))
    assert "Biomass includes only 2 of the 3 members" in Path("kept/summary.md").read_text()
    # The complex's catch over the surveyed members' biomass would be no rate of anything.
    assert [row.species for row in estimates.select("exploitation_rate")] == ["Others"]

    write_run(Model(last_f=(0.5, 0.1)), folder="skate")
    edit(path, "catch: catch.csv", "catch: catch.csv\nupdate_of: ../kept")
    value, own = assess.run(path).estimates.value, assess.run("skate").estimates.value
    expected = own("biomass", year=2021) + estimates.value("biomass", species="Others", year=2021)
    assert value("biomass", year=2021) == approx(expected)


def test_a_member_that_the_survey_sees_too_keeps_its_own_biomass():
    rows = SURVEY.replace("stratum", "species").replace("West", "Skate").replace("East", "Others")
    estimator = {"method": "random_effects", "survey": "survey.csv"}
    results = assess.run(complex_of(tables={"survey": rows}, estimator=estimator), out="out")
    value, own = results.estimates.value, assess.run("skate").estimates.value("biomass", year=2021)
    assert value("biomass", species="Skate", year=2021) == own
    assert value("biomass", species="Skate", source="estimator", year=2021) > 2 * own
    assert value("biomass", year=2021) == approx(
        own + value("biomass", species="Others", year=2021)
    )


def test_the_summary_and_the_report_name_the_source(cli):
    summary = " ".join(cli("run", complex_of(), "--out", "out").out.split())
    assert "Skate: The limits are from the assessment of Big skate." in summary
    assert "Skate is not overfished" in summary and "Overfished: Skate" in summary
    table = Path("out/tables/summary_Skate.md").read_text(encoding="utf-8")
    assert "(age 0+)" in table and "3a" in table and "40%" in table


def test_another_unit_is_converted():
    tonnes = assess.run(complex_of(estimator=None, harvest=None)).estimates.value
    kilotonnes = assess.run(complex_of(estimator=None, harvest=None, units="kt")).estimates.value
    for name, year, factor in (("abc", 2021, 1e-3), ("b35", None, 1e-3), ("f_ofl", 2021, 1)):
        expected = factor * tonnes(name, species="Skate", year=year)
        assert kilotonnes(name, species="Skate", year=year) == approx(expected)


def test_a_stock_is_projected_area_by_area():
    write_run(Model(last_f=(0.5, 0.1)), folder="east", name="East")
    members = {
        "Western stock": SKATE | {"area": "West"},
        "Eastern stock": {"rule": "from_config", "config": "../east/stock.yaml", "area": "East"},
    }
    value = assess.run(complex_of(members, estimator=None, harvest=None)).estimates.value
    parts = [assess.run(name).estimates.value("abc", year=2022) for name in ("skate", "east")]
    assert [value("abc", area=area, year=2022) for area in ("West", "East")] == approx(parts)
    assert (value("abc", year=2022), value("tier", year=2022)) == approx((sum(parts), 3))


def test_a_members_own_apportionment_and_reason_come_with_it(cli):
    rule = TIER5 | {"recommended_abc": {"fraction": 0.5, "reason": "A poor survey."}}
    turned = SURVEY.replace("West", "w").replace("East", "WEST").replace(",w,", ",East,")
    write_stock({"survey": turned}, "dogfish", name="Dogfish", assessment_year=LAST, harvest=rule)
    path = complex_of({"Dogfish": {"rule": "from_config", "config": "../dogfish"}})
    theirs = assess.run("dogfish").estimates.value("abc", area="WEST", year=2021)
    value = assess.run(path).estimates.value
    assert value("abc", species="Dogfish", area="West", year=2021) == approx(theirs)
    assert "A poor survey." in " ".join(cli("run", path, "--no-report").out.split())


def test_a_change_to_the_other_config_or_its_data_reruns_the_complex(cli):
    def why():
        return cli("run", path, "--no-report", "--changed", "--out", "out").err

    path = complex_of()
    assert "no earlier run" in why() and "nothing changed" in why()
    Path("skate/Report.sso").write_text(report(Model(month=3)))
    assert "Report.sso changed" in why() and "nothing changed" in why()
    edit("skate/stock.yaml", "simulations: 20", "simulations: 30")
    assert "stock.yaml changed" in why()


def test_an_alternative_may_be_named_and_its_warnings_are_passed_on():
    halved = {"harvest": {"recommended_abc": {"fraction": 0.5, "reason": "Risk."}}}
    write_run(Model(changes=True), folder="skate", name="Big skate", alternatives={"half": halved})
    results = assess.run(complex_of({"Skate": SKATE | {"model": "half"}}))
    abc, most = (results.estimates.value(q, species="Skate", year=2021) for q in ("abc", "max_abc"))
    assert abc == approx(most / 2)
    assert results.warnings[0].startswith(
        "Big skate: Reference points and projections use the natural mortality"
    )


def test_an_evaluation_holds_the_members_limits():
    from assess.evaluation.refit import Base

    base = Base.of(assess.load(complex_of()), "retro")
    rows = {(r.species, r.year): r.estimate for r in base.advise(base.fit) if r.quantity == "ofl"}
    assert rows["Skate", 2021] == assess.run("skate").estimates.value("ofl", year=2021)


def test_a_member_that_did_not_converge_leaves_the_complex_without_advice(cli):
    edit("skate/Report.sso", "2e-05", "5")
    for command in ("run", "check"):
        done = cli(command, complex_of())
        assert done.code == 3 and "did not converge" in done.err and not done.out


@pytest.mark.parametrize(
    ("members", "config", "message"),
    [
        (None, {"assessment_year": LAST + 1}, "their limits are for different years"),
        (None, {"units": "unknown"}, "limits in unknown units cannot be added"),
        ({"Skate": SKATE, "Again": SKATE}, {}, "would count twice"),
        ({"Self": SKATE | {"config": "stock.yaml"}}, {}, "would count twice"),
        ({"Skate": SKATE | {"config": "../skates"}}, {}, "Did you mean 'skate'?"),
        ({"Skate": SKATE | {"model": "other"}}, {}, "there is no model 'other'"),
        (
            {"Skate": SKATE | {"recommended_abc": {"fraction": 1, "reason": "x"}}},
            {},
            "other config",
        ),
        ({"Skate": {"rule": "tier3"}}, {}, "`rule: from_config`"),
    ],
)
def test_what_cannot_be_added_is_refused(cli, members, config, message):
    path = complex_of(members, **config)
    assert message in refusal(assess.run, path)
    assert cli("check", path).code == 2


def test_a_config_without_limits_is_refused():
    write_run(folder="skate", harvest=None)
    assert "has no `harvest`" in refusal(assess.run, complex_of())


def test_a_members_mean_recruitment_is_in_the_complexs_unit_of_numbers():
    def recruitment(numbers):
        path = complex_of(estimator=None, harvest=None, units={"numbers": numbers})
        return assess.run(path).estimates.find("mean_recruitment", species="Skate")

    thousands = assess.run("skate").estimates.value("mean_recruitment")
    assert recruitment("thousands") == approx(thousands)
    assert recruitment("millions") == approx(thousands / 1000)
    assert recruitment("unknown") == approx(thousands)

    edit("skate/stock.yaml", "numbers: thousands", "numbers: unknown")
    assert recruitment("millions") is None
