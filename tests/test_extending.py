"""A new form of selectivity, or a new table, takes one file and one line."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from lxml import html
from pytest import approx

import assess
from assess.core.settings import complete
from assess.estimators.settings import EstimatorSettings
from assess.harvest.settings import HarvestSettings
from support import SURVEY, TIER5, edit, example, write_stock

FORM = '''
import numpy as np

from assess.core.estimable import Estimable
from assess.estimators.age_structured.curves.curve import Curve


class Spread(Curve):
    words = "a logistic curve with a spread"
    form: str = "spread"
    a50: Estimable | None = None
    """The age of half selection."""
    spread: Estimable | None = None
    """The years from there to 95% selection."""

    def parameters(self, source, ages, a50):
        return [self.shape(key, source, a50, (0.05, 40)) for key in ("a50", "spread")]

    def logs(self, values, ages, years):
        from assess.numerics.autodiff import log_logistic

        return log_logistic(np.log(19) * (ages - values[0]) / values[1])
'''
TABLE = """
from assess.report.declared import table
from assess.report.elements import Table
from assess.results.traits import Has


@table("survey_count", Has.INDICES, part="data")
def survey_count(results):
    rows = [["Survey", str(len(results.data["survey"]))]]
    return Table("Surveys counted.", ["Data", "Values"], rows)
"""


def with_addition(file, content, listed_in, old, new):
    """The `assess` command of a copy of the package, which has one more file."""
    package = Path("copy/assess")
    shutil.copytree(Path(assess.__file__).parent, package)
    (package / file).write_text(content, encoding="utf-8")
    edit(package / listed_in, old, new)

    def command(*arguments):
        return subprocess.run(
            [sys.executable, "-m", "assess", *map(str, arguments)],
            env=os.environ | {"PYTHONPATH": str(package.parent.resolve())},
            capture_output=True,
            encoding="utf-8",
        )

    return command


def chapter(folder):
    return " ".join(html.parse(f"{folder}/report.html").getroot().text_content().split())


@pytest.mark.slow
def test_a_new_form_is_fitted_described_and_offered_to_the_chapter():
    command = with_addition(
        "estimators/age_structured/curves/spread.py",
        FORM,
        "estimators/age_structured/settings/selectivity.py",
        '"gamma:Gamma",',
        '"gamma:Gamma", "spread:Spread",',
    )
    path, _ = example("age_structured")
    usual = assess.run(path).estimates.value
    edit(path, "selectivity: logistic ", "selectivity: spread ")
    edit(path, "\nharvest:", "\nreport: {chapter: chapter.md}\nharvest:")
    prose = "{{part model}}\n\nIt takes {{selectivity_spread source=fishery}} years.\n"
    path.with_name("chapter.md").write_text(prose)
    assert command("check", path).returncode == 0
    done = command("run", path, "--out", "out")
    assert done.returncode == 0, done.stderr

    # It is the logistic under other parameters, so it must reach the same fit.
    value = assess.read("out").estimates.value
    spread = 2.944439 / usual("selectivity_slope", source="fishery")  # ln 19 / slope
    assert value("selectivity_spread", source="fishery") == approx(spread, rel=1e-4)
    assert value("abc", year=2025) == approx(usual("abc", year=2025), rel=1e-4)
    assert "a logistic curve with a spread" in chapter("out")
    assert f"It takes {spread:.3g} years." in chapter("out")
    assert "The years from there to 95% selection." in command("schema").stdout


@pytest.mark.slow
def test_a_new_table_is_checked_listed_written_and_placed():
    command = with_addition(
        "report/tables/counts.py", TABLE, "report/contents.py", '"summary ', '"summary counts '
    )
    Path("chapter.md").write_text("See @tbl-survey-count.\n\n{{tables}}\n")
    catch = {"catch": "year,catch\n2017,50\n2018,60\n"}
    tier6 = {"catch": "catch.csv", "harvest": {"rule": "tier6", "years": [2017, 2018]}}
    report = {"chapter": "chapter.md"}
    refused = command("check", write_stock(catch, estimator=None, report=report, **tier6))
    assert refused.returncode == 2 and "tbl-survey-count" in refused.stderr
    assert command("check", write_stock(harvest=TIER5, report=report)).returncode == 0

    assert command("run", write_stock(harvest=TIER5), "--out", "out").returncode == 0
    count = len(SURVEY.splitlines()) - 1
    assert f"Survey,{count}" in Path("out/tables/survey_count.csv").read_text(encoding="utf-8")
    assert "Surveys counted." in chapter("out")
    assert "tbl-survey-count" in command("names", "out").stdout


@pytest.mark.parametrize("base", [EstimatorSettings, HarvestSettings])
def test_an_estimator_or_a_rule_cannot_be_registered_without_its_passage(base):
    class Silent(base):
        pass

    with pytest.raises(TypeError, match="Silent cannot be registered without `passage`"):
        complete(Silent)
