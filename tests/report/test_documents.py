import csv
import io
import os
import re
import shutil
import zipfile
from pathlib import Path

import docx
import openpyxl
import pytest
from lxml import html
from PIL import Image

import assess
from assess.report.formats.plain_text import plain_lines
from assess.report.tables.summary import executive_summary
from support import ROOT, SURVEY, TIER5, contents, refusal, write_stock

HOSTILE = ["<b>[/red] $x_$ &", "=1+1", "AI/BS", "_hidden"]


@pytest.fixture(scope="module")
def shortraker(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shortraker")
    assess.run("bsai_shortraker", out=folder)
    return folder


def as_excel_shows(cell):
    if isinstance(cell.value, str):
        return cell.value
    return f"{round(cell.value + 1e-9, len(cell.number_format.partition('.')[2])):,g}"


def test_every_format_shows_the_same_summary(shortraker, cli):
    printed = cli("run", "bsai_shortraker", "--no-report").out.splitlines()
    start = next(i for i, line in enumerate(printed) if line.startswith("M (natural"))
    terminal = [line.split()[-4:] for line in printed[start : start + 9]]
    page = html.parse(shortraker / "report.html").xpath("//div[@id='tbl-summary']//tbody/tr")[:9]
    word = docx.Document(shortraker / "report.docx").tables[0].rows[2:11]
    sheet = openpyxl.load_workbook(shortraker / "tables.xlsx")["summary"]
    assert terminal[-1] == ["370", "370", "518", "518"]
    assert [[cell.text_content() for cell in row[1:]] for row in page] == terminal
    assert [[cell.text for cell in row.cells[1:]] for row in word] == terminal
    assert [list(map(as_excel_shows, row[1:])) for row in sheet.iter_rows(5, 13)] == terminal
    assert sheet["D13"].value == pytest.approx(
        assess.read(shortraker).estimates.value("abc", year=2015)
    )


def test_the_word_file_is_structured_and_accessible(shortraker):
    word = docx.Document(shortraker / "report.docx")
    headings = [p.text for p in word.paragraphs if p.style.name == "Heading 1"]
    assert headings[:3] == ["Executive Summary", "Introduction", "Fishery and Management History"]
    assert headings[-3:] == ["Literature Cited", "Tables", "Figures"]
    captions = [p.text for p in word.paragraphs if p.style.name == "Caption"]
    for kind, count in (("Table", len(word.tables)), ("Figure", len(word.inline_shapes))):
        numbers = [text.split(".")[0] for text in captions if text.startswith(kind)]
        assert numbers == [f"{kind} 15-{i + 1}" for i in range(count)]
    assert all(len(shape._inline.docPr.get("descr")) > 30 for shape in word.inline_shapes)
    assert all(table.rows[0]._tr.xpath("w:trPr/w:tblHeader") for table in word.tables)
    runs = word.tables[0].cell(5, 0).paragraphs[0].runs
    assert [(run.text, bool(run.font.subscript)) for run in runs] == [("F", False), ("OFL", True)]
    with Image.open(shortraker / "figures/biomass.png") as image:
        assert image.info["dpi"][0] == pytest.approx(300, abs=0.1) and image.width == 1950


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("chromium"), reason="there is no chromium on the PATH")
def test_the_page_is_quiet_offline_and_fits_a_phone(shortraker):
    from playwright.sync_api import sync_playwright

    address, errors, requests = (shortraker / "report.html").as_uri(), [], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 340, "height": 700})
        page.on("console", lambda message: errors.append(message.text))
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)
        assert page.evaluate("document.documentElement.scrollWidth") <= 340
        assert page.evaluate("[...document.images].filter(i => i.naturalWidth > 0).length") == 8
        browser.close()
    assert errors == [] and [url for url in requests if not url.startswith("data:")] == [address]


