"""Catch of fewer than three vessels is in no document, and no sum that is shown gives it away."""

import itertools
import re
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import assess
from assess.results.hidden import CUTS, Sum
from assess.stock.confidential import hidden_sums
from drawn import chart
from made_up import TIER5, run_tables, table
from report_runs import surveyed
from shown import shown, tables_of
from support import SURVEY, write_stock
from two_years import age_structured


def by_area(records, header="year,area,catch,vessels"):
    return shown(surveyed({"catch": table(f"{header}; {records}")}), "catch_by_area")


def test_a_second_cell_is_hidden_so_that_the_total_gives_nothing_away():
    found = by_area("2020,A,500,9; 2020,B,70,4; 2020,C,31,2; 2019,A,400,8; 2019,B,60,3; 2019,C,0,0")
    assert found.rows == [["2019", "400", "60", "0"], ["2020", "500", "conf.", "conf."]]


def test_vessels_are_counted_once_by_their_names():
    header = "year,area,catch,vessel_id"
    three = "2020,A,10,u; 2020,A,20,v; 2020,A,30,w; 2020,B,1,u; 2020,B,2,v; 2020,B,3,x"
    assert by_area(three, header).row("2020") == ["60", "6"]
    assert by_area(three.replace("x", "v"), header).row("2020") == ["conf.", "conf."]
    assert by_area(three.replace("x", "v"), "year,area,catch,vessels").row("2020")[1] == "conf."


def test_a_wide_tables_column_of_vessels_is_noted_and_may_be_a_gear_after_all():
    def catch(**keys):
        wide = {"catch": table("year,vessel,shore; 2019,30,4; 2020,20,3")}
        results = surveyed(wide, catch={"file": "catch.csv", "across": "gear", **keys})
        return results.estimates.value("catch", year=2020), " ".join(results.notes)

    amount, notes = catch()
    assert amount == 3 and "'vessel' is read as the name of each line's vessel" in notes
    assert catch(columns={"vessel": None})[0] == 23


def test_two_hidden_cells_of_one_vessel_need_a_third():
    fleet = "; ".join(
        f"2020,{area},{catch},{v}" for area, catch in (("A", 90), ("B", 20)) for v in "uvw"
    )
    header = "year,area,catch,vessel"
    assert by_area(f"{fleet}; 2020,C,5,x; 2020,D,6,x", header).row("2020") == [
        "270",
        *["conf."] * 3,
    ]
    enough = f"{fleet}; 2020,C,5,x; 2020,C,5,y; 2020,D,6,z"
    assert by_area(enough, header).row("2020") == ["270", "60", "conf.", "conf."]


def test_counts_are_never_added_and_words_or_a_gap_hide_a_cell():
    assert by_area("2020,A,10,2; 2020,A,20,2; 2020,B,50,7").row("2020") == ["conf."] * 2
    for cell in ("<3", "conf.", ""):
        assert by_area(f"2020,A,10,{cell}; 2020,B,50,7").row("2020") == ["conf."] * 2


def test_years_with_no_vessels_given_are_shown_even_from_a_file_with_no_such_column():
    tables = {
        "old": table("year,catch; 2018,300"),
        "new": table("year,catch,vessels; 2019,80,2; 2020,90,3"),
    }
    results = run_tables(
        tables,
        catch={"file": ["old.csv", "new.csv"]},
        harvest={"rule": "tier6", "years": [2018, 2018]},
    )
    assert shown(results, "catch").column("Catch (t)") == {
        "2018": "300",
        "2019": "conf.",
        "2020": "90",
    }


def test_a_tier_6_mean_gives_no_lone_year_away():
    catch = table("year,catch,vessels; 2017,300,9; 2018,77,1; 2019,200,8; 2020,90,3")
    results = run_tables({"catch": catch}, harvest={"rule": "tier6", "years": [2017, 2019]})
    assert list(shown(results, "catch").column("Catch (t)").values()) == [
        "300",
        "conf.",
        "conf.",
        "90",
    ]


