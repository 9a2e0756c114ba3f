"""The author's tables of bycatch, which are shown and affect no result."""

from dataclasses import replace

import numpy as np

from assess.inputs.ledger import NO_VALUE
from assess.inputs.table import YEAR, Column, Layout
from assess.stock import vessels
from assess.stock.intake import Intake
from assess.stock.settings import Bycatch
from assess.stock.shaping import read_table
from assess.stock.totals import TOTALS
from assess.stock.wholes import is_plain_total

BYCATCH = "bycatch_"  # starts the key of each in a saved run
_SPECIES = ("species_name", "species_group_name", "nontarget_group_name", "common_name", "group")
_AMOUNT = ("weight_posted", "pscnq_estimate", "nontarget_estimate", "bycatch", "amount", "count")


def read_bycatch(name: str, settings: Bycatch, intake: Intake) -> None:
    """Its records are summed by year and species, and kept with the run."""
    amount = Column("catch", "number" if settings.unit else "weight", _AMOUNT, blank=True)
    columns = (YEAR, Column("species", "text", _SPECIES), amount, *vessels.COLUMNS)
    layout = Layout(columns, ("species", "year"), repeats=True, adds=("catch",))
    key = BYCATCH + name
    table = intake.until_year(
        read_table(intake, key, settings.data, replace(layout, title=f"the table of {name}"))
    )
    totals = [each for each in table.distinct("species") if is_plain_total(each)]
    table = table.leave_out(np.isin(table["species"], totals), TOTALS)
    table = table.leave_out(np.isnan(table["catch"]), NO_VALUE)
    first, group = table.numbered("species", "year")
    if len(first) < len(table):
        intake.reader.note(f"{table.file}: the rows of each year and species were added.")
    sums = {column: table[column][first] for column in ("year", "species")}
    sums["catch"] = np.bincount(group, table["catch"])
    sums |= vessels.vessel_columns(table, table["catch"], group, intake.reader)
    intake.reader.keep(key, table.added(first, group, sums))