def test_users_text_stays_text_everywhere(cli):
    rows = SURVEY.splitlines()[1:6]
    survey = "year,stratum,biomass,cv\n" + "".join(
        f"{row.replace('West,', f'{name},{i + 1}')}\n"
        for i, name in enumerate(HOSTILE)
        for row in rows
    )
    catch = "year,area,catch\n" + "".join(
        f"2017,{name},{i + 1}\n" for i, name in enumerate(HOSTILE)
    )
    estimator = {
        "method": "random_effects",
        "survey": "survey.csv",
        "indices": {"AI/BS": "survey.csv"},
    }
    config = {
        "name": HOSTILE[0],
        "labels": [HOSTILE[1]],
        "report": {"svg": True},
        "catch": "catch.csv",
    }
    done = cli(
        "run",
        write_stock(
            {"survey": survey, "catch": catch}, harvest=TIER5, estimator=estimator, **config
        ),
        "--out",
        "out",
    )
    page, book = html.parse("out/report.html"), openpyxl.load_workbook("out/tables.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    word = docx.Document("out/report.docx")
    drawn = Path("out/figures/catch_by_area.svg").read_text(encoding="utf-8")
    for name in HOSTILE:
        assert name in done.out
        assert name in page.xpath("//th/text()")
        assert name in [cell.text for table in word.tables[:6] for cell in table.columns[0].cells]
        assert name in [cell.value for cell in cells]
        assert name.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;") in drawn
    assert page.xpath("//h1/text()") == [f"Assessment of {HOSTILE[0]}"] and not any(
        cell.data_type == "f" for cell in cells
    )
    assert "AI_BS_fit" in book.sheetnames and Path("out/figures/AI_BS_fit.png").exists()
    for file in Path("out").rglob("*.csv"):
        for row in csv.reader(io.StringIO(file.read_text(encoding="utf-8-sig"))):
            assert not any(re.match(r"[=+@]|-\D", cell) for cell in row)
    assert r"\<b\>\[/red\] \$x\_\$ \&" in Path("out/summary.md").read_text()


def test_a_report_is_rebuilt_without_the_inputs_and_a_locked_file_costs_nothing(cli, monkeypatch):
    path = write_stock(
        {"catch": "year,catch\n2016,5\n2017,9\n"},
        "stock",
        estimator=None,
        catch="catch.csv",
        harvest={"rule": "tier6", "years": [2016, 2017]},
    )
    assert cli("run", path, "--out", "out").code == 0
    Path("stock/catch.csv").write_text("year,catch\n2016,50\n2017,90\n")
    replace = os.replace

    def locked(source, target):
        if Path(source) == Path("out/report.docx"):
            raise PermissionError(13, "Permission denied", str(source))
        replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", locked)
        done = cli("run", path, "--out", "out")
    assert done.code == 0 and "docx is OUT OF DATE" in done.err and "assess report out" in done.err
    assert assess.read("out").estimates.value("ofl", year=2019) == 70
    page = Path("out/report.html").read_bytes()
    shutil.rmtree("stock")
    Path("out/report.html").unlink()
    assert cli("report", "out").code == 0 and Path("out/report.html").read_bytes() == page
    assert any("53 t and 70 t" in p.text for p in docx.Document("out/report.docx").paragraphs)


def test_no_report_removes_documents_that_would_be_stale(shortraker):
    shutil.copytree(shortraker, "out")
    assess.run(write_stock(), out="out", report=False)
    assert not [
        name for name in contents("out") if name.endswith((".html", ".docx", ".xlsx", ".png"))
    ]


def authored(text, **report):
    Path("words.md").write_text(text, encoding="utf-8")
    tables = {
        "catch": "year,catch\n2016,500\n2017,2500\n",
        "own": "Item,Value\n=1+1,{{abc year=2019}}\n",
    }
    report = {
        "text": {"summary": "words.md"},
        "tables": [{"file": "own.csv", "caption": "Mine"}],
    } | report
    path = write_stock(
        tables,
        estimator=None,
        catch="catch.csv",
        harvest={"rule": "tier6", "years": [2016, 2017]},
        report=report,
    )
    return assess.run(path, out="out")


def test_the_authors_prose_tables_and_template():
    template = docx.Document()
    template.styles["Heading 1"].font.name = "Garamond"
    template.sections[0].header.paragraphs[0].text = "Draft"
    template.add_paragraph("Old text")
    template.save("template.docx")
    authored(
        (
            "# Changes\n\n"
            "The {{year year=Y+1}} **OFL** is {{ofl year=Y+1}} {{unit}}. <script>\n\n- F_{OFL}\n"
        ),
        template="template.docx",
    )
    word, page = docx.Document("out/report.docx"), html.parse("out/report.html")
    texts = [p.text for p in word.paragraphs]
    assert "The 2019 OFL is 1,500 t. <script>" in texts and "Old text" not in texts
    assert (word.styles["Heading 1"].font.name, word.sections[0].header.paragraphs[0].text) == (
        "Garamond",
        "Draft",
    )
    assert page.xpath("//h4/text()") == ["Changes"] and not page.xpath("//script")
    assert page.xpath("//li/sub/text()") == ["OFL"]
    assert [cell.value for cell in openpyxl.load_workbook("out/tables.xlsx")["author_1"][4]] == [
        "=1+1",
        1125,
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "\n{{ofll year=2019}}",
            "words.md, line 2, {{ofll year=2019}}: this run has no 'ofll'. Did you mean 'ofl'?",
        ),
        ("{{ofl year=2030}}", "year=2020, 2019"),
        ("{{ofl", "on one line"),
    ],
)
def test_an_unknown_placeholder_is_an_error_that_keeps_the_earlier_outputs(text, message):
    assess.run(write_stock(), out="out", report=False)
    before = contents("out")
    assert message in refusal(authored, text)
    assert contents("out") == before


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "figures"),
    [
        (
            "age_structured",
            {
                "fishery_age_fit",
                "survey_age_residuals",
                "selectivity",
                "recruitment",
                "spawners_and_recruits",
                "phase_plane",
                "projected_catch",
            },
        ),
        ("surplus_production", {"surplus_production", "fishing_mortality", "survey_fit"}),
        ("survey_average", {"ofl_distribution", "survey_fit"}),
        ("numbers_at_age", {"phase_plane", "projected_spawning_biomass"}),
    ],
)
def test_each_estimators_saved_run_gives_its_figures_and_labels(cli, method, figures):
    shutil.copytree(ROOT / "tests/storage/format_1" / method / "run", "out")
    assert cli("report", "out").code == 0
    assert figures <= {file.stem for file in Path("out/figures").iterdir()}
    (label,) = assess.read("out").labels
    with zipfile.ZipFile("out/report.docx") as word:
        assert label.encode() in word.read("word/document.xml")
    assert html.parse("out/report.html").xpath("//header//strong/text()") == [label]
    assert openpyxl.load_workbook("out/tables.xlsx")["summary"]["A2"].value == label


