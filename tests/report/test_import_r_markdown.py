"""Last year's chapter in R Markdown or Quarto. All of these are made up."""

import re
from pathlib import Path

import pytest

from old_chapters import LAST_SUMMARY, imported, picture, pipe_table, printed, stock
from support import PEER_DATA, needs_peer_data

BOOK = "@book{bh, author = {Beverton, R.}, year = {1957}, title = {Dynamics}}\n"
HEADER = "---\nparams: {year: 2017, species: pike, chapter: 9, full: true}\n---\n\n"


def chunk(header, code=""):
    return f"\n\n```{{{header}}}\n{code}\n```\n\n"


def converted(text, file="old.Rmd", **others):
    Path("figs").mkdir(exist_ok=True)
    Path("figs/map 2017.png").write_bytes(picture().getvalue())
    for name, content in others.items():
        Path(f"{name}.Rmd").write_text(content, encoding="utf-8")
    Path(file).write_text(text, encoding="utf-8")
    done, markdown, path = imported(file)
    return done, " ".join(re.sub(r"(?s)<!--.*?-->", "", markdown).split()), path


@pytest.mark.parametrize(
    ("setup", "code", "shown"),
    [
        ("", "year", "{{year}}"),
        ("", "params$year+1", "{{year year=Y+1}}"),
        ("", "2 + (year - 5)", "{{year year=Y-3}}"),
        ("", "paste0(year - 1, '/', year)", "{{year year=Y-1}}/{{year}}"),
        ("year = 2017\nend <- year + 13 # of the projection", "end", "{{year year=Y+13}}"),
        ("year <- params$year - 1", "year", "{{year year=Y-1}}"),
        ("year <- 2016", "year", None),
        ("species <- params$species", "stringr::str_to_title(species)", "Pike"),
        ("", "year - 1977", None),
        ("", "2030 - year", None),
        ("", "year * 2", None),
        ("for (year in 1:3) x <- 1", "year", None),
        ("ofl <- 8000", "ofl", None),
        ("status <- 'not overfished'", "status", None),
        ("end <- year + 13\nif (x) {\n  end <- 3\n}", "end", None),
        ("end <- year + 13\nend <- max(d$year)", "end", None),
    ],
)
def test_only_the_year_and_the_words_of_params_are_carried_over(setup, code, shown):
    _, text, _ = converted(f"{HEADER}{chunk('r, include=FALSE', setup)}In `r {code}` t.")
    assert text == f"In {shown or '{{gap a value that R computed}}'} t."


def test_each_other_call_is_listed_by_line_with_what_might_replace_it():
    source = "It is `r comma(ofl2)`,\n`r round(sb40)`,\n`r d$catch[d$year == year - 2]` and\n`r x`."
    done, _, _ = converted(source)
    assert [re.findall(r"line (\d)|Try (.*)", each) for each in done.to_do] == [
        [("1", ""), ("", "{{ofl year=Y+2}}")],
        [("2", ""), ("", "{{b40}}")],
        [("3", ""), ("", "{{catch year=Y-2}}")],
        [("4", "")],
    ]
    assert "<!-- Was: `r comma(ofl2)`" in done.files["chapter.md"].decode()


@pytest.mark.parametrize(
    "taking",
    [
        chunk("r, child='a.Rmd'") + chunk('r x, child = "b.Rmd", eval = T'),
        chunk("r child=c('a.Rmd', 'b.Rmd')"),
        chunk("r, child='a.Rmd, b.Rmd'"),
        chunk("r", "#| child: [a.Rmd, b.Rmd]"),
        chunk("r", "#| child = c('a.Rmd', 'b.Rmd')"),
        chunk("r", "parts <- c('a.Rmd', 'b.Rmd')") + chunk("r, child=parts"),
        chunk("r, child=if (params$full) 'a.Rmd' else 'c.Rmd'")
        + chunk("r, child=here::here('b.Rmd')"),
        chunk(
            "r, results='asis'", "x <- knitr::knit_child('a.Rmd', quiet = TRUE)\ncat(x, sep = '')"
        )
        + "`r knitr::knit_child('b.Rmd')`",
        '{{< include a.Rmd >}}\n\n{{< include "b.Rmd" >}}' + chunk("r, child='c.Rmd', eval=F"),
    ],
)
def test_children_are_followed_in_each_form(taking):
    done, text, _ = converted(HEADER + taking, a="---\ntitle: A\n---\nOne.", b="Two.", c="Three.")
    assert text == "One. Two." and "title" not in done.report


