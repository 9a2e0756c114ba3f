"""All that an author hands in comes from one run, so no number can differ between documents."""

import html
import re
from pathlib import Path

import docx
import openpyxl
import pytest

import assess
from further import cells_of, lines_of, pdf_text, slides_of
from sara_form import MADE_UP, by_year, read_form
from support import edit, write_stock

REPORT = {"also": ["pdf", "slides", "sara"], "sara": MADE_UP}


def texts_in(folder):
    """All that a reader can find in each document."""
    word, book = (
        docx.Document(folder / "report.docx"),
        openpyxl.load_workbook(folder / "tables.xlsx"),
    )
    slides = slides_of(folder / "slides.pptx").values()
    parts = [*slides, *(each.notes_slide for each in slides if each.has_notes_slide)]
    values = (value for sheet in book for row in sheet.values for value in row)
    page = (folder / "report.html").read_text(encoding="utf-8")
    return {
        "report.docx": " ".join(word.element.xpath("//w:t/text() | //@descr")),
        "report.html": html.unescape(re.sub(r'"data:[^"]*"', "", page)),
        "report.pdf": pdf_text(folder / "report.pdf"),
        "slides.pptx": " ".join(
            t for s in parts for t in s.element.xpath("//a:t/text() | //@descr")
        ),
        "tables.xlsx": " ".join(f"{v:,.0f}" for v in values if isinstance(v, int | float)),
        "summary.md": (folder / "summary.md").read_text(encoding="utf-8"),
    }


def holding(texts, number):
    return [name for name, text in texts.items() if re.search(rf"(?<![\d,]){number}(?!\d)", text)]


def test_a_changed_catch_gives_the_new_abc_in_every_document_and_the_old_in_none(cli):
    """In Tier 6 the OFL is the mean catch, and the ABC three quarters of it."""
    catch = "year,catch\n2015,4100\n2016,5300\n2017,6280\n2018,900\n"
    harvest, out = {"rule": "tier6", "years": [2015, 2017]}, Path("out")
    write_stock({"catch": catch}, estimator=None, catch="catch.csv", harvest=harvest, report=REPORT)
    assert cli("run", "stock.yaml", "--out", out).code == 0
    assert holding(texts := texts_in(out), "3,920") == list(texts)
    edit("catch.csv", "6280", "7180")
    assert cli("run", "stock.yaml", "--out", out, "--changed").code == 0
    assert holding(texts := texts_in(out), "4,145") == list(texts)
    assert holding(texts, "3,920") == holding(texts, "6,280") == []
    form = read_form(out / "sara.dat")  # which has no field for an ABC
    assert form["BEST_F_ESTIMATE"] == "7180" and by_year(form, "TOTALCATCH")[2017] == 7180


@pytest.mark.slow
def test_a_changed_catch_moves_a_fitted_models_abc_and_spawners_in_every_document(cli):
    import by_age

    by_age.stock(config={"harvest": {"rule": "tier3", "simulations": 20}, "report": REPORT})
    out, seen = Path("out"), []
    for _ in range(2):
        assert cli("run", "stock.yaml", "--out", out).code == 0
        value, texts = assess.read(out).estimates.value, texts_in(out)
        abc, spawners = value("abc", year=2025), value("spawning_biomass", year=2024)
        assert holding(texts, f"{abc:,.0f}") == list(texts)
        assert read_form(out / "sara.dat")["BEST_B_ESTIMATE"] == f"{spawners:.0f}"
        slides = slides_of(out / "slides.pptx")
        assert f"{spawners:,.0f} t" in lines_of(slides["Spawning biomass"])[-1]
        (row,) = (row for row in cells_of(slides["Summary of results"]) if row[0] == "ABC (t)")
        assert row[-2] == f"{abc:,.0f}" not in seen
        seen.append(row[-2])
        lines = Path("catch.csv").read_text().splitlines()
        year, amount = lines[-1].split(",")
        Path("catch.csv").write_text("\n".join([*lines[:-1], f"{year},{1.3 * float(amount)}\n"]))


def test_a_confidential_catch_is_in_no_document(cli):
    rows = "2014,3100,9\n2015,4100,9\n2016,5300,9\n2017,7777,1\n2018,900,9\n"
    harvest, out = {"rule": "tier6", "years": [2014, 2016]}, Path("out")
    tables = {"catch": f"year,catch,vessels\n{rows}"}
    write_stock(tables, estimator=None, catch="catch.csv", harvest=harvest, report=REPORT)
    assert cli("run", "stock.yaml", "--out", out).code == 0
    texts = texts_in(out) | {"sara.dat": (out / "sara.dat").read_text(encoding="utf-8")}
    assert holding(texts, "7,?7[78][70]") == []
    assert {"report.pdf", "slides.pptx", "sara.dat"} <= {*holding(texts, "5,?300")}
    assert "conf." in texts["report.pdf"] and "conf." in texts["slides.pptx"]
