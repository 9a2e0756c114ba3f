"""The configs in docs/examples, and AMAK's Atka mackerel."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
import yaml
from pytest import approx

import assess
from doc_pictures import blocks, clone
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


@pytest.mark.parametrize("file", sorted((ROOT / "docs/examples").iterdir()), ids=lambda f: f.name)
def test_an_examples_header_says_where_its_tables_come_from(file):
    header = re.match(r"(#.*\n)+", file.read_text(encoding="utf-8"))[0]
    assert "not bundled" in header and "github.com/" in header and "columns" in header
    assert all((ROOT / page).is_file() for page in re.findall(r"docs/[\w-]+\.md", header))


@needs_peer_data
@pytest.mark.slow
def test_the_northern_rockfish_refit_from_public_files_gives_what_its_page_says(cli):
    example, page = ROOT / "docs/examples/northern_rockfish_2014.yaml", ROOT / "docs/rockfish.md"
    commands = re.findall(r"(?m)^#   (.*)", example.read_text(encoding="utf-8"))
    on_page = "".join(text for kind, _, text in blocks(page) if kind == "console").splitlines()
    assert len(commands) == 4 and set(commands) <= set(on_page)
    clone("bsai-northern-2019")
    for program, *words in map(shlex.split, commands):
        assert program == "git" or cli(*words).code == 0
    find = assess.run(shutil.copyfile(example, example.name)).estimates.value

    # The same model, fitted to tables that were cut to the paper's years beforehand.
    cut = assess.run(PEER_DATA / "bsai-northern-2014/stock.yaml").estimates.value
    for quantity in ("abc", "ofl", "spawning_biomass"):
        assert find(quantity, year=2015) == approx(cut(quantity, year=2015), rel=1e-6)

    amounts = [find(each, year=2015) for each in ("abc", "ofl", "spawning_biomass", "biomass")]
    found = [f"{each:,.0f}" for each in (*amounts, find("b100"))]
    found += [f"{find(each):.3f}" for each in ("natural_mortality", "f40", "f35")]
    found += [f"{find('selectivity_a50', source=each):.1f}" for each in ("fishery", "survey")]
    stated = re.findall(r"(?m)^\|.*\| [\d,.]+ \| ([\d,.]+) \|$", page.read_text(encoding="utf-8"))
    assert stated == found and found[0] == "12,515"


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
