"""The manual's worked examples of large models, and AMAK's Atka mackerel."""

import re
import shutil
from pathlib import Path

import pytest
import yaml
from pytest import approx

import assess
from support import PEER_DATA, ROOT, needs_peer_data
from two_sexes import changed

EXAMPLES = {
    "goa_pollock_2024.yaml": "own-goa-pollock-2024",
    "sablefish_2024.yaml": "own-sablefish-2024",
    "yellowtail.yaml": "wham-yellowtail",
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_a_short_valid_config_with_no_starting_values(name):
    text = (ROOT / "docs/examples" / name).read_text(encoding="utf-8")
    for table in re.findall(r"\w+\.csv", text):
        Path(table).touch()
    Path(name).write_text(text, encoding="utf-8")
    assert assess.load(name).settings.estimator.method == "age_structured"
    assert len(text.splitlines()) <= 120 and "value:" not in text


def with_tables(name, changes=None):
    for table in (PEER_DATA / EXAMPLES[name]).glob("*.csv"):
        shutil.copyfile(table, table.name)
    config = yaml.safe_load((ROOT / "docs/examples" / name).read_text(encoding="utf-8"))
    Path(name).write_text(yaml.safe_dump(changed(config, changes or {})))
    return name


@needs_peer_data
@pytest.mark.slow
@pytest.mark.parametrize("name", [*EXAMPLES, "atka"])
def test_five_peels_converge(name, cli):
    if name == "atka":
        control = PEER_DATA / "amak-atka-2022/mod22/amak.dat"
        assert cli("import", "amak", control, "--program", "atka-2022", "--out", name).code == 0
    path = with_tables(name) if name in EXAMPLES else "atka/stock.yaml"
    assert cli("retro", path, "--peels", 5, "--no-report", "--out", "retro").code == 0
    assert assess.read("retro").estimates.value("peel_count", source="spawning_biomass") == 5


@needs_peer_data
@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "of_recruits", "of_spawners"),
    [
        ("recruits", 0.8207, 0.1840),
        ("recruits_logistic", 5.1190, -0.0205),
        ("numbers", 0.1271, 0.0290),
        ("numbers_logistic", 0.3474, 0.0584),
    ],
)
def test_seven_peels_of_yellowtail_give_whams_rho(model, of_recruits, of_spawners, cli):
    """As printed in WHAM's first vignette, whose models have no bias corrections."""
    parts = ["recruitment", "fishery.catch_cv", "surveys.spring", "surveys.fall"]
    keys = [f"estimator.{part}" for part in parts]
    keys += [f"alternatives.{model}.estimator.numbers"] * ("numbers" in model)
    path = with_tables("yellowtail.yaml", {f"{key}.bias_correction": False for key in keys})
    done = cli("retro", path, "--model", model, "--peels", 7, "--no-report", "--out", "retro")
    assert done.code == 0, done.err
    find = assess.read("retro").estimates.value
    rhos = [find("mohns_rho", source=each) for each in ("recruitment", "spawning_biomass")]
    assert rhos == approx([of_recruits, of_spawners], abs=1e-4)


@needs_peer_data
@pytest.mark.slow
def test_sablefish_has_the_sigma_that_an_independent_evaluation_estimates_on_its_ramp():
    path = with_tables("sablefish_2024.yaml", {"estimator.recruitment.sigma": {"estimate": True}})
    assert assess.run(path).estimates.value("recruitment_sigma") == approx(0.84, abs=0.005)