def test_thirty_strata_are_spread_over_legible_figures():
    rows = SURVEY.splitlines()[1:6]
    survey = "year,stratum,biomass,cv\n" + "".join(
        f"{row.replace('West', f'S{i}')}\n" for i in range(30) for row in rows
    )
    results = assess.run(write_stock({"survey": survey}, harvest=TIER5), out="out")
    pages = html.parse("out/report.html").xpath("//figure[@id='fig-survey-fit']//img/@alt")
    assert [alt.split()[0] for alt in pages] == ["10", "10", "10"]
    assert max(map(len, plain_lines(executive_summary(results), 45))) <= 45


def test_the_page_and_the_word_file_give_each_figure_the_same_description(shortraker):
    shapes = docx.Document(shortraker / "report.docx").inline_shapes
    on_page = html.parse(shortraker / "report.html").xpath("//img/@alt")
    assert on_page == [shape._inline.docPr.get("descr") for shape in shapes]
    with Image.open(shortraker / "figures/biomass.png") as image:
        assert (shapes[0].width.inches, shapes[0].height.inches) == pytest.approx(
            (6.5, image.height / 300)
        )


def test_a_drawing_that_fails_leaves_no_writer_waiting(monkeypatch):
    monkeypatch.setattr("assess.report.figures.canvas.render", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        assess.run(write_stock(harvest=TIER5, report={"also": ["pdf"]}), out="out")
