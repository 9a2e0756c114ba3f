"""Splitting catch that was reported for a group of species, by observers' proportions."""

import numpy as np

from assess.core.errors import InputError, listed, suggest
from assess.core.names import WHOLE
from assess.inputs.table import YEAR, Column, InputTable, Layout
from assess.stock.intake import Intake
from assess.stock.settings import SpeciesSplit
from assess.stock.shaping import read_table
from assess.stock.totals import total_rows

_STRATA = ("area", "gear", "target")
_OBSERVED = Layout(
    (
        YEAR,
        Column("species", "name"),
        Column("observed", "number", ("proportion", "observed_catch", "share")),
        *(Column(name, "name", required=False) for name in _STRATA),
    ),
    key=("species", *_STRATA, "year"),
    adds=("observed",),
)


def split_by_species(catch: InputTable, settings: SpeciesSplit, intake: Intake) -> InputTable:
    """Replace each row of the group, or of no species, by a row for each observed species."""
    observed = read_table(intake, "observed_species", settings.observed, _OBSERVED)
    is_total = total_rows(observed, ["species"], "observed", intake, may_alternate=False)
    observed = intake.reader.keep("observed_species", observed.where(~is_total))
    names = catch.text("species")
    group = intake.reader.spellings.of("species", settings.group) if settings.group else WHOLE
    is_group = names == group
    if not is_group.any():
        hint = suggest(group, filter(None, names))
        raise InputError(f"{catch.file}: no row is of the group to split. Set `group`. {hint}")
    columns = ["year", *(name for name in _STRATA if name in observed)]
    samples = observed.where(observed["observed"] > 0).groups(*columns)
    rows: list[int] = []
    species: list[str] = []
    shares: list[float] = []
    for row, key in enumerate(catch.keys(columns)):
        parts = {names[row]: 1.0}
        if is_group[row]:
            if key not in samples:
                where = listed(f"{name} {value}" for name, value in zip(columns, key, strict=True))
                raise InputError(f"{catch.place(row)}: {observed.file} has nothing for {where}.")
            amounts = samples[key]["observed"]
            parts = dict(zip(samples[key]["species"], amounts / amounts.sum(), strict=True))
        rows += [row] * len(parts)
        species += parts
        shares += parts.values()
    split = catch.where(np.array(rows))
    scaled = {
        name: split[name] * np.array(shares) for name in ("catch", "to_date") if name in split
    }
    return split.with_columns(species=np.array(species, dtype=object), **scaled)
