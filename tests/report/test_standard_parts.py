"""What the chapter's standard tables, cautions and alt text say, against values worked by hand."""

import io
from pathlib import Path

import docx
import numpy as np
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import html
from PIL import Image

import assess
from assess.estimators.stock_synthesis.labels import in_words
from assess.report.elements import Number, Table, cell_text
from assess.report.figures.canvas import LARGEST_ERROR, png
from assess.report.formats.grid import column_letters
from assess.report.formats.paper import pages_of, whole_rows
from assess.report.formats.paper_size import LETTER
from shown import tables_of
from support import SURVEY, TIER5, run, write_stock

CATCH = """year,area,gear,target,retained_or_discarded,catch
2016,West,Trawl,Pollock,R,60
2016,West,Trawl,Pollock,D,20
2016,East,Pot,Cod,R,20
2017,West,Trawl,Pollock,R,90
2017,East,Pot,Cod,D,10
"""
LIMITS = "year,area,abc\n2017,West,180\n2017,East,40\n"
SAMPLING = "year,hauls,fish_measured,otoliths_collected\n2016,12,1500,300\n2018,9,800,\n"


def shown(results, name):
    table = tables_of(results)[name]
    return [table.flat_header, *([cell_text(cell) for cell in row] for row in table.rows)]


def words(file="out/report.html"):
    return " ".join(html.parse(file).find("body").text_content().split())


def test_the_fishery_tables_add_up_the_records():
    tables = {"catch": CATCH, "limits": LIMITS}
    results = run(tables, catch="catch.csv", specifications="limits.csv", harvest=TIER5)
    assert shown(results, "catch_by_fishery") == [
        ["Target and gear", "West", "East", "Total", "Share"],
        ["Pollock, Trawl", "170", "0", "170", "85.0%"],
        ["Cod, Pot", "0", "30", "30", "15.0%"],
    ]
    by_heading = {column[0]: column[1:] for column in zip(*shown(results, "discards"), strict=True)}
    assert by_heading["Total Discarded"] == ("20", "10")
    assert by_heading["West Discard rate"] == ("25.0%", "0.0%")
    assert by_heading["Total Discard rate"] == ("20.0%", "10.0%")
    limits = dict(zip(*shown(results, "catch_and_area_limits"), strict=True))
    assert (limits["West Taken"], limits["East Taken"], limits["East ABC"]) == ("50%", "25%", "40")


def test_the_survey_and_sampling_tables():
    results = run({"samples": SAMPLING}, sampling={"survey": "samples.csv"})
    # √((8200 × 0.21)² + (2600 × 0.25)²) / 10,800 = 0.170
    first = ["2010", "8,200", "0.21", "2,600", "0.25", "10,800", "0.17"]
    assert shown(results, "survey_biomass")[1] == first
    assert shown(results, "sampling") == [
        ["Year", "Survey Hauls", "Survey Lengths", "Survey Otoliths"],
        ["2016", "12", "1,500", "300"],
        ["2018", "9", "800", ""],
    ]


def test_alt_text_gives_the_kind_the_axes_and_the_course():
    catch = "year,catch\n2015,100\n2016,900\n2017,400\n"
    harvest = {"rule": "tier6", "years": [2015, 2017]}
    path = write_stock({"catch": catch}, estimator=None, catch="catch.csv", harvest=harvest)
    assess.run(path, out="out")
    (alt,) = html.parse("out/report.html").xpath("//figure[@id='fig-catch']//img/@alt")
    assert alt.startswith("A bar chart of catch (t) against year.")
    assert all(fact in alt for fact in ("100 in 2015", "400 in 2017", "900 in 2016"))
    (shape,) = docx.Document("out/report.docx").inline_shapes
    assert shape._inline.docPr.get("descr") == alt and shape.width.inches == pytest.approx(
        6.5, 0.01
    )
    parts = docx.Document("out/report.docx").part.package.image_parts
    assert [each.blob for each in parts] == [Path("out/figures/catch.png").read_bytes()]


def test_a_reader_gets_a_warnings_finding_and_the_author_its_remedy():
    path = write_stock({"survey": SURVEY + "2020,West,9000,0.2\n"}, harvest=TIER5)
    assess.run(path, out="out")
    chapter = words()
    assert "Warning: In the survey data, we left out 2020, after the assessment year" in chapter
    assert "survey.csv" not in chapter and "assessment_year" not in chapter
    assert "set a later `assessment_year`" in words("out/diagnostics.html")


