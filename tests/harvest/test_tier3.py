from pathlib import Path

import numpy as np
import pytest
import yaml
from scipy import stats
from scipy.optimize import brentq

import assess
from assess.harvest.tier3.recruits import draw_recruits
from assess.harvest.tier3.status import judge
from support import RANDOM_EFFECTS, ROOT, as_csv, example, refusal, run

FOLDER = Path("inputs/example")


def table(name):
    return np.genfromtxt(FOLDER / f"{name}.csv", delimiter=",", names=True)


def project(abundance=1.0, steady=False, estimator=None, config=None, prepare=None, **harvest):
    """The example population, scaled, under some harvest settings."""
    for file in FOLDER.glob("*"):
        file.unlink()
    Path("configs/example.yaml").unlink(missing_ok=True)
    path, stock = example("numbers_at_age")
    fish = table("population")
    fish["numbers"] *= abundance
    (FOLDER / "population.csv").write_text(as_csv([fish.dtype.names, *fish.tolist()]))
    (FOLDER / "catch.csv").write_text(f"year,catch\n2024,{9300 * abundance}\n")
    if steady:
        (FOLDER / "recruitment.csv").write_text("recruitment\n100\n100\n")
    if prepare:
        prepare()
    stock["harvest"] = {"rule": "tier3", "simulations": 50} | harvest
    stock["estimator"] |= estimator or {}
    path.write_text(yaml.safe_dump(stock | (config or {})))
    return assess.run(path)


class Slow:
    """The same population, one number at a time."""

    def __init__(self):
        self.fish, self.gear = table("population"), table("fishery")
        self.f40, self.f35 = (
            brentq(lambda f, s=s: self.per_recruit(f) / self.per_recruit(0) - s, 0, 5)
            for s in (0.4, 0.35)
        )
        self.b40 = 0.4 * 100 * self.per_recruit(0)

    def z(self, f):
        return 0.25 + f * self.gear["selectivity"]

    def spawners(self, numbers, f):
        return (
            sum(numbers * self.fish["maturity"] * self.fish["weight"] * np.exp(-self.z(f) * 2 / 12))
            / 2
        )

    def catch(self, numbers, f):
        return sum(
            numbers
            * self.gear["weight"]
            * f
            * self.gear["selectivity"]
            / self.z(f)
            * (1 - np.exp(-self.z(f)))
        )

    def step(self, numbers, f, recruits=100):
        alive = numbers * np.exp(-self.z(f))
        return np.array([recruits, *alive[:-2], alive[-2] + alive[-1]])

    def per_recruit(self, f):
        numbers = np.zeros(8)
        for _ in range(200):
            numbers = self.step(numbers, f, 1)
        return self.spawners(numbers, f)

    def rule(self, numbers, full):
        return brentq(
            lambda f: (
                f - full * np.clip((self.spawners(numbers, f) / self.b40 - 0.05) / 0.95, 0, 1)
            ),
            0,
            full + 1,
        )


@pytest.mark.parametrize(("abundance", "subtier"), [(1, 1), (0.3, 2), (0.02, 3)])
def test_limits_and_scenarios_match_a_slow_calculation(abundance, subtier):
    estimates = project(abundance, steady=True, expected_catch={2025: 50}).estimates
    slow = Slow()
    start = slow.fish["numbers"]
    first = slow.step(start, brentq(lambda f: slow.catch(start, f) - 9300 * abundance, 0, 5))
    second = slow.step(first, brentq(lambda f: slow.catch(first, f) - 50, 0, 5))
    assert [estimates.value(q) for q in ("f40", "f35", "b40")] == pytest.approx(
        [slow.f40, slow.f35, slow.b40]
    )
    assert estimates.value("subtier", year=2025) == subtier
    for year, numbers in ((2025, first), (2026, second)):
        f_abc, f_ofl = slow.rule(numbers, slow.f40), slow.rule(numbers, slow.f35)
        expected = [
            f_abc,
            slow.catch(numbers, f_abc),
            slow.catch(numbers, f_ofl),
            slow.spawners(numbers, f_abc),
        ]
        found = [
            estimates.value(q, year=year) for q in ("max_f_abc", "abc", "ofl", "spawning_biomass")
        ]
        assert found == pytest.approx(expected, abs=1e-6)
    numbers = first
    for year in range(2025, 2038):
        f = slow.rule(numbers, slow.f40 if year < 2027 else slow.f35)
        assert estimates.value("catch", scenario="7", year=year) == pytest.approx(
            slow.catch(numbers, f), abs=1e-6
        )
        numbers = slow.step(numbers, f)
    assert estimates.value("overfished", year=2024) == (abundance < 1)


def test_sea_lion_prey_has_no_abc_below_b20_but_keeps_its_ofl():
    plain, prey = (project(0.2, sea_lion_prey=flag).estimates for flag in (False, True))
    assert (
        0.05 * plain.value("b40")
        < plain.value("spawning_biomass", year=2025)
        < 0.2 * plain.value("b100")
    )
    assert prey.value("abc", year=2025) == 0 < plain.value("abc", year=2025)
    assert prey.value("ofl", year=2025) == plain.value("ofl", year=2025)


def test_scenario_2_follows_the_authors_fraction():
    estimates = project(
        numbering="safe_2014", recommended_abc={"f_fraction": 0.5, "reason": "Caution."}
    ).estimates
    assert estimates.value("f_abc", year=2025) == pytest.approx(0.5 * estimates.value("f40"))
    assert estimates.value("catch", scenario="2", year=2025) == pytest.approx(
        estimates.value("abc", year=2025)
    )
    for year in (2026, 2037):  # under this numbering, scenario 3 is half of the maximum
        assert estimates.value("catch", scenario="2", year=year) == pytest.approx(
            estimates.value("catch", scenario="3", year=year)
        )
    assert estimates.value("fishing_mortality", scenario="4", year=2030) == pytest.approx(0.15)


