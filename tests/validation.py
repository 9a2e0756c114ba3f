"""Writes the tables of docs/validation.md from the acceptance cases. `make validate` runs it."""

import csv
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import assess

PAGE = Path(__file__).resolve().parents[1] / "docs" / "validation.md"
SHARED = PAGE.parents[2] / "shared"
ASSESSMENTS = Path(__file__).with_name("assessments.csv")
# The cases that have an outside answer, by where it is from.
REFERENCES = {
    "rema 1.2.0": "rema-* prior-*",
    "The ADMB random-effects model": "import-re-* oldfile-* wild-re-*",
    "The ADMB rockfish models": "admb-* bsai-* goa-* growth-*",
    "The ADMB flatfish model": "flatfish-*",
    "AMAK": "amak-*",
    "The programs of Gulf pollock and sablefish": "own-goa-pollock-* own-sablefish-*",
    "WHAM": "own-yellowtail-*",
    "spm and proj": "spm-* proj-*",
    "Stock Synthesis, and advice from it": "ss3-* wild-ss3-* finished-*",
    "Authors of Tiers 1, 2, 4, 5 and 6": "accepted-* tier1-* tier2-*",
    "The five papers": "paper-*",
}


def results_of(case):
    with tempfile.TemporaryDirectory() as scratch:
        places = {"data": SHARED / "peer-data", "case": case, "configs": PAGE.parent / "examples"}
        places |= {"work": Path(scratch, "work"), "out": Path(scratch, "out")}
        for command in (case / "commands.txt").read_text(encoding="utf-8").splitlines():
            words = [word.format(**places) for word in shlex.split(command, comments=True)]
            if command.startswith("copy"):
                source = Path(words[1])
                places["work"].mkdir(exist_ok=True)
                for file in source.iterdir() if source.is_dir() else [source]:
                    shutil.copyfile(file, Path(words[2], file.name))
            elif command.startswith("assess"):
                subprocess.run([sys.executable, "-m", *words], check=True, capture_output=True)
        return assess.read(places["out"]).estimates


def compared(case):
    """Each expected row, with our value and theirs."""
    estimates, found = results_of(case), []
    for want in csv.DictReader((case / "expected.csv").read_text().splitlines()):
        key = {name: want[name] for name in ("species", "area", "source", "scenario")}
        row = estimates.get(want["quantity"], year=int(want["year"] or 0) or None, **key)
        found.append((want, getattr(row, want["column"]), float(want["value"])))
    return found


def cases_of(patterns):
    cases = (case for pattern in patterns.split() for case in (SHARED / "cases").glob(pattern))
    return sorted(case for case in cases if (case / "expected.csv").exists())  # no refusals


def is_ofl(want, species):
    parts = [want[name] for name in ("quantity", "column", "species", "area", "source", "scenario")]
    return parts == ["ofl", "estimate", species, "", "", ""]


def listed(table):
    """The rows of assessments.csv for one of the page's tables."""
    rows = csv.DictReader(ASSESSMENTS.read_text(encoding="utf-8").splitlines())
    return [row for row in rows if row["table"] == table]


def line(*cells):
    return f"| {' | '.join(cells)} |"


def inputs(row):
    name = row["repository"]
    return f"[{name}](https://github.com/{name})" if name else "Bundled"


def gap(each):
    return abs(each[1] / each[2] - 1) if each[2] else abs(each[1])


def largest_difference(values):
    worst = max(values, key=gap)
    subject = f"`{worst[0]['quantity']}`"
    if worst[0]["scenario"].isdigit():
        subject += " in a scenario"
    return f"{gap(worst):.2%} ({subject})" if gap(worst) >= 1e-4 else "under 0.01%"


def ofl_rows(values, table, heading):
    amounts = "Reference OFL (t)", "Our OFL (t)"
    yield line(heading, "OFL for", "Tier", "Method", "Reference is from", *amounts, "Inputs")
    yield "|:--|:--|:--|:--|:--|--:|--:|:--|"
    for row in listed(table):
        ofls = [each for each in values[row["case"]] if is_ofl(each[0], row["species"])]
        want, ours, theirs = min(ofls, key=lambda each: each[0]["year"])
        tons = [f"{value * float(row['tons_in_unit']):,.0f}" for value in (theirs, ours)]
        cells = row["stock"], want["year"], row["tier"], row["here"], row["reference"]
        yield line(*cells, *tons, inputs(row))


def no_ofl_rows(values):
    headings = "Method", "Reference is from", "What is compared", "Largest difference", "Inputs"
    yield line("Stock and year", *headings)
    yield "|:--|:--|:--|:--|:--|:--|"
    for row in listed("no ofl"):
        own = [each for case in cases_of(row["case"]) for each in values[case.name]]
        cells = row["stock"], row["here"], row["reference"], row["compared"]
        yield line(*cells, largest_difference(own), inputs(row))


def reference_rows(values):
    yield "| Reference | Runs | Values | Within 0.1% | Largest difference |"
    yield "|:--|--:|--:|--:|:--|"
    for title, patterns in REFERENCES.items():
        cases = cases_of(patterns)
        own = [each for case in cases for each in values[case.name]]
        close = sum(gap(each) <= 0.001 for each in own)
        yield f"| {title} | {len(cases)} | {len(own)} | {close} | {largest_difference(own)} |"


def write_tables(values):
    text = PAGE.read_text(encoding="utf-8")
    for rows in (
        ofl_rows(values, "assessments", "Stock"),
        ofl_rows(values, "other runs", "Stock and run"),
        no_ofl_rows(values),
        reference_rows(values),
    ):
        text = with_table(text, list(rows))
    PAGE.write_text(text, encoding="utf-8")


def with_table(page, lines):
    """In place of the table that has the same first heading."""
    start = re.escape(lines[0].split(" | ")[0])
    return re.sub(rf"(?m)^{start} \|.*\n(\|.*\n)*", lambda _: "\n".join(lines) + "\n", page)


if __name__ == "__main__":
    if not (SHARED / "cases").is_dir():
        sys.exit("Skipped: there is no ../shared folder.")
    every = cases_of(" ".join(REFERENCES.values()))
    with ThreadPoolExecutor(2) as pool:
        found = dict(zip((case.name for case in every), pool.map(compared, every), strict=True))
    write_tables(found)
