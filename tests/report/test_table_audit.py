"""The audit's whole list, as the diagnostics show it."""

from pathlib import Path

import assess
from assess.assessment.audit.checklist import CHECKLIST
from made_up import LAST_SURVEY, TIER5, Y, yearly
from shown import shown
from support import write_stock


def test_every_check_is_shown_with_its_outcome():
    tables = {
        "survey": [("year", "biomass", "cv"), (Y, 10_000, 0.2)],
        "catch": yearly("catch", [400, 500]),
        "specs": yearly("ofl", [250, 250]),
    }
    reason = "<b>A new survey.</b>"
    path = write_stock(
        tables,
        assessment_year=Y,
        estimator=LAST_SURVEY,
        harvest=TIER5,
        catch="catch.csv",
        specifications="specs.csv",
        accept=[{"code": "limit-jump", "subject": "ofl, 2021", "reason": reason}],
    )
    assess.run(path, out="out")
    table = shown(assess.read("out"), "audit")
    assert [row[0] for row in table.rows] == [point.name for point in CHECKLIST]
    assert table.row("Selectivity rises") == ["Does not apply", "The model is not age-structured."]
    assert table.row("OFL against recent catch") == [
        "Passed",
        "The 2021 OFL, 1,000 t, is 2 times the largest recent catch, 500 t.",
    ]
    outcome, detail = table.row("OFL against the previous OFL")
    assert outcome == "Warning, and accepted" and detail.endswith(reason)
    assert detail.startswith("The 2021 OFL, 1,000 t, is 4 times the OFL specified for 2020, 250 t.")

    page = " ".join(Path("out/diagnostics.html").read_text(encoding="utf-8").split())
    assert "is 2 times the largest recent catch" in page and reason not in page
    assert "largest recent catch" not in Path("out/report.html").read_text(encoding="utf-8")
