import ast
import re
import shlex
from pathlib import Path

import pytest
import yaml

import assess
import config_reference
import validation
from assess.core import limits
from doc_pictures import PICTURES, blocks, clone, figure, follow
from support import ROOT, TIER5, needs_peer_data, write_stock

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
SURNAME = r"[A-Z][\w-]+"


def examples():
    """Each page's run of blocks. One that draws a picture or writes a chapter takes seconds."""
    for page in PAGES:
        commands = "".join(text for kind, _, text in blocks(page) if kind == "sh")
        writes_chapter = re.search(r"^assess run (?!.*--no-report)", commands, re.M)
        if commands:
            is_slow = writes_chapter or (page.name, "sh") in PICTURES
            yield pytest.param(page, "sh", id=page.name, marks=[pytest.mark.slow] * bool(is_slow))
        if (page.name, "console") in PICTURES:
            marks = [pytest.mark.slow, needs_peer_data]
            yield pytest.param(page, "console", id=f"{page.name}-console", marks=marks)


@pytest.mark.parametrize(("page", "shell"), list(examples()))
def test_a_pages_files_commands_and_python_run_in_order(page, shell, cli):
    printed = []

    def run(*words):
        done = cli(*words)
        assert done.code == 0, f"{words}\n{done.err}"
        printed.extend(done.out.split())

    follow(page, shell, run)
    if (page.name, shell) in PICTURES:
        text = page.read_text(encoding="utf-8")
        _, picture, after = text.partition(f"](pictures/{PICTURES[page.name, shell][0]}.png)")
        assert picture and figure(page, shell).is_file()
        # The tons that the text under the picture quotes are those that the commands print.
        quoted = re.findall(r"(\d[\d,.]*)\sk?t\b", after.partition("\n## ")[0])
        assert set(quoted) <= set(printed)


def test_the_commands_that_a_reader_types_work_in_any_shell():
    for name, shell in PICTURES:
        for kind, _, text in blocks(ROOT / "docs" / name):
            assert kind != shell or not set(text) & set("#*'$\\"), name


def test_a_page_that_shows_an_example_config_shows_all_of_it():
    shown = {file: text for page in PAGES for _, file, text in blocks(page)}
    for name in ("northern_rockfish_2014.yaml", "goa_pollock_2024.yaml"):
        example = (ROOT / "docs/examples" / name).read_text(encoding="utf-8")
        assert shown[name] == re.sub(r"\A(#.*\n)+", "", example)


def test_every_work_that_is_cited_is_in_the_references():
    listed = set()
    for entry in (ROOT / "docs/references.md").read_text(encoding="utf-8").split("\n- ")[1:]:
        authors, year = re.match(r"(?s)(.*?)\s(\d{4}[a-z]?(?=\.)|n\.d\.)", entry).groups()
        first, *others = re.findall(SURNAME, re.sub(r"\(.*\)|Jr\.", "", authors))
        listed.add((" and ".join([first, *others]) if len(others) < 2 else f"{first} et al.", year))
    # As "Francis (2011)", "(Francis 2011)" or "(TMB; Kristensen et al. 2016)", perhaps in a link.
    name, year = rf"({SURNAME}(?: and {SURNAME}| et al\.)?)", r"(\d{4}[a-z]?|n\.d\.)"
    cited = set()
    for page in PAGES:
        text = " ".join(page.read_text(encoding="utf-8").replace("[", "").split())
        cited.update(re.findall(rf"\b{name} \({year}\)", text))
        cited.update(re.findall(rf"(?:\(|; ){name} {year}[\])]", text))
    assert len(cited) > 15 and cited <= listed, cited - listed


def test_the_other_commands_shown_have_real_options(cli):
    lines = [
        line
        for page in PAGES
        for kind, _, text in blocks(page)
        if not kind
        for line in text.splitlines()
    ]
    commands = [
        shlex.split(line, comments=True)[1:] for line in lines if line.startswith("assess ")
    ]
    for words in commands:
        usage = cli(*words[: 2 if words[0] == "import" else 1], "--help")
        assert usage.code == 0 and all(word in usage.out for word in words if word.startswith("--"))
    assert len(commands) > 5


def test_the_config_fragments_are_valid():
    fragments = [
        text for page in PAGES for kind, file, text in blocks(page) if kind == "yaml" and not file
    ]
    Path("catch.xlsx").touch()
    for fragment in fragments:
        stated = yaml.safe_load(fragment)
        assert (
            assess.load(write_stock(**{"harvest": TIER5} | stated)).config.model_fields_set
            >= stated.keys()
        )
    assert fragments


def test_the_readme_shows_the_real_summary(cli):
    (shown,) = [text for kind, _, text in blocks(PAGES[0]) if kind == "text"]
    assert cli("run", "bsai_shortraker", "--no-report").out.startswith(shown)


def test_the_config_reference_is_current():
    assert config_reference.PAGE.read_text(encoding="utf-8") == config_reference.page(), (
        "run `make docs`"
    )


