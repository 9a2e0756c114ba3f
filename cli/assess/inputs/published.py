"""Figures that were published earlier, which are shown and never recomputed."""

import re
from collections.abc import Iterator

from assess.core.errors import InputError, suggest
from assess.core.results import LAST_ASSESSMENT, SUBTIERS, Estimate
from assess.inputs.cells import heading_parts, is_missing, parse_number
from assess.inputs.table import AREA, SPECIES, YEAR, Column, InputTable, Layout

_ANY_SPECIES = Column("species", "text", SPECIES.aliases, required=False, blank=True)

SPECIFICATIONS = Layout(
    (
        YEAR,
        _ANY_SPECIES,
        AREA,
        *(
            Column(name, "weight", required=False, blank=True)
            for name in ("biomass", "ofl", "abc", "tac")
        ),
    ),
    key=("species", "area", "year"),
)
SPECIES_LIMITS = Layout(
    (*SPECIFICATIONS.columns, Column("catch", "weight", required=False, blank=True)),
    SPECIFICATIONS.key,
)
SUMMARY = Layout(
    (Column("quantity", "text"), _ANY_SPECIES, AREA, YEAR, Column("value", "text", blank=True)),
    key=("quantity", "species", "area", "year"),
)
EARLIER_ASSESSMENTS = Layout(
    (
        YEAR,
        Column("assessment", "text"),
        _ANY_SPECIES,
        Column("biomass", "weight", required=False, blank=True),
        Column("spawning_biomass", "weight", required=False, blank=True),
        Column("recruitment", "number", required=False, blank=True),
        Column("fishing_mortality", "number", required=False, blank=True),
    ),
    key=("assessment", "species", "year"),
)

STATUSES = ("overfishing", "overfished", "approaching_overfished")
SUMMARY_QUANTITIES = (
    *("natural_mortality", "tier", "biomass", "spawning_biomass", "b100", "b40", "b35"),
    *("f_ofl", "max_f_abc", "f_abc", "ofl", "max_abc", "abc", "acl", *STATUSES),
)


def summary_estimates(table: InputTable) -> Iterator[Estimate]:
    """The rows of last year's executive summary, as estimates."""
    problems = []
    seen = set()
    for row, (name, species, area, year, text) in enumerate(
        table.keys(("quantity", "species", "area", "year", "value"))
    ):
        quantity = heading_parts(name)[0]
        try:
            if (quantity, species, area, year) in seen:
                raise ValueError(f"{quantity} is given twice for {year}. Remove one row")
            seen.add((quantity, species, area, year))
            for part, value in _parse(quantity, text).items():
                yield Estimate(part, species, area, LAST_ASSESSMENT, "", year, value)
        except ValueError as error:
            problems.append(f"{table.place(row)}: {str(error).rstrip('.')}.".replace("?.", "?"))
    if problems:
        raise InputError(*problems)


def _parse(quantity: str, text: str) -> dict[str, float]:
    if quantity not in SUMMARY_QUANTITIES:
        raise ValueError(f"'{quantity}' is unknown. {suggest(quantity, SUMMARY_QUANTITIES)}")
    if is_missing(text):
        return {}
    if quantity in STATUSES:
        answers = {"yes": 1.0, "no": 0.0, "1": 1.0, "0": 0.0, "true": 1.0, "false": 0.0}
        if text.casefold() not in answers:
            raise ValueError(f"'{text}' is not a status. Write Yes, No or n/a")
        return {quantity: answers[text.casefold()]}
    if quantity == "tier":
        tier = re.fullmatch(r"([1-6])([abc]?)", text.casefold())
        if not tier:
            raise ValueError(f"'{text}' is not a tier. Write one such as 5 or 3a")
        return {"tier": float(tier[1])} | (
            {"subtier": SUBTIERS.index(tier[2]) + 1.0} if tier[2] else {}
        )
    value = parse_number(text, "," if re.fullmatch(r"0,\d+|\d+,\d\d?", text) else ".")
    if value < 0:
        raise ValueError(f"{text} is negative. Correct it, or write n/a")
    return {quantity: value}
