"""A broken formula is refused with its place, in every format of workbook."""

import struct
import zipfile
from pathlib import Path

import openpyxl
import pytest

from assess.inputs.workbook import read_sheet
from support import SURVEY, TIER5, refusal, run

ERROR_CODES = {
    **{"#NULL!": 0x00, "#DIV/0!": 0x07, "#VALUE!": 0x0F, "#REF!": 0x17},
    **{"#NAME?": 0x1D, "#NUM!": 0x24, "#N/A": 0x2A},
}
BROKEN = [error for error in ERROR_CODES if error != "#N/A"]


def is_error(cell):
    return isinstance(cell, str) and cell.startswith(("#", "Err:"))


def write_xlsx(path, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)


def write_zip(path, parts):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def write_ods(path, rows, stored='office:value-type="string" office:string-value=""'):
    """`stored` is the value that an error has beside its mark."""

    def cell(value):
        if is_error(value):
            kind = f'table:formula="of:=1/0" {stored} calcext:value-type="error"'
        elif isinstance(value, str):
            kind = 'office:value-type="string"'
        else:
            kind = f'office:value-type="float" office:value="{value}"'
        return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"

    oasis = "urn:oasis:names:tc:opendocument:xmlns"
    spaces = " ".join(f'xmlns:{name}="{oasis}:{name}:1.0"' for name in ("office", "table", "text"))
    calc = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    content = (
        f'<office:document-content {spaces} xmlns:calcext="{calc}"><office:body>'
        f'<office:spreadsheet><table:table table:name="S">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": f'<manifest:manifest xmlns:manifest="{oasis}:manifest:1.0"/>',
    }
    write_zip(path, parts | {"content.xml": content})


def write_xls(path, rows):
    """BIFF8 records, as the one stream of a compound file."""

    def record(kind, data=b""):
        return struct.pack("<HH", kind, len(data)) + data

    def cell(row, column, value):
        place = struct.pack("<HHH", row, column, 0)
        if is_error(value):  # a formula with its saved result, and an error as its one token
            code = ERROR_CODES[value]
            result = struct.pack("<BxB3xH", 2, code, 0xFFFF)
            return record(0x06, place + result + struct.pack("<6xHBB", 2, 0x1C, code))
        if isinstance(value, str):
            return record(0x204, place + struct.pack("<HB", len(value), 0) + value.encode())
        return record(0x203, place + struct.pack("<d", value))

    def part(kind, records):
        return record(0x809, struct.pack("<HH12x", 0x600, kind)) + records + record(0x0A)

    def front(sheet_offset):
        return part(0x05, record(0x85, struct.pack("<I2xBB", sheet_offset, 1, 0) + b"S"))

    def entry(name, kind, child, first, size):
        name = (name + "\0").encode("utf-16-le")
        return struct.pack("<64sHBx3i36xiQ", name, len(name), kind, -1, -1, child, first, size)

    cells = (cell(i, j, value) for i, row in enumerate(rows) for j, value in enumerate(row))
    stream = (front(len(front(0))) + part(0x10, b"".join(cells))).ljust(4096, b"\0")
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H10x8i", 0x3E, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, -2, 0, -2, 0
    )
    chains = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    sectors = [each.ljust(512, b"\xff") for each in (header + bytes(4), chains)]
    Path(path).write_bytes(b"".join([*sectors, directory.ljust(512, b"\0"), stream]))