def test_files_are_found_from_their_own_folder_and_from_the_projects():
    Path("2017/safe/parts").mkdir(parents=True)
    Path("stock.Rproj").touch()
    Path("2017/safe/parts/b.Rmd").write_text("Two.")
    shown = chunk("r", "include_graphics(here::here('figs', 'map 2017.png'))")
    Path("2017/safe/parts/a.Rmd").write_text(chunk("r, child='b.Rmd'") + shown)
    _, text, _ = converted(chunk("r, child='parts/a.Rmd'"), "2017/safe/old.Rmd")
    assert text == "Two. ![](media/map_2017.png)"


def test_a_child_that_is_missing_unknown_or_circular_is_a_gap():
    taking = "".join(chunk(f"r, child={each}") for each in ("'a.Rmd'", "'no.Rmd'", "dir()"))
    _, text, _ = converted(taking, a="One." + chunk("r, child='old.Rmd'"))
    assert re.findall(r"One|a file that (.*?)\}", text) == [
        "",
        "includes itself",
        "was not found",
        "R chose",
    ]


@pytest.mark.parametrize(
    "author",
    [
        "author: A. Tern, B. Auk and C. Murre",
        "author:\n  - A. Tern^1^\n  - name: B. Auk\n  - name: {given: C., family: Murre}",
    ],
)
def test_the_header_gives_the_keys_of_the_report(author):
    Path("my.bib").write_text(BOOK)
    header = f"---\n{author}\ndate: '`r Sys.Date()`'\nbibliography: [my.bib, lost.bib]\n"
    header += "params:\n  chapter: 9\n  species: {value: pike}\n---\n"
    title = (
        "\n---\ntitle: `r paste('Assessment of', params$species)`\n---\n\nSee [@bh; @lost, p. 2]."
    )
    done, text, _ = converted(header + title)
    authors = ["A. Tern", "B. Auk", "C. Murre"]
    assert done.report == {"number": "9", "title": "Assessment of pike", "authors": authors}
    assert "bibliography: new/references.bib" in done.config_lines(Path("new"))
    missing = "{{gap a citation that is not in the bibliography, or is in it twice}}"
    assert text == f"See (@bh; {missing}, p. 2)."
    assert all(any(words in note for note in done.notes) for words in ("lost.bib", ": date."))


BOOKDOWN = (
    r"""# Summary {#top}

See Table 9-\@ref(tab:gears), Tables `r params$chapter`.\@ref(tab:catch)-\@ref(tab:typed),
Figure \@ref(fig:map) and Section \@ref(top), by @bh and equation \@ref(eq:z). Not \@ref(fig:no).

\newpage

\begin{equation}
Z = M + F_{`r year`} (\#eq:z)
\end{equation}

(ref:map) The area in `r year`, after @bh.
"""
    + chunk("r gears", 'kable(x, caption = paste0("Gears to ", year - 1, "."))')
    + chunk('r a, tab.id = "catch"', "flextable(x) %>%\n  set_caption('Catch.')")
    + chunk(
        "r map, fig.cap='(ref:map)', fig.alt='A black map', out.width='50%'",
        "knitr::include_graphics(here::here('figs', paste0('map ', year, '.png')))",
    )
    + "| a | b |\n|--|--|\n| `r year` | `r x` |\n\nTable: (\\#tab:typed) Typed.\n"
)
QUARTO = (
    """# Summary {#sec-top}

See @tbl-gears, Table 9-[-@tbl-catch]-@tbl-typed,
@fig-map and Section @sec-top, by @bh and @eq-z. Not @fig-no.

{{< pagebreak >}}

$$Z = M + F_{`{r} year`}$$ {#eq-z}

::: {.content-visible when-format="pdf"}
Only in print.
:::
"""
    + chunk("r", '#| label: tbl-gears\n#| tbl-cap: !expr paste0("Gears to ", year - 1, ".")\nx')
    + chunk("python", "#| label: tbl-catch\n#| tbl-cap: Catch.\nprint(x)")
    + '::: {#fig-map}\n![](figs/map%202017.png){fig-alt="A black map" width=50%}\n\n'
    + "The area in `r year`, after @bh.\n:::\n\n"
    + "| a | b |\n|--|--|\n| `r year` | `r x` |\n\n: Typed. {#tbl-typed}\n"
)


