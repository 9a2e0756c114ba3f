"""report.pdf: the same chapter as the Word file, tagged, and with users' text as text."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import docx
import pypdf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assess.report import nodes
from assess.report.chapter.compose import Document
from assess.report.formats.pdf.code import Coder
from assess.report.formats.pdf.file import PdfError, _compiled, pdf_file
from assess.report.formats.pdf.formulas import in_typst
from further import HOSTILE, pdf_tags, pdf_text, write_authored
from shown import command

EVERYTHING = r"""
### Starts deep {#deep}

*One*, **two**, ~~three~~, H~2~O, x^2^, [caps]{.smallcaps}, [under]{.underline}, "quoted", ``code``
{{gap a map}} and a note.[^n] See [the start](#deep), [nothing](#absent), [a page](https://example.org/?a="b")
and @tbl-gears. The OFL is {{ofl year=Y+1}} t, and $F_{OFL} = M$.

[^n]: The note cites @fig-map.

#

###### Skips levels

3. third
4. fourth
    - inner

> A quotation

Term
:   Its meaning

| A line
| and another

```
#import "@preview/x:1.0.0"
```

---

$$\begin{aligned} a &= \frac{b}{c} \\ d &= \begin{cases} 1 & x \\ \boxed{2} & y \end{cases} \end{aligned}$$

| Gear | Catch |
|:--|--:|
| Trawl | 12 |

: Gears {#tbl-gears}

![Strata](map.png){#fig-map fig-alt="A teal strip." width=900%}
"""  # noqa: E501


@pytest.fixture(scope="module")
def shortraker(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shortraker")
    assert command("run", "bsai_shortraker", "--also", "pdf", "--out", folder) == 0
    return folder


def authored(cli, chapter, **config):
    write_authored({"chapter.md": chapter}, {"chapter": "chapter.md", "also": ["pdf"]}, **config)
    done = cli("run", "stock.yaml", "--out", "out")
    assert done.code == 0, done.err
    return " ".join(done.err.split())


def squeezed(text):
    return re.sub(r"[\s\xad-]", "", text)


def test_it_has_every_paragraph_and_every_row_of_the_word_file(shortraker):
    word = docx.Document(shortraker / "report.docx")
    pages = [page.extract_text() for page in pypdf.PdfReader(shortraker / "report.pdf").pages]
    text = squeezed("".join(page.rstrip().removesuffix(str(i)) for i, page in enumerate(pages, 1)))
    plain = [
        p.text for p in word.paragraphs if not p._p.xpath(".//m:oMath | .//w:footnoteReference")
    ]
    rows = [row for table in word.tables for row in table.rows[2:]]
    lines = ["".join(c.text for c in dict.fromkeys(row.cells)) for row in rows]
    assert len(plain) > 60 and len(lines) > 100
    assert [each for each in (*plain, *lines) if squeezed(each) not in text] == []


def test_it_is_tagged_and_every_figure_and_equation_is_described(shortraker):
    word, reader = (
        docx.Document(shortraker / "report.docx"),
        pypdf.PdfReader(shortraker / "report.pdf"),
    )
    root, tags = reader.trailer["/Root"], pdf_tags(shortraker / "report.pdf")
    assert root["/MarkInfo"]["/Marked"] and root["/Lang"] == "en-US"
    assert b"<pdfuaid:part>1<" in root["/Metadata"].get_data()
    assert reader.metadata.title == word.core_properties.title
    kinds = [each["/S"] for each in tags]
    assert kinds.count("/Table") == kinds.count("/THead") == len(word.tables)
    assert kinds.count("/H1") == sum(p.style.name == "Heading 1" for p in word.paragraphs)
    described = [each["/Alt"] for each in tags if each["/S"] == "/Figure"]
    assert described == [shape._inline.docPr.get("descr") for shape in word.inline_shapes]
    formulas = [each["/Alt"] for each in tags if each["/S"] == "/Formula"]
    assert len(formulas) == len(word.element.xpath("//m:oMath")) > 3 and all(formulas)


def test_all_of_markdown_is_set(cli):
    assert "report.pdf shows" not in authored(cli, EVERYTHING)
    text, tags = pdf_text("out/report.pdf"), pdf_tags("out/report.pdf")
    for words in (
        "“quoted”",
        "[To fill in: a map]",
        "and Table 1. The OFL is 200 t",
        "1The note cites Figure 1.",
        "3. third 4. fourth",
        '#import "@preview/x:1.0.0"',
        "Table 1. Gears Gear Catch Trawl 12",
    ):
        assert squeezed(words) in squeezed(text)
    assert [each["/S"] for each in tags if re.match(r"/H\d", each["/S"])][:2] == ["/H1", "/H2"]
    assert "A teal strip." in [each.get("/Alt") for each in tags]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("verapdf"), reason="there is no verapdf on the PATH")
def test_verapdf_finds_that_it_conforms(cli, shortraker):
    authored(cli, EVERYTHING)
    files = [os.fspath(shortraker / "report.pdf"), "out/report.pdf"]
    check = [shutil.which("verapdf"), "--flavour", "ua1", "--format", "text", *files]
    found = subprocess.run(check, capture_output=True, text=True).stdout.splitlines()
    assert [line.split()[0] for line in found] == ["PASS", "PASS"]


def test_users_text_stays_text(cli):
    report = {"also": ["pdf"], "authors": [HOSTILE], "disclaimer": HOSTILE}
    write_authored({}, report, name=HOSTILE, labels=[HOSTILE])
    assert cli("run", "stock.yaml", "--out", "out").code == 0
    assert squeezed(pdf_text("out/report.pdf")).count(squeezed(HOSTILE)) >= 4
    assert pypdf.PdfReader("out/report.pdf").metadata.title == f"Assessment of {HOSTILE}"


@settings(max_examples=30)
@given(st.text('#$\\"[]{}()*_`<>@=+/~;.,nu1 ', min_size=1, max_size=40).filter(str.strip))
def test_any_punctuation_is_printed_as_it_is(words):
    document = Document([nodes.say("{}", words)], {}, title="T")
    Path("a.pdf").write_bytes(pdf_file(document, dict, []))
    assert squeezed(pdf_text("a.pdf")) == squeezed(f"T{words}1")


def test_an_equation_brings_no_code_with_it():
    plain, spaced = ("a^2", False), (r"a\!b \phantom{c}", False)
    others = [(tex, False) for tex in (r'\text{" #read("x") "}', r"\operatorname{std}", r"\no{a}")]
    assert list(in_typst([plain, *others, spaced])) == [plain, spaced]


def test_symbols_that_typst_has_renamed_are_set(cli):
    said = authored(cli, "# A\n\n$a \\otimes b \\odot c \\cap \\bigcap \\text{sect}$ x\ufeffy\n")
    assert "Warning" not in said and {*"⊗⊙∩"} < {*pdf_text("out/report.pdf")}
    assert "sect" in pdf_text("out/report.pdf")


def test_typst_reads_nothing_outside_its_folder(tmp_path):
    (tmp_path / "secret.txt").write_text("secret")
    for path in ("../" * 12 + (tmp_path / "secret.txt").as_posix().lstrip("/"), "/secret.txt"):
        with pytest.raises(PdfError, match=r"root|not found|denied"):
            _compiled({"main.typ": f'#set document(title: "T")\n#read("{path}")'.encode()}, False)


def test_an_equation_that_cannot_be_set_is_shown_as_tex_with_a_warning(cli):
    said = authored(cli, "# A\n\nBoth $\\nosuch{x}$ and $y^2$.\n")
    assert "shows this equation as TeX, because it cannot be typeset: \\nosuch{x}" in said
    assert "\\nosuch{x}" in pdf_text("out/report.pdf") and "y^2" not in pdf_text("out/report.pdf")


@pytest.mark.parametrize(
    "width", ["2in", "2inch", "5.08cm", "50.8mm", "144pt", "12pc", "192px", "192"]
)
def test_an_image_has_its_stated_width_in_each_unit_that_word_takes(width):
    image = nodes.node("Image", [nodes.attributes(width=width), [], ["map.png", ""]])
    assert "width: 144.00pt" in Coder({}, set()).code([image])


def test_an_image_with_no_description_is_warned_of(cli):
    assert "has no description" in authored(cli, "# A\n\nSee ![](map.png) here.\n")


def test_a_long_table_of_the_authors_runs_on_and_loses_no_row(cli):
    rows = "".join(f"| row{i}x | {i} |\n" for i in range(150))
    authored(cli, f"# A\n\n| Name | Count |\n|--|--|\n{rows}\n: Long {{#tbl-long}}\n")
    pages = [squeezed(page.extract_text()) for page in pypdf.PdfReader("out/report.pdf").pages]
    assert re.findall(r"row(\d+)x", "".join(pages)) == list(map(str, range(150)))
    holding = [page for page in pages if re.search(r"row\d+x", page)]
    assert len(holding) > 2 and all("Count" in page for page in holding)


def test_letters_that_typst_lacks_come_from_a_font_of_ours(cli):
    authored(cli, "# A\n\nUnangam Tunuu has x̂ and ĝ. It is ≥ 5 ℃ ✓.\n")
    assert "✓" in pdf_text("out/report.pdf")


def test_a_letter_that_no_font_has_costs_only_the_pdf_and_the_old_one_goes(cli):
    authored(cli, "# A\n\nFine.\n")
    said = authored(cli, "# A\n\nAn unassigned character: \U0005fff0.\n")
    assert "report.pdf was not written." in said and "Remove or replace" in said
    assert Path("out/report.docx").exists() and not Path("out/report.pdf").exists()
