"""`make mutants FOLDER=harvest`: put small bugs into a folder, and count those that tests catch.

Without a folder, each is taken in turn. Options, such as `--max-children 1`, go to mutmut.

mutmut wants its source under src/, so it works on a copy in build/mutants, one for each folder.
It keeps its verdicts there, and a later run tries only the survivors and the functions that have
changed.
"""

import ast
import difflib
import json
import os
import re
import resource
import shutil
import subprocess
import sys
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple


class Folder(NamedTuple):
    tests: str  # patterns under tests/
    least_killed: float
    also: tuple = ()  # files whose survivors are listed with the folder's, but are not counted
    skipped: tuple = ()  # kinds of mutation


CASE = ("string.lower", "string.upper")  # which only repeat the other change to each string
FOLDERS = {
    "harvest": Folder("harvest stock", 0.9, also=("population/annual_cycle.py",)),
    "stock": Folder("harvest stock", 0.9),
    "estimators/age_structured": Folder(
        "estimators/test_age_*.py estimators/test_projected_*.py report/test_passages_model.py "
        "report/test_*_sexes_and_curves.py harvest/test_tier1_from_fit.py",
        0.85,
        skipped=("string",),  # its strings are messages, or keys that no number can get past
    ),
    "report/tables": Folder(
        "report/test_table_*.py report/test_passages_summary.py", 0.85, skipped=CASE
    ),
    "report/chapter/parts": Folder("report/test_passages*.py", 0.9, skipped=CASE),
}
# The test of the tables' names reads the source, which in the copy is full of mutants.
SELECTION = "not disguised and not test_table_names"
MOST_MEMORY = 4 * 2**30  # bytes for each process, since a mutant may loop and fill the machine
ROOT = Path(__file__).resolve().parents[1]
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
    "report.tables.advice": "table_advice table_population table_sexes_and_curves",
    "report.tables.areas": "table_areas table_summary",
    "report.tables.catch": "table_catch table_data",
    "report.tables.data": "table_data table_sexes_and_curves",
    "report.tables.evaluations": "table_evaluations",
    "report.tables.fit": "table_fit table_evaluations table_sexes_and_curves",
    "report.tables.plan_team": "table_areas",
    "report.tables.population": "table_population table_sexes_and_curves",
    "report.tables.projections": "table_population table_standard table_advice",
    "report.tables.series": "table_series table_catch table_population",
    "report.tables.standard": "table_standard table_areas table_summary",
    "report.tables.summary": "table_summary table_standard table_areas table_series",
}
# Every fit passes through all of the age-structured model, so only the quick fits are made.
OF_THE_MODEL = {
    "biology matrices periods prepare settings.fleets": "age_inputs age_schedules",
    "dynamics growth likelihood observation": "age_equations age_schedules age_edges",
    "describe": "age_equations age_schedules",
    "initial_ages maturity selectivity": "age_equations age_inputs age_parameters age_edges",
    "curves.curve curves.gamma curves.logistic curves.splines": "age_equations age_parameters",
    "parameters": "age_equations age_parameters",
    "settings.model settings.selectivity": "age_inputs age_parameters projected_population",
    "model limbs starts": "age_equations age_schedules age_search",
    "weights time_blocks varying_uses": "age_inputs age_schedules",
    "composition_likelihoods": "age_equations age_dirichlet",
    "curves.by_age curves.power curve_walk scaling": "age_equations",
    "recruitment recruitment_penalties": "age_equations age_edges projected_population",
    "projected": "age_schedules age_edges projected_population",
}
OF_EVERY_OPTION = "age_general age_general_inputs age_large_options"
OWN_TESTS |= {
    f"estimators.age_structured.{module}": f"{tests} {OF_EVERY_OPTION}"
    for modules, tests in OF_THE_MODEL.items()
    for module in modules.split()
}
# mutmut picks the tests that call a function. Of those that share one fit, only the first does.
SHARE_FITS = re.compile(r"/test_age_(equations|schedules)\.py::")


def pytest_configure(config):
    """This file is also a plugin of the pytest that mutmut runs."""
    module = ".".join(os.environ.get("MUTANT_UNDER_TEST", "").split(".")[1:-1])
    files = [f"/test_{name}.py" for name in OWN_TESTS.get(module, "").split()]
    own = [test for test in config.args if any(file in test for file in files)] or config.args
    whole = (test.partition("::")[0] if SHARE_FITS.search(test) else test for test in own)
    config.args = list(dict.fromkeys(whole))


def settings(name):
    folder = FOLDERS[name]
    found = [path for each in folder.tests.split() for path in (ROOT / "tests").glob(each)]
    if not found:
        sys.exit(f"No test of {name} matches {folder.tests}.")
    tests = sorted(path.relative_to(ROOT).as_posix() for path in found)
    return f"""
[tool.mutmut]
source_paths = ["src"]
only_mutate = {json.dumps([f"src/assess/{each}" for each in (f"{name}/*", *folder.also)])}
also_copy = ["configs", "inputs"]
disable_mutation_types = {json.dumps(folder.skipped)}
pytest_add_cli_args_test_selection = {json.dumps(tests)}
pytest_add_cli_args = ["-p", "no:xdist", "--tb=no", "--assert=plain", "-k", "{SELECTION}"]
use_git_change_detection = false
timeout_multiplier = 4.0
"""


