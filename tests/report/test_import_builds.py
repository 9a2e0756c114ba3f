"""Whatever is imported builds, however odd it is, and its words are all still there."""

import os
import random
import re
from functools import partial
from pathlib import Path

import docx
import pytest

import assess
from assess.report import nodes
from assess.report.chapter.compose import compose
from assess.report.chapter.exhibits import offered
from assess.report.chapter.manuscript import image_names, read_manuscript
from assess.report.chapter.placeholders import look_up
from assess.report.chapter.source import Source
from assess.report.contents import tables_of
from assess.report.formats.word.file import word_file
from assess.report.old_chapter.draft import Draft, literal
from assess.report.old_chapter.proof import UNCONVERTED, proved
from old_chapters import (
    LAST_SUMMARY,
    add_picture,
    add_table,
    imported,
    picture,
    pipe_table,
    save_with_metafiles,
)

SEEDS = [
    pytest.param(seed, marks=[pytest.mark.slow] * (seed > 1))
    for seed in range(int(os.environ.get("EXAMPLES", "100")) // 5)
]
MARKS = (
    "{{ }} { } {{abc}} {unit} _{x} $ $$ $5 ` `` @ a@b @key \\ \\@ref(x) <!-- --> [ ] [^1] | # ## "
    "* ** _ ~ ^ : ::: - --- + 1. 2019. > < & % \" ' ! ![a](b.png) é \u00a0 \ue000 \ue002"
)
ODD = [
    *MARKS.split(" "),
    *("`r x`", "{abc year=Y+1}", "{{place tbl-x}}", "```{r}", "Table 1", "Table 1.", "Figure 2a"),
    *("Tables 1 and 2", "-Table 2", "Fig. 1-2", "(Table 9.9)", "{#tbl-x}", "\t", "\n", "x: y"),
]
OF_R_MARKDOWN = [
    *("`r year+1`", "`r f('-->', \"}}\")`", "\\@ref(tab:a)", "\\@ref(fig:b)", "@fig-b", "[@bh]"),
    *(
        "$x_{`r n`}$",
        "\\newpage",
        "<br>",
        "<b>",
        "</b>",
        "\\emph{x}",
        "^[A `r n` note.]",
        "[a](#b)",
    ),
    *("<!-- `r y` -->", "![](map.png)", "{{< var x >}}", "`code {{a}}`", "[@tbl-a; @bh, p. 1]"),
]


class Writer:
    """Each piece of text has a word of its own, which must not be lost."""

    def __init__(self, seed, odd):
        self.random, self.odd, self.words = random.Random(seed), odd, []

    def text(self):
        self.words.append(f"word{len(self.words)}x")
        before, after = (self.random.choices(self.odd, k=self.random.randrange(3)) for _ in "ab")
        join = self.random.choice(["", " "]).join
        return f"{join(before)} {self.words[-1]} {join(after)}".strip(" ")

    def label(self):
        choice = self.random.choice
        return f"{choice(['Table', 'Figure'])} {choice('12')}{choice(['.', ':', ' (continued)'])} "


def built(path):
    """The words that a reader gets. Only the author's files are new, so nothing is drawn."""
    results = assess.run(path)
    source = Source(results.settings.report, results.attachments)
    manuscript = read_manuscript(source, "", image_names(results.inputs), partial(look_up, results))
    document = compose(manuscript, results, [], offered(results, [], tables_of(results)))
    assert word_file(document, dict, None).startswith(b"PK")
    exhibits = [[each.caption, each.own] for each in document.exhibits.values()]
    return nodes.words_of([document.blocks, exhibits])


@pytest.mark.parametrize("seed", SEEDS)
def test_any_word_file_builds_and_shows_all_its_words(seed):
    old, writer = docx.Document(), Writer(seed, ODD)
    pick, text = writer.random.choice, writer.text
    for _ in range(25):
        kind = pick("ppphhccttiis")
        if kind == "p":
            paragraph = old.add_paragraph(
                text(), pick([None, "List Bullet", "List Number", "Quote"])
            )
            run = paragraph.add_run(text())
            setattr(run.font, pick(["bold", "italic", "strike", "underline"]), True)
        elif kind == "h":
            old.add_heading(pick(["", writer.label()]) + text(), pick([1, 2, 5]))
        elif kind == "c":
            old.add_paragraph(pick(["", writer.label()]) + text(), pick([None, "Caption"]))
        elif kind == "t":
            width = pick([1, 2, 3])
            table = add_table(old, [[text() for _ in range(width)] for _ in range(pick([1, 3]))])
            if pick([0, 1]):
                table.cell(0, 0).merge(
                    pick([table.cell(0, -1), table.cell(len(table.rows) - 1, 0)])
                )
            if not pick(range(4)):
                add_picture(table.cell(0, 0).paragraphs[0], form=pick(["PNG", "GIF"]))
        elif kind == "i":
            add_picture(old.add_paragraph(), pick(ODD).strip(), pick(["PNG", "GIF", "BMP"]))
        else:
            add_table(old, LAST_SUMMARY)
    save_with_metafiles(old, "old.docx")
    done, markdown, path = imported("old.docx")
    assert UNCONVERTED not in markdown
    shown = built(path) + done.files.get("old_tables.md", b"").decode()
    assert [word for word in writer.words if word not in shown] == []


@pytest.mark.parametrize("seed", SEEDS)
def test_any_r_markdown_builds_and_keeps_all_its_words(seed):
    writer = Writer(seed, ODD + OF_R_MARKDOWN * 3)
    pick, text = writer.random.choice, writer.text
    makers = [
        lambda: f"{text()}\n{text()}",
        lambda: f"## {text()}",
        lambda: f"- {text()}\n- {text()}",
        lambda: f"> {text()}",
        lambda: f"```{{r {pick('ab')}, {pick(['fig', 'tab'])}.cap = '{text()}'}}\n{text()}\n```",
        lambda: f"```{{r}}\n#| label: {pick(['fig-b', 'tbl-a', 'tbl-catch'])}\n{text()}\n```",
        lambda: f"![{text()}]({pick(['map.png', 'no.png'])}){pick(['', '{#fig-b}', '{#x}'])}",
        lambda: f"| a | b |\n|--|--|\n| 1 | `r n` |\n\n: {text()}",
        lambda: f"::: {pick(['{#fig-b}', '{#tbl-a}', '{#refs}', 'note'])}\n{pick(makers)()}\n:::",
        lambda: f"1. {text()}\n\n    ```{{r}}\n    {text()}\n    ```",
        lambda: f"\\begin{{landscape}}\n{pick(makers)()}\n\\end{{landscape}}",
        lambda: pipe_table(LAST_SUMMARY),
        lambda: "```{r, child='old.Rmd'}\n```",
    ]
    body = "\n\n".join(pick(makers)() for _ in range(20))
    Path("old.Rmd").write_text(f"---\nbibliography: my.bib\n---\n\n{body}\n", encoding="utf-8")
    Path("my.bib").write_text("@book{bh, author = {Beverton, R.}, year = {1957}, title = {A}}")
    Path("map.png").write_bytes(picture().getvalue())
    done, markdown, path = imported("old.Rmd")
    built(path)
    kept = markdown + done.files.get("old_tables.md", b"").decode()
    assert not re.search("[\ue000-\ue009]", kept)
    assert [word for word in writer.words if word not in kept] == []


def test_a_block_that_a_run_would_refuse_becomes_a_gap():
    words = [nodes.text("One."), [literal("{{ofll}}")], [nodes.node("Cited", "tbl-lost")]]
    text = proved(Draft([nodes.paragraph(each) for each in words]))
    assert text.markdown.startswith(f"One.\n\n{{{{gap {UNCONVERTED}}}}}\n\n<!-- {{{{ofll}}}} -->")
    assert [missing.old for _, missing in text.gaps] == ["", "tbl-lost"]