def test_a_harvest_projection_has_last_years_columns_and_the_new_survey():
    kept = assess.run(write_stock(harvest=TIER5), out="kept", report=False)
    tables = {"survey": SURVEY + "2019,West,30000,0.2\n2019,East,5000,0.2\n"}
    update = write_stock(tables, assessment_year=2019, update_of="kept", harvest=TIER5)
    results = assess.run(update, out="out")
    ofl = f"{kept.estimates.value('ofl', year=2019):,.0f}"
    summary = shown(results, "executive_summary")
    assert summary[0][1] == "As recommended last year for: 2019"
    assert ["OFL (t)", *[ofl] * 4] in summary
    page = html.parse("out/report.html")
    (alt,) = page.xpath("//figure[@id='fig-survey-trend']//img/@alt")
    assert "30,000 in 2019" in alt and "New, and not fitted" in alt
    assert len(page.xpath("//figure")) <= 2 and "'kept'" not in words()


def test_a_mean_of_surveys_has_one_table_of_biomass():
    results = run(estimator={"method": "survey_average", "survey": "survey.csv"}, harvest=TIER5)
    biomass = results.estimates.value("biomass", year=2018)
    assert [row[:2] for row in shown(results, "mean_biomass")[1:]] == [["Test", f"{biomass:,.0f}"]]


@pytest.mark.parametrize(
    ("label", "said"),
    [
        ("NatM_uniform_Fem_GP_1_BLK4repl_2014", "Natural mortality, females, block from 2014"),
        ("VonBert_K_Mal_GP_2", "Growth coefficient K, males, growth pattern 2"),
        ("Size_DblN_peak_Long_line(2)", "Size selectivity: peak, Long line"),
        ("LnQ_base_Srv(5)_ENV_mult", "Log catchability, Srv, effect of the environment"),
        ("InitF_seas_1_flt_2Trawl", "Initial fishing mortality, Trawl"),
        ("Never_seen_before", "Never seen before"),
    ],
)
def test_stock_synthesis_labels_are_put_in_words(label, said):
    assert in_words(label) == said


@settings(max_examples=40)
@given(st.integers(1, 130), st.integers(1, 30), st.integers(0, 8))
def test_pages_of_paper_hold_every_cell_once_under_its_own_heading(years, columns, digits):
    def value(year, column):
        return Number(10**digits + 100 * year + column)

    rows = [[str(y), *(value(y, c) for c in range(columns))] for y in range(years)]
    table = Table("", ["Year", *map(str, range(columns))], rows, is_by_year=True)
    found = []
    for page in pages_of(table):
        assert len(page.rows) < whole_rows(LETTER) and sum(column_letters(page)) <= LETTER.letters
        for row in page.rows:
            for heading, cell in zip(page.header, row, strict=True):
                if heading == "Year":
                    year = cell
                elif cell:
                    assert cell == value(int(year), int(heading))
                    found.append((year, heading))
    assert len(found) == len(set(found)) == years * columns


@pytest.mark.parametrize("colors", [0, 200, 300, 6000])
def test_a_png_keeps_its_pixels(colors):
    rng = np.random.default_rng(colors)
    pixels = np.full((100, 100, 4), 255, np.uint8)
    pixels.reshape(-1, 4)[:colors, :3] = rng.integers(0, 256, (colors, 3))
    read = np.array(Image.open(io.BytesIO(png(pixels, 300))).convert("RGBA"))
    assert np.abs(read.astype(int) - pixels).max() <= (LARGEST_ERROR if colors == 300 else 0)


def test_the_model_says_what_became_of_a_survey_of_zero():
    assess.run(write_stock(harvest=TIER5), out="out")
    assert "A survey estimate of zero" not in words()
    zero = {"survey": SURVEY + "2017,West,0,0\n"}
    assess.run(write_stock(zero, harvest=TIER5), out="out")
    assert "A survey estimate of zero is left out of the fit." in words()


def test_the_model_gives_each_species_own_growth_rate(cli):
    cli("new", "pair", "--from", "bsai_shortraker_rougheye")
    path = Path("configs/pair.yaml")
    config = yaml.safe_load(path.read_text(encoding="utf-8"))
    prior = {"prior": {"mean": 0.025, "cv": 1}}
    config["estimator"]["growth_rate"] = {"rougheye": prior, "shortraker": 0.03}
    path.write_text(yaml.safe_dump(config), encoding="utf-8")
    assess.run(path, out="out")
    assert "mean is 0.025 and CV 1; for shortraker fixed at 0.03." in words()


def test_stacked_exports_of_one_species_are_not_named_to_the_reader():
    heading = "year,species,stratum,biomass,cv\n"
    tables = {
        area: heading + "".join(f"{y},30576,{area},{y - 1000},0.2\n" for y in (2012, 2015, last))
        for area, last in (("West", 2018), ("Middle", 2017), ("East", 2020))
    }
    estimator = {"method": "random_effects", "survey": [f"{area}.csv" for area in tables]}
    results = assess.run(write_stock(tables, estimator=estimator, harvest=TIER5), out="out")
    assert shown(results, "survey_biomass")[0][:3] == ["Year", "West Biomass", "West CV"]
    assert "Warning: In the survey data, we left out 2020" in words()
    assert "more files" in " ".join(results.warnings) and "more files" not in words()
