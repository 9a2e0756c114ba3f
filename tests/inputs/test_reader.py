import csv
import errno
import io
from operator import itemgetter
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import assess
from assess.core.table_file import TableFile
from assess.inputs.reader import Reader
from assess.inputs.table import AGE, YEAR, Column, Layout
from assess.stock import surveys
from assess.stock.catch_table import by_year, read_catch
from assess.stock.intake import Intake
from assess.stock.settings import SurveyUse
from support import SURVEY, TIER5, refusal, run, write_stock

HEAD = "year,stratum,biomass,cv\n"
STRATA = ("Aleutián W", "541", "NO", "a, b; c")


def read_survey(intake, key, source):
    return surveys.read_survey(intake, SurveyUse(key, source))


def read(content, function=read_survey, name="table.csv", **source):
    if content is not None:
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    reader = Reader(Path())
    intake = Intake(reader, "Test", 2030, str, distinct=STRATA)
    return function(intake, "table", TableFile(file=name, **source)), reader


def values(table):
    return sorted(table.keys(("year", "stratum", "value", "cv")))


def rows_from(least):
    """Values within a hundredfold, since one that is far above the rest is refused."""
    row = st.tuples(
        st.integers(1950, 2030),
        st.sampled_from(STRATA),
        st.integers(least, 100 * least),
        st.integers(1, 199),
    )
    return st.lists(row, min_size=1, max_size=8, unique_by=(itemgetter(0), itemgetter(2)))