def test_every_key_in_the_config_reference_has_a_meaning():
    bare = re.findall(r"^\| `(\w+)` .*\|  \|$", config_reference.page(), re.M)
    assert set(bare) == {"method", "rule"}  # which the heading above each explains


def codes_in(file):
    """The first word of each warning, and any other hyphenated word in a file that warns."""
    source = file.read_text(encoding="utf-8")
    if not re.search(r"warn\(|Notice", source):
        return set()
    nodes = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Constant))
    words = {node.value for node in nodes if isinstance(node.value, str)}
    named = re.findall(r"""(?:warn|Notice)\(\s*"([^"]+)",""", source)
    return {word for word in words if re.fullmatch(r"[a-z]+\d?(-[a-z]+)+", word)} | set(named)


def test_the_list_of_warnings_is_the_codes():
    page = (ROOT / "docs/warnings.md").read_text(encoding="utf-8")
    cells = re.findall(r"^\| (`.*?) \|", page, re.M)
    listed = [code for cell in cells for code in re.findall(r"`(.*?)`", cell)]
    raised = set().union(*map(codes_in, (ROOT / "cli").rglob("*.py")))
    assert sorted(listed) == sorted(raised)


def test_links_lead_somewhere():
    for page in PAGES:
        outside_code = re.sub(r"`[^`\n]*`", "", page.read_text(encoding="utf-8"))
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", outside_code):
            if target.startswith("https://"):
                continue
            linked = page.parent / target if target else page
            assert linked.exists()
            if anchor:
                headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.M)
                assert anchor in [
                    re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
                ]


def test_the_stated_limits_are_the_codes():
    text = (ROOT / "docs/inputs.md").read_text(encoding="utf-8").partition("## Limits")[2]
    for name, value in vars(limits).items():
        if name.isupper() and name != "LARGEST_NUMBER":
            assert (
                f"{value // 10**6} MB" if name.endswith("BYTES") else str(value)
            ) in text.replace(",", "")


@needs_peer_data
def test_the_commands_for_public_files_give_the_authors_limits(cli, monkeypatch):
    for folder in ("accepted-bsai-other-rockfish-2024", "goa-perch-2023"):
        clone(folder)
    printed = ""
    for kind, file, text in blocks(ROOT / "docs/validation.md"):
        if file:
            Path(file).write_text(text, encoding="utf-8")
        for program, *words in map(shlex.split, text.splitlines() if kind == "console" else []):
            if program == "cd":
                monkeypatch.chdir(*words)
            elif program == "assess":
                printed += cli(*words, *["--no-report"] * (words[0] == "run")).out
    assert "2025 ABC and OFL are 1,054 t" in printed and "2024 ABC and OFL are 39,712 t" in printed


def validation_table(heading):
    section = (ROOT / "docs/validation.md").read_text("utf-8").partition(f"\n## {heading}\n")[2]
    lines = re.search(r"(?m)(^\|.*\n)+", section)[0].splitlines()
    names, _, *rows = (line.strip("| ").split(" | ") for line in lines)
    return [dict(zip(names, row, strict=True)) for row in rows]


@pytest.mark.parametrize(
    ("table", "heading"),
    [
        ("assessments", "Assessments"),
        ("other runs", "Other runs with an OFL"),
        ("no ofl", "Stocks with no OFL to compare"),
    ],
)
def test_each_row_of_the_validation_says_where_its_reference_is_from(table, heading):
    shown = [
        (next(iter(row.values())), row["Reference is from"]) for row in validation_table(heading)
    ]
    assert shown == [(row["stock"], row["reference"]) for row in validation.listed(table)]
    assert {source for _, source in shown} <= {"Authors", "Authors' program", "Our projection"}


def test_the_readmes_count_is_the_validations():
    def gap(row):
        ours, theirs = (int(row[f"{who} OFL (t)"].replace(",", "")) for who in ("Our", "Reference"))
        return abs(ours / theirs - 1)

    rows = validation_table("Assessments")
    readme = " ".join(PAGES[0].read_text(encoding="utf-8").split())
    assert f"reproduces {len(rows)} assessments" in readme
    assert f"refits {sum(row['Method'] == 'Refitted' for row in rows)} of them" in readme
    own = sum(row["Reference is from"] == "Authors" for row in rows)
    assert f"the authors' own for {own} of them" in readme
    wide = {(row["Stock"], row["OFL for"]): gap(row) for row in rows if gap(row) > 0.0025}
    sablefish, sole = (
        wide.pop(("Alaska sablefish", "2025")),
        wide.pop(("BSAI yellowfin sole", "2022")),
    )
    assert not wide and "within 0.25% of" in readme
    assert (
        f"except for sablefish ({sablefish:.1%}) and the 2021 yellowfin sole ({sole:.1%})" in readme
    )


def test_the_citation_and_the_changelog_are_of_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == assess.__version__
    assert f"## {assess.__version__}" in PAGES[1].read_text(encoding="utf-8")
