"""A bridge's steps, as its table, its figure and its verdict give them."""

from typing import NamedTuple

from assess.core.rows import Row
from assess.core.words import capitalized, joined, uncapitalized
from assess.report.change_words import subject_of
from assess.report.data_sets import data_sets
from assess.report.numbers import Style, change
from assess.report.rows import by_value
from assess.report.words import index_title, source_label
from assess.results.results import Results

ACCEPTED, REFIT = "accepted", "refit"  # the scenarios before any change
REPRODUCED = 1e-6  # the relative difference within which a refit gives the same ABC
_HOLDERS = ("surveys", "fisheries", "indices", "members")
_VAGUE = tuple(map(subject_of, (*_HOLDERS, "harvest", "estimator")))
ORDER_MATTERS = (
    "The steps are cumulative, so the size of each depends on their order, but the total does not."
)


class Step(NamedTuple):
    scenario: str
    subject: str  # such as "natural mortality"
    detail: str  # such as ", from 0.05 to 0.06"
    abc: float | None  # None if its fit failed
    shift: float | None  # from the last step that has an ABC

    @property
    def label(self) -> str:
        return capitalized(self.subject + self.detail)


def accepted_year(results: Results) -> int:
    return int(results.facts["options"]["since"][0])


def steps_of(results: Results) -> list[Step]:
    changes = by_value(results.details["changes"], "scenario")
    words = {
        ACCEPTED: (f"accepted run of {accepted_year(results)}", ""),
        REFIT: ("the same, refitted", ""),
    }
    for name, rows in changes.items():
        subjects = dict.fromkeys(_subject(results, row) for row in rows)
        words[name] = joined(subjects), _values(rows[0]) if len(rows) == 1 else ""
    steps: list[Step] = []
    before = None
    for name, (subject, detail) in words.items():
        abc = results.estimates.find("abc", scenario=name, year=results.year + 1)
        shift = None if abc is None or before is None else abc - before
        steps.append(Step(name, subject, detail, abc, shift))
        before = before if abc is None else abc
    return steps


def _values(row: Row) -> str:
    if row["kind"] == "data":
        return f", {row['new']}" if row["new"] else ""
    key = source_label(row["key"].removesuffix("value").replace(".", " "))
    words = " ".join([",", *key.split(), "from", row["old"], "to", row["new"]])
    return words if row["old"] and row["new"] else ""


def _subject(results: Results, row: Row) -> str:
    name, keys = row["change"], row["change"].split(".")
    for data in (each for each in data_sets(results) if each.key == name != "catch"):
        source = uncapitalized(data.source) if data.source[1:].islower() else data.source
        return f"{source} {data.kind.lower()}".replace("index index", "index")
    if len(keys) == 1:
        return "the new assessment year" if name == "assessment_year" else source_label(name)
    # The name of a fleet, an index or a member follows the key that holds those.
    holders = [i for i, key in enumerate(keys[:-1]) if key in _HOLDERS]
    owner = keys[holders[0] + 1] if holders else "fishery" * (keys[1] == "fishery")
    if keys[-1] == owner:
        return (
            index_title(results, owner)
            if keys[-2] in ("surveys", "indices")
            else source_label(owner)
        )
    if row["kind"] == "data":
        return source_label(f"{owner} {keys[-1]}").strip()
    subject = subject_of(".".join(key for key in keys if key != owner))
    if subject in _VAGUE or "recruitment" in keys[:-1]:
        subject = source_label(" ".join(key for key in keys[1:] if key not in (owner, *_HOLDERS)))
    whose = " ".join(filter(None, (owner, *(key for key in keys if key in ("ages", "lengths")))))
    return f"{subject} ({source_label(whose)})" if owner else subject.replace("tier3", "Tier 3")


def verdict(results: Results) -> str:
    style, year, (first, refit, *steps) = Style.of(results), results.year + 1, steps_of(results)
    assert first.abc is not None
    said = [f"The {first.subject} gave a {year} ABC of {style.amount(first.abc)}."]
    if accepted_year(results) < year - 2:
        said = [
            f"The {first.subject}, carried forward through the catch of {year - 2}, gives a {year} "
            f"ABC of {style.amount(first.abc)}."
        ]
    if results.facts["is_reproduced"]:
        said.append("Refitting its data and settings reproduces that run.")
    elif refit.abc is not None:
        said.append(f"Refitting its data and settings gives {style.amount(refit.abc)} instead.")
    if not steps:
        return " ".join([*said, "Nothing that affects the ABC has changed since then."])
    total = change(steps[-1].abc, first.abc, 1)
    moved = f", a change of {total}".replace("-", "−") if total and total.value else ""
    said.append(f"This assessment gives {style.amount(steps[-1].abc)}{moved}.")
    largest = max(steps, key=lambda step: abs(step.shift or 0))
    if len(steps) > 1 and largest.shift and abs(largest.shift) > REPRODUCED * first.abc:
        verb = "raises" if largest.shift > 0 else "lowers"
        amount = style.amount(abs(largest.shift))
        said += [f"The largest step is for {largest.subject}, which {verb} the ABC by {amount}."]
        said += [ORDER_MATTERS]
    return " ".join(said)


def stock_size(results: Results) -> str | None:
    """The quantity that is shown beside the ABC: spawning biomass, or else biomass."""
    return next(filter(results.estimates.select, ("spawning_biomass", "biomass")), None)
