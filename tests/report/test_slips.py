"""Slips in an author's text, and the plain text that only looks like them."""

import json
from pathlib import Path

import docx
import pytest
from PIL import Image

import assess
from assess.report import nodes, pandoc
from assess.report.chapter.wrapped_lines import with_numbers_as_text
from support import write_stock

BOOK = "@book{bh, author = {Beverton, R.}, year = {1957}, title = {Dynamics}}\n"
OTHER_BOOK = BOOK.replace("1957", "1993")


def stock(text, bibliography=BOOK, **report):
    Path("chapter.md").write_text(text, encoding="utf-8")
    Path("refs.bib").write_text(bibliography)
    Path("map.svg").write_text("<svg/>")
    Image.new("RGB", (40, 20)).save("map.png")
    return write_stock(
        {"catch": "year,catch\n2016,500\n2017,2500\n"},
        estimator=None,
        catch="catch.csv",
        harvest={"rule": "tier6", "years": [2016, 2017]},
        report={"chapter": "chapter.md", "bibliography": "refs.bib"} | report,
    )


@pytest.mark.parametrize(
    ("text", "items"),
    [
        ("The survey ended in\n2019. It was not resumed.", []),
        ("The survey ended in\n2019.\nIt was not resumed.", []),
        ("Fish mature by age\n12. Few are older.", []),
        ("Fish recruit at age\n1. Few are caught.\n\nThen:\n\n1. One\n2. Two", [2]),
        ("2019. The SSC asked.\n\n2022. The Team asked.", []),
        ("> The survey ended in\n> 2019. It was not resumed.", []),
        ("Changes:\n1. Catch", [1]),
        ("Changes\n1. Catch\n2. Survey", [2]),
        ("Changes\n1. Catch\n1. Survey", [2]),
        ("1. Catch to\n2019. It is new.\n2. Survey at age\n   9. It is old.\n4. Ages", [3]),
        ("1. Catch\n    1. Trawl\n    2. Pot\n2. Survey", [2, 2]),
        ("1. Catch\n\n    More of it.\n2. Survey", [2]),
        ("Text.\n\n3. Third\n4. Fourth", [2]),
        ("- Catch to\n  2019. It is new.", []),
    ],
)
def test_a_number_that_starts_a_line_is_an_item_only_in_a_list(text, items):
    blocks = pandoc.read(with_numbers_as_text(text), None)
    assert [len(each["c"][1]) for each in nodes.every(blocks, "OrderedList")] == items
    words = [each["c"] for each in nodes.every(blocks, "Str")]
    assert ("2019." in words) == ("2019." in text)


@pytest.mark.parametrize("text", ["```\nin\n2019. x\n```", "$$a =\n2019. $$"])
def test_code_and_equations_keep_their_numbers(text):
    assert with_numbers_as_text(text) == text


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("It is {abc year=Y+1} t.", "Write {{abc year=Y+1}}."),
        ("It is {abc year=Y+1}} t.", "Write {{abc year=Y+1}}."),
        ("It is {ABC year=2019} t.", "two braces"),
        ("It is in {unit}.", "Write {{unit}}."),
        ("{part summary}", "Write {{part summary}}."),
        ("It is `r format(abc)` t.", "runs no code"),
        ("It is `r format(abc,\n big.mark = 1)` t.", "runs no code"),
        ("It is `{python} abc` t.", "runs no code"),
        ("```{r trend}\nplot(fit)\n```", "runs no code"),
        ("See Table \\@ref(tab:catch).", "@tbl-catch"),
        ("It is {{abc year=Y+1 year=Y+2}} t.", "`year` is given twice"),
        ("<!-- To do\n\nThe ABC fell.\n\n<!-- Done -->", "not closed"),
        ("<!-- To do\n\nThe ABC fell.", "not closed"),
        ("![Map](map.svg)", "Export the image"),
        ("![Map](other.png)", "no such image"),
    ],
)
def test_a_slip_is_refused_with_its_line(cli, text, said):
    done = cli("check", stock(f"# Summary\n\n{text}\n"))
    assert done.code == 2 and "chapter.md, line 3" in done.err and said in done.err


def test_text_that_only_looks_like_a_slip_prints_as_typed(cli):
    text = (
        "# Summary {#summary .optional}\n\n"
        "Take `r = 0.5`, ``r abc``, `<!--`, \\{abc year=Y+1}, {1, 2}, F_{abc} and $x_{year}$.\n\n"
        "<!-- `r old` {abc year=Y+1} ![Map](map.png) -->\n\n"
        "See `![Map](map.png)`, and [the map](map.png). It ended in\n2019. So says @bh.\n"
    )
    uncited = BOOK.replace("bh", "old") + OTHER_BOOK.replace("bh", "old")
    done = cli("run", stock(text, BOOK + BOOK + uncited), "--out", "out")
    assert done.code == 0 and "lines 3 and 4: the key 'old' is given more than once" in done.err
    printed = " ".join(each.text for each in docx.Document("out/report.docx").paragraphs)
    assert "Take r = 0.5, r abc, <!--, {abc year=Y+1}, {1, 2}, " in printed
    assert "It ended in 2019. So says Beverton (1957)." in printed and "old" not in printed
    assert not list(Path("out/attachments").glob("*.png"))


def test_a_cited_key_with_two_entries_and_a_footnote_with_two_texts_are_refused(cli):
    done = cli("check", stock("As in @bh.[^a]\n\n[^a]: One.\n\n[^a]: Two.\n", BOOK + OTHER_BOOK))
    assert done.code == 2 and "refs.bib, lines 1 and 2: the key 'bh' is given twice" in done.err
    assert "line 5, [^a]: this footnote is also defined in chapter.md, line 3" in done.err


def test_placeholders_in_the_authors_tables_are_checked_too(cli):
    Path("mine.csv").write_text("Limit,Amount\nABC,{abc year=Y+1}\n")
    done = cli("check", stock("Text.", tables=[{"file": "mine.csv", "caption": "Mine."}]))
    assert done.code == 2 and "mine.csv, line 2" in done.err


def test_a_slip_is_found_in_an_edit_that_refits_nothing(cli):
    assert cli("run", stock("Text."), "--out", "out").code == 0
    done = cli("run", stock("It is {abc year=Y+1} t."), "--out", "out")
    assert done.code == 2 and "two braces" in done.err


def test_an_earlier_releases_run_with_a_slip_still_gets_its_documents(cli):
    assess.run(stock("It is {abc year=Y+1} t."), out="out", report=False)
    record = json.loads(Path("out/run.json").read_text())
    record["versions"]["code"] = "earlier"
    Path("out/run.json").write_text(json.dumps(record))
    assert cli("report", "out").code == 0 and Path("out/report.docx").exists()


def test_code_between_two_chunks_is_named_too(cli):
    done = cli("check", stock("```{r}\nx <- 1\n```\n\nIt is `r x` t.\n\n```{r}\nplot(x)\n```\n"))
    assert all(f"chapter.md, line {line}," in done.err for line in (1, 5, 7))
