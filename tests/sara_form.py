"""Reading a SARA form as the archive's scripts do: a field's value is the line after its name."""

import re
from pathlib import Path

MADE_UP = {
    "stock": "TEST",
    "stock_name": "Made-up stock",
    "region": "GOA",
    "asmt_type": "Operational",
    "asmt_month": "Dec",
    "asmt_model_category": 2,
    "asmt_model": "Index Method",
    "model_version": "20.10",
    "lead_lab": "AFSC",
    "poc_email": "author@example.org",
    "review_result": "Not Reviewed",
    "catch_input_data": 4,
    "abundance_input_data": 3,
    "biological_input_data": 2,
    "sizeage_comp_input_data": 0,
    "ecosystem_linkage": 0,
    "surveydesc": "Trawl",
}


def fields_in(text):
    """Each value without its quotes. A survey is under its title, with the quotes."""
    lines = [line.strip() for line in text.splitlines()]
    named = [i for i, line in enumerate(lines[:-1]) if re.fullmatch(r'#([A-Z_]+|".*")', line)]
    fields = {lines[i][1:]: lines[i + 1].strip('"') for i in named}
    assert len(fields) == len(named)
    return fields


def read_form(path):
    return fields_in(Path(path).read_text(encoding="utf-8"))


def by_year(fields, name):
    pairs = zip(fields["FISHERYYEAR"].split(), fields[name].split(), strict=True)
    return {int(year): float(value) for year, value in pairs if value != "NA"}
