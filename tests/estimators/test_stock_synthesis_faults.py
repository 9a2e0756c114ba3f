"""Reports that give no advice, or no Tier 3, and say why."""

import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import assess
from assess.core import limits
from assess.cycle.outputs import save
from ss_model import LAST, Model
from ss_report import changed, report, with_second, write_run
from support import refusal

REPORT = report()
FORECAST = {"rule": "forecast"}


def run(text=None, model=None, **options):
    return assess.run(write_run(model, text=text, **options))


@pytest.mark.parametrize("gradient", ["0.011", "-3", "nan", "1.#QNAN"])
def test_a_run_that_did_not_converge_gives_no_advice(cli, gradient):
    path = write_run(text=changed("2e-05", gradient), harvest=FORECAST)
    for command in ("run", "check"):
        done = cli(command, path)
        assert (done.code, done.out) == (3, "") and "Report.sso: the run did not" in done.err
    assert not list(Path().rglob("estimates.csv"))


def test_a_likelihood_that_is_no_number_gives_no_advice():
    with pytest.raises(assess.ConvergenceError, match="is not a number"):
        run(changed("TOTAL 61.5", "TOTAL -nan(ind)"))


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("2e-05", "0.01", "final gradient is 0.01"),
        (r"^( \w+ [\d.e+-]+) [\d.e+-]+$", r"\1 0", "no standard errors"),
        (" OK ", " HI ", "near a bound: log unfished recruitment. See SR_LN(R0)"),
        ("Crash_Pen 0", "Crash_Pen 2", "crash penalty"),
        ("Retro_year: 2020", "Retro_year: 2017", "ignores the data after 2017"),
        ("^Hessian: ", "Final_phase: 0", "estimated nothing"),
    ],
)
def test_a_doubtful_run_is_warned_of(cli, old, new, warning):
    (found,) = run(changed(old, new)).warnings
    assert warning in found and warning in cli("check", "stock.yaml").err


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (with_second("area"), "has 2 areas"),
        (with_second("season"), "has 2 seasons"),
        (changed("SX:2_GP:1", "SX:1_GP:2"), "2 growth patterns"),
        (changed(r"^1 2 1 2 (\d{4} [BM])", r"\g<0>\n1 2 2 3 \1", REPORT), "2 platoons"),
        (changed("SmryBio_SX:1_GP", "MaleSpawnBio_GP"), "change sex"),
        (changed(" F:_", " Hrate:_"), "Pope's approximation"),
        (changed(r"^(bodywt 1 2020 .*) \S+$", r"\1 3"), "give a dead catch of"),
        (changed(r"^(Fecund NA 2020 .*) \S+$", r"\1 2.2"), "give a spawning biomass of"),
    ],
)
def test_what_one_population_cannot_be_is_refused_for_tier_3_alone(cli, text, reason):
    message = refusal(run, text)
    assert reason in message and "Report.sso" in message
    assert cli("check", "stock.yaml").code == 2
    assert run(text, harvest=FORECAST).estimates.value("ofl", year=LAST + 1) > 0


def test_areas_and_seasons_are_summed():
    one = run(harvest=FORECAST).estimates.value
    areas, seasons = (run(with_second(c), harvest=FORECAST).estimates for c in ("area", "season"))
    for quantity in ("biomass", "spawning_biomass", "catch"):
        assert areas.value(quantity, year=2015) == pytest.approx(2 * one(quantity, year=2015))
    assert seasons.value("biomass", year=2015) == one("biomass", year=2015)
    assert seasons.value("catch", year=2015) == pytest.approx(2 * one("catch", year=2015))
    assert not areas.select("fishing_mortality")


def test_rows_at_age_that_cannot_be_used_leave_the_forecast_usable():
    text = changed(r"^(Asel2 3 2015 .*) \S+$", r"\1 nan")
    assert "block AGE_SELEX: expected a number" in refusal(run, text)
    assert "schedules at age could not be read" in run(text, harvest=FORECAST).warnings[0]


def test_an_age_that_is_never_caught_may_have_no_weight():
    text = changed(r"^(bodywt .* x) \S+", r"\1 -nan(ind)")
    assert list(run(text).estimates) == list(run().estimates)


def test_an_older_report_may_hold_the_last_years_m_in_a_block_of_its_own():
    model = Model(changes=True)
    text = changed(r"^(1 [12] \d) 0\.(45|525) ", r"\1 0.3 ", report(model, old=True))
    assert "give a dead catch of" in refusal(run, text)
    block = "Natural_Mortality_endyr\nSex 0 1 2 3 4 5\n1" + " 0.45" * 6 + "\n2" + " 0.525" * 6
    found, expected = (run(each).estimates for each in (f"{text}{block}\n\n", report(model)))
    assert found.value("abc", year=LAST + 1) == pytest.approx(expected.value("abc", year=LAST + 1))


def test_weights_that_do_not_give_the_runs_biomass_are_warned_of():
    text = changed(r"^(1 1 5 0.3 60) \S+", r"\1 2.5", report(old=True))
    assert "weights at age give a biomass of" in run(text).warnings[0]


def test_an_index_with_no_weight_is_left_out_with_a_note():
    results = run(changed("Surv_lambda: _ 0 0 1", "Surv_lambda: _ 0 0 0"))
    assert "index_fits" not in results.details and "no weight, Survey" in results.notes[0]


def test_an_index_with_normal_errors_may_be_negative():
    results = run(changed(r"^3 Survey (\d+) .* 1$", r"3 Survey \1 -0.3 0.1 0.2 -0.4 0 1"))
    row = results.details["index_fits"][0]
    assert (row["residual"], row["observed_upper"]) == pytest.approx((-2, 0.092), abs=1e-4)
    save(results, Path("out"), documents=True)
    assert Path("out/figures/Survey_fit.png").exists()


