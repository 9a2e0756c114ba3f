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
# The other cases that have an outside answer, by where it is from.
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
        for line in (case / "commands.txt").read_text().splitlines():
            words = [word.format(**places) for word in shlex.split(line, comments=True)]
            if line.startswith("copy"):
                source = Path(words[1])
                places["work"].mkdir(exist_ok=True)
                for file in source.iterdir() if source.is_dir() else [source]:
                    shutil.copyfile(file, Path(words[2], file.name))
            elif line.startswith("assess"):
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


def is_whole_ofl(want):
    parts = [want[name] for name in ("species", "area", "source", "scenario")]
    return (want["quantity"], want["column"]) == ("ofl", "estimate") and not any(parts)


def assessment_rows(values):
    yield "| Stock | OFL for | Tier | Here | Theirs (t) | Ours (t) | Repository on GitHub |"
    yield "|:--|:--|:--|:--|--:|--:|:--|"
    for row in csv.DictReader(ASSESSMENTS.read_text(encoding="utf-8").splitlines()):
        ofls = [each for each in values[row["case"]] if is_whole_ofl(each[0])]
        want, ours, theirs = min(ofls, key=lambda each: each[0]["year"])
        tons = [f"{value * float(row['tons_in_unit']):,.0f}" for value in (theirs, ours)]
        link = f"[{row['repository']}](https://github.com/{row['repository']})"
        cells = [row["stock"], want["year"], row["tier"], row["here"], *tons, link]
        yield f"| {' | '.join(cells)} |"


def reference_rows(values):
    def gap(each):
        return abs(each[1] / each[2] - 1) if each[2] else abs(each[1])

    yield "| Reference | Cases | Values | Within 0.1% | Largest difference |"
    yield "|:--|--:|--:|--:|:--|"
    for title, patterns in REFERENCES.items():
        cases = cases_of(patterns)
        own = [each for case in cases for each in values[case.name]]
        worst = max(own, key=gap)
        subject = f"`{worst[0]['quantity']}`"
        if worst[0]["scenario"].isdigit():
            subject += " in a scenario"
        size = f"{gap(worst):.2%} ({subject})" if gap(worst) >= 1e-4 else "under 0.01%"
        close = sum(gap(each) <= 0.001 for each in own)
        yield f"| {title} | {len(cases)} | {len(own)} | {close} | {size} |"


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
    text = PAGE.read_text(encoding="utf-8")
    for rows in (assessment_rows, reference_rows):
        text = with_table(text, list(rows(found)))
    PAGE.write_text(text, encoding="utf-8")
