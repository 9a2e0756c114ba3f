import re
import shlex
from pathlib import Path

import pytest
import yaml

import config_reference
from assess.core import limits
from support import ROOT, TIER5, write_stock

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="(.*)")?\n((?s:.*?))^```', re.M)


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if any(kind == "sh" for kind, _, _ in blocks(page))],
    ids=lambda page: page.name,
)
def test_a_pages_files_commands_and_python_run_in_order(page, cli):
    for kind, file, text in blocks(page):
        if file:
            Path(file).write_text(text, encoding="utf-8")
        elif kind == "python":
            exec(text, {})
        elif kind == "sh":
            for line in text.splitlines():
                done = cli(*shlex.split(line)[1:])
                assert done.code == 0, f"{line}\n{done.err}"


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
    import assess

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


def test_links_lead_somewhere():
    for page in PAGES:
        outside_code = re.sub(r"`[^`\n]*`", "", page.read_text(encoding="utf-8"))
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", outside_code):
            linked = page.parent / target if target else page
            assert linked.exists()
            if anchor:
                headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.M)
                assert anchor in [
                    heading.lower().replace(" ", "-").replace("'", "") for heading in headings
                ]


def test_the_stated_limits_are_the_codes():
    text = (ROOT / "docs/inputs.md").read_text(encoding="utf-8").partition("## Limits")[2]
    for name, value in vars(limits).items():
        if name.isupper() and name != "LARGEST_NUMBER":
            assert (
                f"{value // 10**6} MB" if name.endswith("BYTES") else str(value)
            ) in text.replace(",", "")