def write_xlsb(path, rows):
    def record(kind, data=b""):
        start = [kind] if kind < 128 else [kind % 128 + 128, kind // 128]
        return bytes([*start, len(data)]) + data

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(column, value):
        place = struct.pack("<I4x", column)
        if is_error(value):  # a formula with its saved result, and an error as its one token
            code = ERROR_CODES[value]
            return record(11, place + struct.pack("<B2xIBB4x", code, 2, 0x1C, code))
        if isinstance(value, str):
            return record(6, place + text(value))
        return record(5, place + struct.pack("<d", value))

    def link(kind, target):
        kind = f"http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}"
        only = f'<Relationship Id="rId1" Type="{kind}" Target="{target}"/>'
        return f"<Relationships>{only}</Relationships>"

    data = b"".join(
        record(0, struct.pack("<I13x", i)) + b"".join(cell(*each) for each in enumerate(row))
        for i, row in enumerate(rows)
    )
    size = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
    sheets = record(156, struct.pack("<II", 0, 1) + text("rId1") + text("S")) + record(144)
    parts = {
        "_rels/.rels": link("officeDocument", "xl/workbook.bin"),
        "xl/workbook.bin": sheets + record(132),
        "xl/_rels/workbook.bin.rels": link("worksheet", "worksheets/sheet1.bin"),
        "xl/worksheets/sheet1.bin": size + record(145) + data + record(146),
    }
    write_zip(path, parts)


WRITERS = {
    **dict.fromkeys(("xlsx", "xlsm"), write_xlsx),
    **{"xls": write_xls, "xlsb": write_xlsb, "ods": write_ods},
}
every_format = pytest.mark.parametrize("suffix", WRITERS)
pytestmark = pytest.mark.filterwarnings("error:.*load_merged_cells")


def survey_rows(**changes):
    """The changes are to line 6, which has the last survey of the West."""
    header, *lines = (line.split(",") for line in SURVEY.splitlines())
    rows = [[float(cell) if cell[0].isdigit() else cell for cell in line] for line in lines]
    for name, value in changes.items():
        rows[4][header.index(name)] = value
    return [header, *rows]


def run_of(rows, suffix="xlsx", stored=(), **options):
    WRITERS[suffix](f"book.{suffix}", rows, *stored)
    survey = {"file": f"book.{suffix}", **options}
    return run(estimator={"method": "random_effects", "survey": survey}, harvest=TIER5)


def abc(results):
    return results.estimates.value("abc", year=2019)


@every_format
def test_an_intact_workbook_gives_the_abc_of_its_csv(suffix):
    assert abc(run_of(survey_rows(), suffix)) == abc(run(harvest=TIER5))


@every_format
@pytest.mark.parametrize("error", BROKEN)
def test_a_broken_formula_is_refused_with_its_place(suffix, error):
    said = refusal(run_of, survey_rows(biomass=error), suffix)
    assert said.startswith(
        f"book.{suffix}, line 6, column 'biomass': '{error}' is a broken formula"
    )


@every_format
def test_na_from_a_formula_is_a_stated_gap(suffix):
    results = run_of(survey_rows(biomass="#N/A"), suffix)
    typed = run({"survey": SURVEY.replace("7100", "NA")}, harvest=TIER5)
    assert abc(results) == abc(typed)
    assert [each.code for each in results.notices] == [each.code for each in typed.notices]


def test_an_error_that_is_stored_as_zero_is_not_read_as_zero():
    stored = ['office:value-type="float" office:value="0"']
    said = refusal(run_of, survey_rows(biomass="#DIV/0!"), "ods", stored)
    assert "line 6, column 'biomass': '#DIV/0!' is a broken formula" in said


def test_such_errors_keep_their_places_among_repeated_rows_and_cells():
    write_ods(
        "book.ods", [["title"], [0, "#REF!", 5]], 'office:value-type="float" office:value="0"'
    )
    with zipfile.ZipFile("book.ods") as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for tag, repeated in (("<table:table-row", "rows"), ("<table:table-cell", "columns")):
        twice = f'{tag} table:number-{repeated}-repeated="2"'
        parts["content.xml"] = parts["content.xml"].replace(tag, twice)
    write_zip("book.ods", parts)
    rows = read_sheet(Path("book.ods").read_bytes(), "book.ods", None).rows
    assert rows[2:] == [["0", "0", "#REF!", "#REF!", "5", "5"]] * 2


@pytest.mark.parametrize("column", ["year", "stratum", "biomass"])
@pytest.mark.parametrize("error", ["Err:502", "#BEZUG!", "#BLOCKED!"])
def test_an_error_of_any_program_or_language_is_refused(error, column):
    said = refusal(run_of, survey_rows(**{column: error}), "ods")
    assert f"line 6, column '{column}'" in said and "is a broken formula" in said


def test_a_wide_column_of_broken_formulas_is_not_left_out():
    rows = [["year", "West", "East"], *([2010 + i, 900 + 70 * i, "#REF!"] for i in range(9))]
    options = {"across": "stratum", "missing_cv": 0.2}
    said = refusal(run_of, rows, **options)
    assert "line 2, the biomass of 'East': '#REF!' is a broken formula" in said
    assert abc(run_of(rows, **options, ignore="East")) > 0


def test_a_filter_does_not_drop_a_row_for_its_broken_formula():
    rows = [[*row, "AI"] for row in survey_rows()]
    rows[0][-1], rows[5][-1] = "survey", "#REF!"
    said = refusal(run_of, rows, where={"survey": "AI"})
    assert "line 6, column 'survey': '#REF!' is a broken formula" in said
    # The row is of no use whatever the cell should hold, or the config names the error.
    for options in (
        {"where": {"survey": "AI", "stratum": "East"}},
        {"where_not": {"survey": "#REF!"}},
    ):
        assert abc(run_of(rows, **options)) > 0
