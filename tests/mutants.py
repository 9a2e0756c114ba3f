"""`make mutants`: put small bugs into `harvest` and `stock`, and count those that the tests catch.

mutmut wants its source under src/, so it works on a copy in build/mutants. It keeps its verdicts
there, and a later run tries only the survivors and the functions that have changed.
"""

import json
import os
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
COPY = ROOT / "build" / "mutants"
LAYERS = ("harvest", "stock")
LEAST_KILLED = 0.9
UNTRIED, SURVIVED = None, (0, 5, 33)  # exit codes: the tests passed, or none reaches the code
# Nearly every test passes through these modules, so each is tried on its own tests alone.
OWN_TESTS = {
    "stock.totals": "totals shaping",
    "stock.nesting": "totals published",
    "stock.wholes": "totals names",
    "stock.roster": "names complexes authors_limits",
    "stock.strangers": "names published",
    "stock.renames": "names",
    "stock.config_names": "names",
    "stock.intake": "names time full_year survey_reading",
    "stock.read": "names scale authors_limits time full_year survey_reading",
    "stock.outliers": "scale",
    "stock.scale": "scale",
    "stock.catch_record": "time full_year species_split",
    "stock.catch_dates": "time full_year totals",
    "stock.catch_table": "time full_year totals",
    "stock.data": "time full_year names survey_reading rule_checks",
    "stock.surveys": "time scale survey_reading authors_limits shaping names",
    "stock.published": "published past_catch time full_year shaping names",
    "stock.shaping": "shaping time survey_reading",
    "harvest.rules": "complexes scale rule_checks time names authors_limits",
    "harvest.registry": "tiers_4_to_6",
    "harvest.advice": "tiers_4_to_6 area_limits past_catch",
    "harvest.basis": "tiers_4_to_6 rule_checks authors_limits",
    "harvest.authors_abc": "tiers_4_to_6 complexes rule_checks scale tier3_limits",
    "harvest.apportionment": "area_limits authors_shares complexes",
    "harvest.history": "past_catch authors_limits rule_checks",
    "harvest.overfishing": "past_catch time",
}
SETTINGS = f"""
[tool.mutmut]
source_paths = ["src"]
only_mutate = {json.dumps([f"src/assess/{name}*" for name in (*LAYERS, "annual_cycle")])}
also_copy = ["configs", "inputs"]
pytest_add_cli_args_test_selection = {json.dumps([f"tests/{layer}" for layer in LAYERS])}
pytest_add_cli_args = ["-p", "no:xdist", "--tb=no", "--assert=plain", "-k", "not disguised"]
use_git_change_detection = false
timeout_multiplier = 4.0
"""


def pytest_configure(config):
    """This file is also a plugin of the pytest that mutmut runs."""
    module = ".".join(os.environ.get("MUTANT_UNDER_TEST", "").split(".")[1:3])
    files = [f"/test_{name}.py" for name in OWN_TESTS.get(module, "").split()]
    if own := [test for test in config.args if any(file in test for file in files)]:
        config.args = own


def copy_project():
    folders = {"cli": "src", "tests": "tests", "configs": "configs", "inputs": "inputs"}
    for ours, theirs in folders.items():
        shutil.rmtree(COPY / theirs, ignore_errors=True)
        shutil.copytree(ROOT / ours, COPY / theirs, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.rmtree(COPY / "mutants" / "tests", ignore_errors=True)
    project = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    (COPY / "pyproject.toml").write_text(project + SETTINGS, encoding="utf-8")


def exit_codes():
    codes = {}
    for record in (COPY / "mutants").rglob("*.py.meta"):
        source = COPY / record.relative_to(COPY / "mutants").with_suffix("")
        if source.exists():  # the records of a deleted file stay behind
            codes |= json.loads(record.read_text())["exit_code_by_key"]
    return codes


def forget_survivors():
    """New tests may kill them, and old tests may reach functions that have moved."""
    (COPY / "mutants" / "mutmut-stats.json").unlink(missing_ok=True)
    for record in (COPY / "mutants").rglob("*.py.meta"):
        content = json.loads(record.read_text())
        codes = content["exit_code_by_key"]
        codes |= {name: UNTRIED for name, code in codes.items() if code in SURVIVED}
        record.write_text(json.dumps(content))


def run_mutmut():
    plugin = {"PYTEST_PLUGINS": "mutants", "PYTHONPATH": str(ROOT / "tests")}
    command = [sys.executable, "-m", "mutmut", "run"]
    subprocess.run(command, cwd=COPY, env=os.environ | plugin, check=True)


def main():
    copy_project()
    forget_survivors()
    run_mutmut()
    codes = exit_codes()
    alive = sorted(name for name, code in codes.items() if code in (UNTRIED, *SURVIVED))
    (COPY / "survivors.txt").write_text("".join(f"{name}\n" for name in alive), encoding="utf-8")
    made, left = (Counter(name.split(".")[1] for name in names) for names in (codes, alive))
    shares = {layer: 1 - left[layer] / made[layer] for layer in LAYERS}
    for layer, share in shares.items():
        print(f"{layer}: {made[layer] - left[layer]:,} of {made[layer]:,} killed ({share:.1%})")
    print(
        "build/mutants/survivors.txt lists the rest. In that folder, `mutmut show NAME` shows one."
    )
    return 0 if min(shares.values()) >= LEAST_KILLED else 1


if __name__ == "__main__":
    sys.exit(main())