def test_a_report_without_its_details_serves_the_forecast_alone():
    text = changed("Y (AGE_SELEX|NUMBERS_AT_AGE)", r"N \1").partition("\nAGE_SELEX")[0]
    text = changed("^N AGE_SELEX", "N Biology_at_age_in_endyr\nN AGE_SELEX", text) + "\nKobe_Plot\n"
    assert "set the detail of the report to 1" in refusal(run, text)
    assert run(text, harvest=FORECAST).estimates.select("ofl")


@pytest.mark.parametrize("harvest", [{"rule": "tier3"}, FORECAST])
@pytest.mark.parametrize(
    "block",
    [
        *("LIKELIHOOD", "PARAMETERS", "DERIVED_QUANTITIES", "TIME_SERIES", "AGE_SELEX"),
        *("NUMBERS_AT_AGE", "Biology_at_age_in_endyr"),
    ],
)
def test_a_cut_off_file_names_the_block(block, harvest):
    start = re.search(f"^ ?{block}", REPORT, re.M).start()
    for end in (start, start + 60, start + 130):
        message = refusal(run, REPORT[:end], harvest=harvest)
        assert block in message and "cut off" in message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,catch\n2020,1\n", "this is not a Report.sso file"),
        (changed(r"^1 2015 TIME.*\n", ""), "rows are missing or repeated"),
        (changed(r"^1 2020 TIME", r"\n1 2020 TIME"), "end in 2019, but the model ends in 2020"),
        (changed(r"^1 2015 TIME 1 \S+", "1 2015 TIME 1"), "this row has 23 cells"),
        (changed(r"^1 2015 TIME 1 \S+", "1 2015 TIME 1 nan"), "for bio_all, not 'nan'"),
        (changed(r"^(1 1 1 1 2020 B TIME) \S+", r"\1 -4"), "a number from 0 up for each age"),
    ],
)
def test_a_damaged_file_names_the_place(text, message):
    assert message in refusal(run, text)


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (Model(), {"assessment_year": LAST - 1}, "run to 2020"),
        (Model(), {"assessment_year": LAST + 1}, "there is no catch for 2021"),
        (Model(last_f=(0, 0)), {}, "add `gear_shares`, for Trawl, Pot"),
        (Model(), {"estimator": {"gear_shares": [1]}}, "a share for each of Trawl, Pot"),
        (Model(), {"estimator": {"gear_shares": {"Pots": 1}}}, "Did you mean 'Pot'?"),
        (Model(), {"estimator": {"gear_shares": [0.5, 0.4]}}, "the shares sum to 0.9"),
        (Model(), {"estimator": {"recruitment_years": [1977, 2020]}}, "2011 to 2020"),
        (Model(settles_at=1), {"estimator": {"first_age": 0}}, "from 1 to 4"),
        (Model(eggs=True), {"estimator": {"maturity": "length"}}, "is not a weight"),
        (Model(forecast_years=0), {"estimator": {"basis": "forecast"}}, "has no benchmarks"),
        (Model(), {"estimator": {"basis": "forecast", "maturity": "length"}}, "remove `maturity`"),
        (Model(), {"estimator": {"basis": "forecast"}, "full_year_catch": 300}, "have no effect"),
        (Model(forecast_years=1), {"harvest": FORECAST}, "the run's forecast has OFLs for 2021"),
        (Model(forecast_years=0), {"harvest": FORECAST}, "the run's forecast has no OFL"),
    ],
)
def test_a_config_that_does_not_suit_the_run_is_refused(model, options, message):
    assert message in refusal(run, model=model, **options)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_line_ends_and_encodings_change_nothing(encoding):
    path, expected = write_run(), list(run().estimates)
    text = changed("#C Made", "#C \x81 Dépôt. Made").replace("\n", "\r\n").replace(" ", " \t")
    Path("Report.sso").write_bytes(text.encode(encoding))
    assert list(assess.run(path).estimates) == expected


def test_a_file_over_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "SS_REPORT_BYTES", 1000)
    assert "over the limit" in refusal(run)


WORDS = ["", "0", "-1", "1", "2", "2.5", "1e-300", "1e29", "1e400", "nan", "_", "NA", "x", "#", "²"]
WORDS += ["\n", "\n\n", "1 1", "2020", "99999999", "TIME", "B", "act"]
CONFIGS = [
    {"harvest": {"rule": "tier3", "simulations": 2}},
    {"estimator": {"basis": "forecast"}},
    {"estimator": {"first_age": 1, "maturity": "length"}, "harvest": FORECAST},
]
TEXTS = [REPORT, report(Model(sexes=1, survives=0.5), old=True)]


@pytest.mark.slow
@given(
    st.sampled_from(TEXTS),
    st.sampled_from(CONFIGS),
    st.randoms(use_true_random=False),
    st.lists(st.sampled_from(WORDS), min_size=1, max_size=4),
)
def test_any_damage_gives_a_result_or_a_clear_error(text, config, random, words):
    lines = [each.split(" ") for each in text.split("\n")]
    # Most rows are never read, so the damage goes to those that are.
    read = [
        cells
        for cells in lines
        if not re.search(r"\b(201[2-8]|202[2-4]|Asel|M)\b", " ".join(cells))
    ]
    for word in words:
        cells = random.choice(read)
        cells[random.randrange(len(cells))] = word
    try:
        results = run("\n".join(map(" ".join, lines)), **config)
    except assess.AssessError as error:
        assert "Report.sso" in str(error) or "stock.yaml" in str(error)
    else:
        assert results.estimates.value("ofl", year=LAST + 1) >= 0
        save(results, Path("out"), documents=False)
