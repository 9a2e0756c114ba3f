"""Clean stocks of every kind, and every way to make one of their numbers a thousand times off."""

import copy
import csv
import math
from pathlib import Path
from typing import NamedTuple

import yaml

import assess
from support import as_csv, example

METHODS = (
    "random_effects",
    "surplus_production",
    "age_structured",
    "numbers_at_age",
    "tier1",
    "complex",
)
_CATCH = as_csv([["year", "catch"], *([2018 + i, 4000 + 170 * i] for i in range(7))])
_SUMMARY = "quantity,year,value\nofl,2024,9900\nofl,2025,9700\nabc,2024,8100\nabc,2025,7900\n"
_EARLIER = "assessment,year,biomass\n2022,2016,61000\n2022,2019,64000\n2022,2022,60000\n"
_TIER_1 = {
    "rule": "tier1",
    "log_f_msy": {"estimate": -2.0, "se": 0.3},
    "b_msy": 20000,
    "fishable_biomass": {
        2025: {"estimate": 70000, "se": 8000},
        2026: {"estimate": 69000, "se": 8000},
    },
    "spawning_biomass": {2025: 23000, 2026: 23500},
}
_CARRIED = {"rule": "carried_over", "ofl": [9000, 8800], "abc": [7000, 6800], "source": "Made up"}
# Others: the example of `assess new` to start from, changed keys, and more tables.
VARIANTS = {
    # These two examples have one table each, which nothing could contradict.
    "survey_average": (
        "survey_average",
        {"specifications": "ofl.csv"},
        {"ofl": "year,ofl\n2024,450\n"},
    ),
    "tier6": ("tier6", {"specifications": "ofl.csv"}, {"ofl": "year,ofl\n2024,330\n"}),
    "tier1_beside_a_population": ("numbers_at_age", {"harvest": _TIER_1}, {}),
    "carried_over": (
        "tier1",
        {"harvest": _CARRIED, "catch": "catch.csv", "last_assessment": "summary.csv"},
        {"catch": _CATCH, "summary": _SUMMARY},
    ),
    "tier4": (
        "random_effects",
        {
            "harvest": {"rule": "tier4", "f35": 0.08, "f40": 0.06, "survey_catchability": 0.8},
            "earlier_assessments": "earlier.csv",
        },
        {"earlier": _EARLIER},
    ),
}
KINDS = (*METHODS, *VARIANTS)


def clean_stock(kind):
    """Write one in the working folder, and return its config's path."""
    method, changes, tables = VARIANTS.get(kind, (kind, {}, {}))
    path, config = example(method)
    config.pop("alternatives", None)
    for name, text in tables.items():
        path.with_name(f"{name}.csv").write_text(text)
    path.write_text(yaml.safe_dump(config | changes, sort_keys=False))
    return path


class Slip(NamedTuple):
    file: Path
    what: str
    text: str  # the whole file, with the slip


def slips_of(path, factor):
    config = yaml.safe_load(path.read_text())
    for keys in _paths_to_numbers(config):
        changed = block = copy.deepcopy(config)
        for key in keys[:-1]:
            block = block[key]
        block[keys[-1]] *= factor
        yield Slip(path, ".".join(map(str, keys)), yaml.safe_dump(changed, sort_keys=False))
    for file in sorted(Path().rglob("*.csv")):
        yield from _slips_of_table(file, factor)


def _paths_to_numbers(value, keys=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from _paths_to_numbers(value[key], (*keys, key))
    elif type(value) in (int, float):
        yield keys


def _slips_of_table(file, factor):
    """Each column of numbers; and each year, in each column alone and in all of them."""
    header, *rows = csv.reader(file.read_text().splitlines())
    numeric = [i for i in range(len(header)) if all(_is_number(row[i]) for row in rows)]

    def slip(what, columns, year=None):
        changed = copy.deepcopy(rows)
        for row in changed:
            if year is None or row[header.index(label)] == year:
                for i in columns:
                    row[i] = row[i] and f"{float(row[i]) * factor:.10g}"
        return Slip(file, f"{file.name}: {what}", as_csv([header, *changed]))

    label = "year" if "year" in header else "age"
    figures = [i for i in numeric if header[i] not in (label, "assessment")]
    is_wide = any(header[i].isdigit() for i in figures)
    for i in numeric:
        yield slip(f"column {header[i]}", [i])
    for year in dict.fromkeys(row[header.index(label)] for row in rows) if label in header else []:
        yield slip(f"{label} {year}", figures, year)
        for i in figures if len(figures) > 1 else []:
            if not (is_wide and header[i].isdigit()):
                yield slip(f"{label} {year} of {header[i]}", [i], year)


def _is_number(cell):
    try:
        return not cell or math.isfinite(float(cell))
    except ValueError:
        return False


class Answer(NamedTuple):
    limits: dict
    warnings: set


def answer_of(path):
    results = assess.run(path)
    rows = (row for name in ("ofl", "abc") for row in results.estimates.select(name, source=""))
    limits = {row.key: row.estimate for row in rows if not row.scenario}
    return Answer(limits, {(each.code, each.subject.name) for each in results.notices})


def silent_change(path, clean, slip):
    """How far the slip moves a limit, or zero if it is refused or warned of."""
    original = slip.file.read_text()
    slip.file.write_text(slip.text)
    try:
        answer = answer_of(path)
    except (assess.InputError, assess.ConvergenceError):
        return 0
    finally:
        slip.file.write_text(original)
    # That a variance is estimated as zero is no word of a slip.
    if {each for each in answer.warnings - clean.warnings if each[0] != "estimated-zero"}:
        return 0
    changes = (
        answer.limits.get(key, 0) / value - 1 for key, value in clean.limits.items() if value
    )
    return max(map(abs, changes))