@pytest.mark.parametrize(("file", "source"), [("old.Rmd", BOOKDOWN), ("old.qmd", QUARTO)])
def test_references_captions_and_images_reach_the_word_file(cli, file, source):
    Path("my.bib").write_text(BOOK)
    done, text, path = converted(
        HEADER.replace("---\n", "---\nbibliography: my.bib\n", 1) + source, file
    )
    assert cli("run", path, "--out", "out").code == 0
    said = [each.replace("equation (1)", "Equation 1") for each in printed()]
    assert {
        "See Table 9-1, Table 9-2–Table 9-3, Figure 9-1 and Section “Summary”, by Beverton (1957) "
        "and Equation 1. Not [To fill in: a reference to something that is not in the chapter].",
        "Table 9-1. Gears to 2017.",
        "Table 9-2. Catch.",
        "Table 9-3. Typed.",
        "Figure 9-1. The area in 2018, after Beverton (1957).",
    } <= set(said)
    assert 'width="50%" fig-alt="A black map"' in text and "{{year year=Y}}" in text
    assert done.files["media/map_2017.png"] == picture().getvalue()
    assert not re.search("newpage|pagebreak|Only in print|kable|print\\(", " ".join(said))
    assert "{#tbl-old-catch}" in text  # or it would take the place of ours
    assert done.to_do[2].endswith("Try {{place tbl-catch}}")


@pytest.mark.parametrize(
    ("raw", "shown"),
    [
        (r"A \textit{pike}, \textbf{big}.", "A *pike*, **big**."),
        ("\\pagebreak\n\\allsectionsfont{\\centering}\n# Data", "# Data"),
        ("<center>\nB<sub>40</sub> of <species></center>", r"B~40~ of \<species\>"),
        ('<img src="figs/map 2017.png" alt="Map">', '![](media/map_2017.png){fig-alt="Map"}'),
        ("![](no.png) ![](old.Rmd)", "{{gap an image that was not found}} {{gap an image in a"),
        (r"\begin{landscape}\small{A note.}\vspace{1cm}\end{landscape}", "A note."),
        (r"So \mine{x} it is.", "So {{gap raw TeX}} it is."),
        ("<table><tr><th>a</th></tr><tr><td>`r year`</td></tr></table>", "| a | | | | {{year}} |"),
        (
            "\\begin{center}\\begin{tabular}{lr}\\hline a & b \\\\\n 5\\% & `r year` \\\\\n"
            "\\end{tabular}\\end{center}",
            "| a | b | |: | :| | 5% | {{year}} |",
        ),
    ],
)
def test_raw_tex_and_html_are_converted_or_become_gaps(raw, shown):
    assert re.sub("--+", " ", converted(raw)[1]).startswith(shown)


def test_a_chunk_is_a_gap_only_if_it_showed_something():
    silent = "library(x)\nd <- read.csv('a') %>%\n  head()\nif (a) {\n b = 1\n} else {\n b = 2\n}"
    source = chunk("r", silent) + chunk("r, include=F", "plot(d)") + chunk("r", "#| eval: false\nd")
    done, text, _ = converted(source + chunk("r", "d <- 1\nsummary(d)"))
    assert text == "{{gap the output of a chunk of code}}"
    assert all(code in done.files["chapter.md"].decode() for code in (silent, "plot(d)", "summary"))


def test_a_typed_summary_is_swapped_here_too():
    done, text, _ = converted(pipe_table(LAST_SUMMARY))
    assert text == "{{place tbl-summary or gap}}" and "last_assessment.csv" in done.files


@needs_peer_data
def test_the_shared_example_is_refused_as_it_is_and_builds_once_imported(cli):
    file = PEER_DATA / "author-perch/summary.Rmd"
    refused = cli("run", stock({"chapter": str(file)}))
    assert refused.code == 2 and "assess import chapter" in refused.err and "line 14" in refused.err
    done, _, path = imported(file)
    assert cli("run", path, "--out", "out").code == 0 and len(done.to_do) == 3