ROWS = st.sampled_from([1, 10**2, 10**4, 10**6]).flatmap(rows_from)
STYLES = st.fixed_dictionaries(
    {
        "delimiter": st.sampled_from(",;\t"),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
        "line_end": st.sampled_from(["\n", "\r\n", "\r"]),
        "case": st.sampled_from([str.lower, str.upper, str.title]),
        "spread": st.sampled_from(["cv", "percent", "cv (%)", "se", "variance"]),
        "unit": st.sampled_from(["", " (t)", " (kg)"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        **{
            flag: st.booleans()
            for flag in (
                "title",
                "blanks",
                "footnote",
                "row_names",
                "grouped",
                "spaces",
                "float_years",
                "excel",
            )
        },
    }
)


def styled(rows, style):
    comma, scale = (
        style["delimiter"] == ";" and not style["excel"],
        1000 if "kg" in style["unit"] else 1,
    )

    def number(value, decimals):
        text = format(value, f"{',' * style['grouped']}.{decimals}f")
        return text.translate(str.maketrans(",.", ".,")) if comma else text

    kind = style["spread"]
    table = [
        [
            style["case"](name)
            for name in (
                "year",
                "stratum",
                f"biomass{style['unit']}",
                kind.replace("percent", "cv"),
            )
        ]
    ]
    for year, stratum, tenths, percent in rows:
        biomass = tenths / 10 * scale
        se = biomass * percent / 100
        spread = {
            "cv": number(percent / 100, 2),
            "percent": number(percent, 1) + "%",
            "cv (%)": str(percent),
            "se": number(se, 4),
            "variance": number(se**2, 8),
        }
        table.append(
            [
                str(year)
                + ("," if comma else ".") * style["float_years"]
                + "0" * style["float_years"],
                stratum,
                number(biomass, 1),
                spread[kind],
            ]
        )
    if style["row_names"]:
        table = [[str(i or ""), *row] for i, row in enumerate(table)]
    if style["spaces"]:
        table = [[f" {cell} " for cell in row] for row in table]
    if style["blanks"]:
        table = [each for row in table for each in ([row[0], "", *row[1:], ""], [])]
    table = [["Table 7. Survey biomass, by year"], []] * style["title"] + table
    table += [[], ["* Preliminary, as of November 3, 2014."]] * style["footnote"]
    if style["excel"]:
        book, file = openpyxl.Workbook(), io.BytesIO()
        for row in table:
            book.active.append(
                [float(c) if c.replace(".", "", 1).isdigit() else c or None for c in row]
            )
        book.save(file)
        return file.getvalue()
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=style["delimiter"],
        lineterminator=style["line_end"],
        quoting=style["quoting"],
    ).writerows(table)
    return text.getvalue().encode(style["encoding"])


@given(ROWS, STYLES)
def test_any_ordinary_style_reads_back_the_same_values(rows, style):
    found = values(read(styled(rows, style))[0])
    assert [row[:2] for row in found] == [row[:2] for row in sorted(rows)]
    assert np.array([row[2:] for row in found]) == pytest.approx(
        np.array([(r[2] / 10, r[3] / 100) for r in sorted(rows)])
    )


DAMAGE = st.one_of(
    st.binary(max_size=4), st.text(',;"\n\r\t .-%e09#NA(', max_size=5).map(str.encode)
)
RECORDS = (
    "year,week_end_date,fmp_subarea,weight_posted\n2013,2013-03-16,AI,12.5\n2014,10/25/2014,BS,3\n"
)


@pytest.mark.parametrize(
    ("text", "function"), [(SURVEY, read_survey), (RECORDS, read_catch)], ids=["survey", "catch"]
)
@given(st.lists(st.tuples(st.integers(0, 200), st.integers(0, 6), DAMAGE), max_size=4))
def test_any_damage_gives_a_table_or_a_clear_error(text, function, edits):
    content = text.encode()
    for position, cut, inserted in edits:
        content = content[:position] + inserted + content[position + cut :]
    try:
        assert len(read(content, function)[0]) > 0
    except assess.InputError as error:
        assert str(error).startswith("table.csv")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        (HEAD, "line 1: there are no rows"),
        (HEAD + "2010,A,100,19", "line 2, column 'cv': a CV of 19 would be 1,900%"),
        (HEAD + "2010,A,-100,0.2", "line 2, column 'biomass': -100 is negative"),
        (
            HEAD + "2010,A,100,0.2\n2010,A,90,0.2",
            "line 3: stratum A, year 2010 is repeated from line 2",
        ),
        (HEAD + "2010,A,100,0", "line 2: the uncertainty is missing, zero"),
        (HEAD + "2010,A,23,009,0.2", "line 2: this row has more cells"),
        (HEAD + "²,2010,A,100,0.2", "line 2: this row has more cells"),
        (HEAD + "2010,A,100", "line 2: this row has 3 cells"),
        (
            HEAD + '2010,"A,100,0.2\n2012,A,90,0.2\n2014,A",80,0.2',
            "line 2: a quotation mark is not closed",
        ),
        (HEAD + "2010,A,100,0.2\n,A,90,0.2", "line 3, column 'year': the year is missing"),
        (HEAD + "10,A,100,0.2", "'10' is not a year"),
        (HEAD + "2010,EBS slope,100,0.2\n2010,EBS-Slope,90,0.2", "is repeated from line 2"),
        (HEAD + "2010,A,100,0.2\n2010,Total,150,0.2", "'Total' seems to contain 'A'"),
        ("year;biomass;se\n2010;1,234;300", "could be a whole number or a fraction"),
        (
            'year,biomass,se\n2010,"23,009",900\n2012,"21,50",800',
            "could be a whole number or a fraction",
        ),
        ("year,biomass,biomass,cv\n2010,1,2,0.2", "two columns are headed 'biomass'"),
        ("year,biomass (stone),cv\n2010,1,0.2", "the unit in 'biomass (stone)' is unknown"),
        ("year,estimate,cv\n2010,1,0.2", "columns: {biomass: HEADING}"),
        ("year,biomass\n2010,1", "add a column of uncertainty"),
        (b"PK\x03\x04 not a workbook", "cannot be opened"),
        (
            HEAD + "".join(f"2010,s{i},{i + 1},0.2\n" for i in range(1001)),
            "over the limit of 1,000 strata",
        ),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_what_is_wrong_or_ambiguous_is_refused_with_its_place(content, message):
    assert message in refusal(read, content)


def test_r_write_table_with_row_names():
    table, _ = read(
        '"year" "stratum" "biomass" "cv"\n'
        '"1" 2010 "EBS slope" 100 0.2\n"2" 2012 "EBS slope" 90 0.3\n'
    )
    assert values(table) == [(2010, "EBS slope", 100, 0.2), (2012, "EBS slope", 90, 0.3)]


def test_a_workbook_with_several_sheets_needs_one_named():
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Survey")
    for row in (["year", "biomass", "cv"], [2010, 1234.5, 0.125]):
        sheet.append(row)
    book.save("book.xlsx")
    assert "several sheets" in refusal(read, None, name="book.xlsx")
    assert values(read(None, name="book.xlsx", sheet="survey")[0]) == [(2010, "", 1234.5, 0.125)]


EXPORT = """YEAR,AREA_TYPE,AREA_ID,SPECIES_CODE,BIOMASS_MT,BIOMASS_VAR
2014,SUBAREA,299,30576,5200.5,90000
2010,SUBAREA,299,30576,0,0
2012,SUBAREA,299,30576,4100.25,40000
2014,SUBAREA,799,30576,800.5,10000
2010,SUBAREA,799,30576,1500.5,22500
2012,SUBAREA,799,30576,950,2500
2014,REGION,99904,30576,6001,100000
2010,REGION,99904,30576,1500.5,22500
2012,REGION,99904,30576,5050.25,42500
"""


def test_a_survey_export_with_nested_areas_counts_one_level():
    whole, reader = read(EXPORT)
    assert list(map(str, reader.warnings)) == [
        "table.csv: left out '99904', which is the sum of '299', '799'."
    ]
    table, reader = read(EXPORT, where={"area_type": "subarea"})
    assert values(table)[1:] == values(whole)[1:] and not reader.warnings
    assert values(table)[-1] == (2014, "799", 800.5, 100 / 800.5)
    assert reader.records["table"].left_out[0] == "3 rows: `where` on 'AREA_TYPE'"
    assert "Did you mean 'SUBAREA'" in refusal(read, EXPORT, where={"area_type": "subaera"})


AKFIN = """YEAR,WEEK_END_DATE,FMP_SUBAREA,SPECIES_GROUP_CODE,RETAINED_OR_DISCARDED,WEIGHT_POSTED
2017,14-Jan-17,AI,326,R,10.5
2017,02-Dec-17,BS,326,D,2
2017,09-Dec-17,BS,326,D,-8888
2018,20-Jan-18,AI,326,R,7
2018,27-Jan-18,AI,326,R,-9999
2018,13-Oct-18,BS,326,R,1.25
2018,20-Oct-18,BS,307,R,500
"""


def test_catch_records_are_summed_without_their_codes(cli):
    table, reader = read(AKFIN, read_catch, where={"species_group_code": "326"})
    assert by_year(table) == {2017: 12.5, 2018: 8.25}
    assert "1 catch value in 2018 is confidential" in str(reader.warnings[0]) and "a trace" in str(
        reader.warnings[1]
    )
    run(
        {"catch": AKFIN},
        harvest=TIER5,
        catch={"file": "catch.csv", "where": {"species_group_code": 326}},
    )
    assert "Catch as of October 13, 2018." in cli("run", "stock.yaml", "--no-report").out
    printed = cli("check", "stock.yaml").out
    for fact in (
        "catch (from 'WEIGHT_POSTED')",
        "Years: 2017-2018",
        "Units: t",
        "Left out: 1 row by `where` on 'SPECIES_GROUP_CODE' (catch 500 t)",
    ):
        assert fact in printed


def test_columns_can_be_mapped_and_given_units():
    table, _ = read(
        "Jahr,Menge\n2010,1500\n",
        read_catch,
        columns={"year": "Jahr", "catch": "Menge"},
        units="kg",
    )
    assert by_year(table) == {2010: 1.5}


def test_dates_that_could_be_read_two_ways_are_refused():
    assert "day or the month first" in refusal(
        read, "year,date,catch\n2014,03/11/2014,5\n", read_catch
    )


def test_a_row_of_numbers_is_never_left_out_in_silence():
    _, reader = read(HEAD + "2010,A,100,0.2\n#2012,A,90,0.2\n")
    assert list(map(str, reader.warnings)) == ["table.csv: left out line 3, a comment."]


def test_a_table_keeps_the_words_of_its_ages():
    layout = Layout(
        (YEAR, AGE, Column("count", "number")), ("year", "age"), across=("age",), cell="count"
    )
    Path("wide.csv").write_text("year,1,2,3+\n2020,5,6,7\n")
    Path("long.csv").write_text("year,age,count\n2021,1,5\n2021,2 and over,6\n")
    table = Reader(Path()).read("ages", TableFile(file=["wide.csv", "long.csv"]), layout)
    assert table.as_typed("age") == ["", "", "3+", "", "2 and over"]
    assert table.where(table["year"] == 2021).as_typed("age") == ["", "2 and over"]


@pytest.mark.parametrize("held", ["stock.yaml", "survey.csv", "intro.md"])
def test_a_file_that_another_program_holds_is_not_called_a_wrong_path(held, cli, monkeypatch):
    Path("intro.md").write_text("Words.\n")
    write_stock(harvest=TIER5, report={"text": {"introduction": "intro.md"}})
    path_open = Path.open

    def as_on_windows(path, *arguments, **options):
        if path.name == held:
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return path_open(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", as_on_windows)
    for command in ("check", "run"):
        done = cli(command, "stock.yaml")
        assert done.code == 2 and "Check the path" not in done.err
        assert f"{held}: this file is open in another program" in done.err
