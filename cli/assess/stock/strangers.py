"""Names that are in one of a stock's tables, and missing from the others."""

from collections.abc import Collection, Sequence

from assess.core.errors import InputError, listed
from assess.core.names import NOT_GIVEN, WHOLE, nearly_same, words
from assess.core.notices import Notice
from assess.inputs.table import InputTable
from assess.stock import wholes
from assess.stock.intake import Intake, to_confirm, to_join

SAYS_LITTLE = {"fish", "rockfish", "sole", "pacific", "bsai", "goa", "the", "of", "and"}


def strangers_in(table: InputTable, known: Collection[str], intake: Intake) -> list[str]:
    """A table's species that nothing else makes a part of the stock."""
    if table.is_chosen("species"):
        return []
    named = [name for name in table.distinct("species") if name != WHOLE]
    names = [name for name in named if not wholes.is_plain_total(name)]
    others = [name for name in names if name not in known and not intake.is_confirmed(name)]
    if len(names) == 1:  # the table is of one thing, which may be the stock under another name
        return [name for name in others if not _may_be_the_stock(name, intake.name)]
    return [name for name in others if not wholes.names_the_stock(name, intake.name)]


def _may_be_the_stock(name: str, stock: str) -> bool:
    is_code = name.isdigit()  # each database has its own
    shares_a_word = bool((set(words(name)) & set(words(stock))) - SAYS_LITTLE)
    return is_code or shares_a_word or wholes.names_the_stock(name, stock)


def _advice(table: InputTable, strangers: list[str], known: Collection[str]) -> str:
    for name in strangers:
        for other in known:
            if nearly_same(name, other):
                return f"If '{name}' is '{other}', add {to_join(other, name)}."
    return (
        "If not, keep only the stock's rows with {file: ..., where: "
        f"{{{table.headings['species']}: [...]}}}}. If so, add {to_confirm(strangers[0])}."
    )


def refuse_strangers(table: InputTable, strangers: list[str], known: Collection[str]) -> InputError:
    place = table.place_of_name("species", strangers[0])
    return InputError(
        f"{place}: this table seems to hold several stocks, and they would be added "
        f"together. Is {listed(strangers)} part of this one? {_advice(table, strangers, known)}"
    )


def warn_of_strangers(
    table: InputTable, strangers: list[str], known: Collection[str], intake: Intake
) -> None:
    if strangers:
        found = f"{listed(strangers)} is in no other table, but is counted as part of this stock."
        remedy = f"Is it part of the stock? {_advice(table, strangers, known)}"
        intake.reader.warn("unknown-species", table.about(*strangers), found, remedy)


def check_catch_species(catch: InputTable, known: Sequence[str], intake: Intake) -> list[str]:
    """Return the unrecognized species. Their catch is included, as it may be under a group name."""
    strangers = strangers_in(catch, known, intake)
    names = catch.distinct("species")
    own = [name for name in names if name != WHOLE and wholes.names_the_stock(name, intake.name)]
    if strangers and len(own) == 1 and len(known) <= 1:
        raise refuse_strangers(catch, strangers, known)
    warn_of_strangers(catch, strangers, known, intake)
    lacking = [name for name in known if name not in names]
    if lacking and len(lacking) < len(known):
        found = f"there is no catch of {listed(lacking)}, so the stock's catch may be too low."
        intake.reader.warn(
            "no-catch", catch.about(*lacking), found, "Write 0 if there was no catch."
        )
    return strangers


def check_areas(
    table: InputTable, areas: Sequence[str], known: Sequence[str], intake: Intake
) -> list[str]:
    """Report a table's `areas` that differ from the survey's. Return those that are missing.

    Two tables that share no name divide the stock in two ways, which is usual.
    """
    extra = [name for name in areas if name not in (*known, WHOLE, NOT_GIVEN)]
    lacking = [name for name in known if name not in (*areas, WHOLE)]
    for name in extra:
        alike = [other for other in lacking if nearly_same(name, other)]
        if len(alike) == 1 and not intake.is_confirmed(name):
            found = f"the area '{name}' is treated as separate from the survey's '{alike[0]}'."
            remedy = f"If they are the same area, add {to_join(alike[0], name)}."
            notice = Notice("possible-rename", table.about(alike[0], name), found, remedy)
            intake.reader.add(notice, is_odd=len(words(name)) == len(words(alike[0])))
    if not set(areas) & set(known):
        return []
    if extra:
        intake.reader.note(f"{table.file}: the survey has no area {listed(extra)}.")
        return []
    return lacking


def check_plan(table: InputTable, label: str, intake: Intake) -> None:
    """An export often holds both of Alaska's regions, whose stocks are managed apart."""
    names = [name for name in table.distinct(label) if not intake.is_confirmed(name)]
    outside = wholes.outside_the_plan(names, intake.name)
    if outside and not table.is_chosen(label):
        raise InputError(
            f"{table.place_of_name(label, outside[0])}: {listed(outside)} is outside the region "
            f"of '{intake.name}', but would be added to the stock. Keep only the stock's rows "
            f"with {{file: ..., where: {{{table.headings[label]}: [...]}}}}. If it belongs to the "
            f"stock, add {to_confirm(outside[0])}."
        )