def test_expected_catches_steer_scenario_2_alone():
    plain, steered = project().estimates, project(expected_catch={2025: 700, 2026: 800}).estimates
    assert [steered.value("catch", scenario="2", year=y) for y in (2025, 2026)] == pytest.approx(
        [700, 800]
    )
    for scenario in "134567":
        assert steered.select("catch", scenario=scenario) == plain.select(
            "catch", scenario=scenario
        )


def test_a_constant_buffer_moves_scenario_2s_kink():
    estimates = project(0.3, steady=True, constant_buffer=True).estimates
    f, spawners = (
        estimates.value(q, scenario="2", year=2025)
        for q in ("fishing_mortality", "spawning_biomass")
    )
    kink = estimates.value("b40") * estimates.value("f35") / estimates.value("f40")
    assert f == pytest.approx(estimates.value("f40") * (spawners / kink - 0.05) / 0.95)


def doubled(name, column, labels):
    header, *rows = (FOLDER / f"{name}.csv").read_text().split()
    lines = [f"{column},{header}", *(f"{label},{row}" for label in labels for row in rows)]
    (FOLDER / f"{name}.csv").write_text("\n".join(lines))


def same_advice(one, other):
    for quantity in ("ofl", "abc", "b100", "catch", "spawning_biomass"):
        values = [
            [row.estimate for row in each.estimates.select(quantity)] for each in (one, other)
        ]
        assert values[0] == pytest.approx(values[1])


def test_two_identical_gears_equal_one():
    two = project(
        prepare=lambda: doubled("fishery", "gear", "AB"),
        estimator={"gear_shares": {"A": 0.3, "B": 0.7}},
    )
    same_advice(two, project())


def test_two_identical_sexes_equal_one():
    def split():
        doubled("population", "sex", "FM")
        (FOLDER / "catch.csv").write_text("year,catch\n2024,9300\n")

    same_advice(project(0.5, prepare=split), project())


def test_simulated_recruits_are_inverse_gaussian_with_the_historys_means():
    history = np.array([20, 35, 50, 90, 240.0])
    arithmetic, harmonic = history.mean(), stats.hmean(history)
    draws = draw_recruits(history, 20, 5000, np.random.default_rng(1))
    assert (draws.mean(), stats.hmean(draws.ravel())) == pytest.approx(
        (arithmetic, harmonic), rel=0.005
    )
    shape = arithmetic / (arithmetic / harmonic - 1)
    assert (
        stats.kstest(
            draws[:, :50].ravel(), stats.invgauss(arithmetic / shape, scale=shape).cdf
        ).pvalue
        > 0.05
    )
    assert abs(np.corrcoef(draws[0], draws[1])[0, 1]) < 0.05


@pytest.mark.parametrize(
    ("now", "later", "below"), [(49, 500, True), (101, 10, False), (75, 99, True), (75, 101, False)]
)
def test_every_branch_of_the_status_rule(now, later, below):
    assert judge({2014: now, 2024: later}, {}, 2014, 100, "6").answer is below


def test_a_healthy_stock_with_no_young_fish_approaches_the_overfished_condition():
    def only_old_fish():
        fish = table("population")
        fish["numbers"] = [1, 1, 1, 1, 1, 1, 1, 90]
        fish["maturity"][:7] = 0
        (FOLDER / "population.csv").write_text(as_csv([fish.dtype.names, *fish.tolist()]))
        (FOLDER / "catch.csv").write_text("year,catch\n2024,68000\n")

    estimates = project(prepare=only_old_fish).estimates
    assert estimates.value("spawning_biomass", scenario="7", year=2027) < estimates.value("b35") / 2
    assert [estimates.value(q, year=2024) for q in ("overfished", "approaching_overfished")] == [
        0,
        1,
    ]


def test_the_f_for_last_years_ofl_is_last_years_f_if_the_ofl_was_caught():
    path, stock = example("age_structured")
    caught = assess.run(path).estimates.value("fitted_catch", year=2023)
    Path("limits.csv").write_text(f"year,ofl\n2023,{caught}\n")
    path.write_text(yaml.safe_dump(stock | {"specifications": "../limits.csv"}))
    estimates = assess.run(path).estimates
    assert estimates.value("f_for_ofl", year=2023) == pytest.approx(
        estimates.value("fishing_mortality", year=2023)
    )


def test_a_catch_that_the_stock_cannot_yield_is_refused():
    assert "more than the stock can yield" in refusal(project, expected_catch={2025: 9e6})


def test_a_random_effects_fit_apportions_a_tier_3_abc():
    estimates = assess.run("northern_rockfish", "apportioned").estimates
    parts = {
        row.area: row.estimate for row in estimates.select("abc", year=2015, source="") if row.area
    }
    assert sum(parts.values()) == pytest.approx(estimates.value("abc", year=2015))
    survey = (ROOT / "inputs/northern_rockfish/survey_by_area.csv").read_text()
    alone = run(
        {"survey": survey},
        assessment_year=2014,
        estimator=RANDOM_EFFECTS | {"process_error": "shared"},
    ).estimates
    for area, abc in parts.items():
        assert abc / sum(parts.values()) == pytest.approx(
            alone.value("area_share", area=area, year=2014)
        )
