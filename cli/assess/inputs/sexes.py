"""A table's `sex` column."""

from dataclasses import replace

import numpy as np

from assess.inputs.table import Column, InputTable, Layout

FEMALE, MALE, BOTH = "female", "male", "both"
SEXES = (FEMALE, MALE)
SEX = Column("sex", "text", required=False)
SEX_NAMES = {
    **dict.fromkeys(("female", "females", "f"), FEMALE),
    **dict.fromkeys(("male", "males", "m"), MALE),
}
_OF_BOTH = dict.fromkeys(("", "both", "combined", "unsexed", "u"), BOTH)
_LABELS = ("sex", "gear", "year", "age", "length", "true_age", "observed_age")


def for_sexes(layout: Layout, sexes: int, may_be_both: bool = False) -> Layout:
    """The same layout, with an optional column of sexes if the model has two."""
    if sexes == 1:
        return layout
    column = replace(SEX, blank=may_be_both)
    return replace(layout, columns=(*layout.columns, column), key=("sex", *layout.key))


def with_sexes(table: InputTable, may_be_both: bool = False) -> InputTable:
    """With any sexes in our own words. Codes such as 1 and 2 differ among programs."""
    if "sex" not in table:
        return table
    known = SEX_NAMES | _OF_BOTH if may_be_both else SEX_NAMES
    sexes = np.array([known.get(name.casefold(), "") for name in table["sex"]], dtype=object)
    choices = "female, male or both" if may_be_both else "female or male"
    table.refuse(sexes == "", f"write the sex as {choices}, or remove the column.")
    table = table.with_columns(sex=sexes)
    labels = [name for name in _LABELS if name in table]
    is_repeat = table.repeats(*labels)
    table.refuse(
        is_repeat, "this row is repeated, with its sex written another way. Keep one of the rows."
    )
    return table


def of_females(table: InputTable) -> InputTable:
    """Of a table that bears on spawning alone."""
    is_male = table.text("sex") == MALE
    table.refuse(is_male & is_male.all(), "there are only males here. Give the values for females.")
    return table.leave_out(is_male, "of males, as only females count as spawners").without("sex")
