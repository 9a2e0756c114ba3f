"""The account of the inputs, under Provenance."""

from dataclasses import replace

from shown import shown
from support import SURVEY, run


def test_a_table_that_is_all_used_takes_one_row():
    assert shown(run(), "input_accounts").lines[1:] == [
        "survey.csv | Read and used | 10 rows | biomass 72,800 t"
    ]


def test_the_account_gives_what_was_read_used_and_left_out():
    lines = [*SURVEY.splitlines(), "2020,West,1000,0.2"]
    results = run({"survey": "\n".join([f"{lines[0]},hauls", *(f"{x},9" for x in lines[1:])])})
    table = shown(results, "input_accounts")
    assert table.lines[1:] == [
        "survey.csv | Read | 11 rows | biomass 73,800 t",
        " | Used | 10 rows | biomass 72,800 t",
        " | Left out after the assessment year, in 2020 | 1 row | biomass 1,000 t",
    ]
    assert table.notes.endswith("as this table has no use for them: hauls.")
    results.inputs["survey"] = replace(results.inputs["survey"], account=None)  # as of release 2.0
    assert shown(results, "input_accounts").rows == [
        ["survey.csv", "Taken from the file", "11 rows", ""]
    ]
