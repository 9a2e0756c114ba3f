"""Writes the table of docs/validation.md from the acceptance cases. `make validate` runs it."""

import csv
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import assess

PAGE = Path(__file__).resolve().parents[1] / "docs" / "validation.md"
SHARED = PAGE.parents[2] / "shared"
HEADLINES = ("mohns_rho", "abc", "max_abc", "ofl", "biomass")
MADE_UP = ("trap-", "innocent-")  # cases with no outside answer


def validated_cases():
    lines = Path(__file__).with_name("cases.txt").read_text().splitlines()
    patterns = [line for line in lines if not line.startswith(("#", *MADE_UP))]
    cases = sorted(case for pattern in patterns for case in (SHARED / "cases").glob(pattern))
    return [case for case in cases if (case / "expected.csv").exists()]  # the others are refusals


def results_of(case, scratch):
    places = {"data": SHARED / "peer-data", "case": case}
    places |= {"work": scratch / "work", "out": scratch / "out"}
    for line in (case / "commands.txt").read_text().splitlines():
        if line.startswith("assess"):
            words = [word.format(**places) for word in shlex.split(line)]
            subprocess.run([sys.executable, "-m", *words], check=True, capture_output=True)
    return assess.read(places["out"]).estimates


def row_of(case):
    with tempfile.TemporaryDirectory() as scratch:
        estimates = results_of(case, Path(scratch))
    compared = []
    for want in csv.DictReader((case / "expected.csv").read_text().splitlines()):
        key = {name: want[name] for name in ("species", "area", "source", "scenario")}
        found = estimates.get(want["quantity"], year=int(want["year"] or 0) or None, **key)
        ours, theirs = getattr(found, want["column"]), float(want["value"])
        compared.append((want, ours, theirs, abs(ours / theirs - 1) if theirs else abs(ours)))

    def prominence(item):
        want = item[0]
        rank = HEADLINES.index(want["quantity"]) if want["quantity"] in HEADLINES else 9
        year = int(want["year"] or 0) * (-1 if want["quantity"] == "biomass" else 1)
        return (
            want["column"] != "estimate",
            bool(want["area"] or want["scenario"]),
            rank,
            year,
            want["species"],
        )

    def label(want):
        words = [want[name] for name in ("quantity", "species", "area", "source", "year")]
        words += [f"scenario {want['scenario']}"] * want["scenario"].isdigit()
        return " ".join(filter(None, words + [want["column"]] * (want["column"] != "estimate")))

    want, ours, theirs, _ = min(compared, key=prominence)
    worst = max(compared, key=lambda item: item[3])
    size = f"{worst[3]:.2%} ({label(worst[0])})" if worst[3] >= 1e-4 else "under 0.01%"
    return (
        f"| {case.name} | {label(want)} | {ours:,.6g} | {theirs:,.6g} | {len(compared)} | {size} |"
    )


if __name__ == "__main__":
    if not (SHARED / "cases").is_dir():
        sys.exit("Skipped: there is no ../shared folder.")
    lines = [
        "| Case | Headline | Ours | Theirs | Values | Largest difference |",
        "|:--|:--|--:|--:|--:|:--|",
    ]
    lines += [row_of(case) for case in validated_cases()]
    table = "\n".join(lines) + "\n"
    PAGE.write_text(
        re.sub(r"(?m)^\| Case \|.*\n(\|.*\n)*", lambda _: table, PAGE.read_text(encoding="utf-8")),
        encoding="utf-8",
    )
    print(table)