@given(
    st.lists(st.tuples(*map(st.sampled_from, ("ABC", "TP", "RD")), st.integers(1, 6)), min_size=1)
)
def test_no_combination_of_the_sums_that_are_shown_is_a_confidential_one(records):
    cells = {}
    for *names, vessel in records:
        cells.setdefault(tuple(names), set()).add(str(vessel))
    rows = [
        dict(zip(("area", "gear", "retention"), names, strict=True))
        | {
            "year": 2020,
            "catch": 1.0 + i,
            "vessels": len(own),
            "vessel_ids": " ".join(sorted(own)[:3]),
        }
        for i, (names, own) in enumerate(cells.items())
    ]
    hidden, fleets = hidden_sums(rows), list(cells.values())
    vectors = {
        each: np.array([Sum.of(row, each.cut) == each for row in rows], dtype=float)
        for each in {Sum.of(row, cut) for row in rows for cut in CUTS}
    }
    public = [vector for each, vector in vectors.items() if each not in hidden]
    rank = np.linalg.matrix_rank(np.array([np.zeros(len(rows)), *public]))
    for vector in [*vectors.values(), *np.eye(len(rows))]:
        if len(set().union(*itertools.compress(fleets, vector))) < 3:
            assert np.linalg.matrix_rank(np.array([vector, *public])) > rank
    assert not hidden or any(len(fleet) < 3 for fleet in fleets)


def texts_of(folder):
    """All that a reader could be given."""
    files = [*folder.glob("*.md"), *folder.glob("*.html"), *folder.glob("tables/*")]
    texts = {file.name: re.sub(r"base64,[^\"]*", "", file.read_text("utf-8")) for file in files}
    for name in ("report.docx", "tables.xlsx"):
        with zipfile.ZipFile(folder / name) as package:
            parts = (each for each in package.namelist() if each.endswith(".xml"))
            texts[name] = " ".join(package.read(each).decode() for each in parts)
    return texts


def holding(figure, texts):
    pattern = re.compile(rf"(?<![\d.\w#-])({figure}|{figure:,})(?![\d\w])")
    return sorted(name for name, text in texts.items() if pattern.search(text))


def test_no_document_has_a_hidden_figure_and_the_data_stay_whole(cli):
    survey = SURVEY.replace("West", "WGOA").replace("East", "CGOA").replace("00,", "0000,")
    catch = table("""year,area,gear,target,retention,catch,vessels
        2016,WG,Trawl,K,R,5100,9; 2016,CG,Trawl,K,R,2200,5; 2017,WG,Trawl,K,R,8713,2
        2018,WG,Trawl,K,R,4329,8; 2018,CG,Pot,C,D,1877,1""")
    Path("text.md").write_text("It was {{catch year=2017}}, and {{catch year=2018 area=CG}}.")
    config = {"catch": "catch.csv", "harvest": TIER5, "specifications": "limits.csv"}
    tables = {"survey": survey, "catch": catch, "limits": "year,ofl\n2017,40000\n"}
    path = write_stock(tables, **config, report={"text": {"data": "text.md"}})
    done = cli("run", path, "--out", "out")
    assert done.code == 0 and "This folder is confidential" in done.err
    texts = texts_of(Path("out")) | {"terminal": done.out}
    assert [holding(figure, texts) for figure in (8713, 4329, 1877, 22_219)] == [[]] * 4
    assert {"report.docx", "tables.xlsx", "catch.csv"} <= set(holding(6206, texts))  # 2018's total
    assert "1877" in Path("out/data/catch.csv").read_text()
    results = assess.read("out")
    assert results.estimates.value("catch", year=2017) == 8713
    assert shown(results, "exploitation_rates").row("2018")[1:] == ["conf."] * 2
    assert chart(results, "catch").bars("Catch") == {2016: 7300, 2018: 6206}
    assert chart(results, "catch_by_area").bars("WG") == {2016: 5100}
    assert "catch_by_fishery" not in tables_of(results)

    Path("catch.csv").write_text(Path("catch.csv").read_text().replace("1877", "1999"))
    assert cli("run", path, "--out", "new", "--no-report").code == 0
    assert not holding(1999, {"diff": cli("diff", "out", "new").out})


@pytest.mark.slow
def test_a_fitted_models_chapter_hides_a_years_catch_and_its_fishing_mortality(cli):
    tables, config = age_structured()
    secret = {"2016": 7913, "2024": 6847}
    tables["catch"] = [
        ("year", "catch", "vessels"),
        *(
            (year, secret.get(year, catch), 2 if year in secret else 9)
            for year, catch in tables["catch"][1:]
        ),
    ]
    assert cli("run", write_stock(tables, **config), "--out", "out").code == 0
    texts = texts_of(Path("out"))
    assert [holding(figure, texts) for figure in secret.values()] == [[], []]
    assert not any(re.search(r"\bnan\b", text) for text in texts.values())
    series = shown(assess.read("out"), "time_series")
    assert series.column("Fishing mortality Estimate")["2016"] == "conf."