def undecorated(source):
    """mutmut skips a decorated function, so `@table(...)` becomes `f = table(...)(f)` below it."""
    lines = source.split("\n")
    for node in reversed(ast.parse(source).body):
        decorators = node.decorator_list if isinstance(node, ast.FunctionDef) else []
        if decorators and all(isinstance(each, ast.Call) for each in decorators):
            calls = [f"{node.name} = {ast.unparse(each)}({node.name})" for each in decorators]
            lines[node.end_lineno : node.end_lineno] = calls
            del lines[decorators[0].lineno - 1 : node.lineno - 1]
    return "\n".join(lines)


def copy_project(name, copy):
    project = (ROOT / "pyproject.toml").read_text(encoding="utf-8") + settings(name)
    folders = {"cli": "src", "tests": "tests", "configs": "configs", "inputs": "inputs"}
    for ours, theirs in folders.items():
        shutil.rmtree(copy / theirs, ignore_errors=True)
        shutil.copytree(ROOT / ours, copy / theirs, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.rmtree(copy / "mutants" / "tests", ignore_errors=True)
    (copy / "pyproject.toml").write_text(project, encoding="utf-8")
    for file in (copy / "src" / "assess" / name).rglob("*.py"):
        source = file.read_text(encoding="utf-8")
        if (plain := undecorated(source)) != source:
            file.write_text(plain, encoding="utf-8")


def records(copy):
    """mutmut's verdicts on each file. Those on a deleted file stay behind, and are passed over."""
    for record in sorted((copy / "mutants").rglob("*.py.meta")):
        if (copy / record.relative_to(copy / "mutants").with_suffix("")).exists():
            try:
                yield record, json.loads(record.read_text())
            except json.JSONDecodeError:  # a run was stopped as it wrote, so start the file anew
                record.unlink()
                record.with_suffix("").unlink()


def forget_survivors(copy):
    """New tests may kill them, and old tests may reach functions that have moved."""
    (copy / "mutants" / "mutmut-stats.json").unlink(missing_ok=True)
    for record, content in records(copy):
        codes = content["exit_code_by_key"]
        codes |= {name: UNTRIED for name, code in codes.items() if code in SURVIVED}
        record.write_text(json.dumps(content))


def run_mutmut(copy, options):
    plugin = {"PYTEST_PLUGINS": "mutants", "PYTHONPATH": str(ROOT / "tests")}
    command = [sys.executable, "-m", "mutmut", "run", *options]
    subprocess.run(command, cwd=copy, env=os.environ | plugin, check=True)


def with_their_edits(mutants, file):
    """Each mutant's name, and then the lines that it changes."""
    source = file.read_text(encoding="utf-8")
    lines = source.split("\n")
    functions = {
        node.name: [
            line.replace(node.name, "") for line in lines[node.lineno - 1 : node.end_lineno]
        ]
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.FunctionDef)
    }
    for mutant in mutants:
        name = mutant.rpartition(".")[2]
        edit = difflib.unified_diff(functions[f"{name.rpartition('_')[0]}_orig"], functions[name])
        yield mutant
        yield from (f"  {line[0]} {line[1:].strip()}" for line in [*edit][2:] if line[0] in "+-")


def passes(name, options):
    copy = ROOT / "build" / "mutants" / name.replace("/", "_")
    copy_project(name, copy)
    forget_survivors(copy)
    run_mutmut(copy, options)
    made, killed, survivors = 0, 0, []
    for record, content in records(copy):
        codes = content["exit_code_by_key"]
        alive = [mutant for mutant, code in codes.items() if code in (UNTRIED, *SURVIVED)]
        survivors += with_their_edits(alive, record.with_suffix(""))
        if record.is_relative_to(copy / "mutants" / "src" / "assess" / name):
            made, killed = made + len(codes), killed + len(codes) - len(alive)
    listing, least = copy / "survivors.txt", FOLDERS[name].least_killed
    listing.write_text("".join(f"{line}\n" for line in survivors), encoding="utf-8")
    print(f"{name}: {killed:,} of {made:,} killed ({killed / made:.1%}), and {least:.0%} must be.")
    print(f"{listing.relative_to(ROOT).as_posix()} shows the rest.")
    return killed / made >= least


def main(arguments):
    names = [*takewhile(lambda argument: not argument.startswith("-"), arguments)]
    if unknown := [name for name in names if name not in FOLDERS]:
        sys.exit(f"{unknown[0]} is not one of the folders: {', '.join(FOLDERS)}.")
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
    verdicts = [passes(name, arguments[len(names) :]) for name in names or FOLDERS]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
