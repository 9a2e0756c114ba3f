"""Reading a table with all of its shaping: here `missing_cv`, `combine` and `sum_over`."""

from dataclasses import replace

import numpy as np

from assess.core.arrays import Flags, Floats
from assess.core.errors import InputError, listed, suggest, year_spans
from assess.core.names import WHOLE, nearly_same, spelling
from assess.core.table_file import TableFile
from assess.inputs.ledger import NO_VALUE
from assess.inputs.table import ADDED, UNCERTAINTY, WORDS, InputTable, Layout
from assess.stock.intake import Intake
from assess.stock.stacks import check_stack
from assess.stock.totals import TOTALS, total_rows

REST = ["rest"]


def read_table(intake: Intake, key: str, source: TableFile, layout: Layout) -> InputTable:
    """A table is read once, so that a refit needs no file."""
    reader = intake.reader
    if (known := reader.kept(key)) is not None:
        return known
    if reader.saved is not None:
        return reader.restored(key, source, layout)
    table = reader.read(key, source, layout, intake.is_confirmed)
    check_stack(table, layout, intake)
    record, count = reader.records[key], len(table)
    if source.missing_cv:
        table, filled = _with_missing_cv(table, layout, source.missing_cv)
        record.steps.append(f"`missing_cv`: given to {filled:,} of {count:,} rows")
    for name, new_names in source.combine.items():
        table = _combined(table, _label(table, layout, name, "combine"), new_names, intake)
    for name in source.sum_over or []:
        if spelling(name) not in (spelling(label.removeprefix(ADDED)) for label in _added(table)):
            summed = _label(table, layout, name, "sum_over")
            table = _set_aside(table, summed).without(summed)
    if across := listed(dict.fromkeys(f"'{table.headings[label]}'" for label in _added(table))):
        if not layout.repeats:  # catch records are added later, whatever the config says
            table = _summed(table, layout, intake)
        keys = " and ".join(f"`{k}`" for k in ("combine", "sum_over") if getattr(source, k))
        record.add_step(keys, count, len(table))
        record.keys = [name for name in record.keys if name in table]
        reader.note(f"{table.file}: rows were added across {across}, as the config asks.")
    return reader.keep(key, table)


def cv_of(table: InputTable, amount: str) -> Floats:
    """Where a row has several kinds of uncertainty, the CV is taken first and the variance last."""
    value = np.where(table[amount] > 0, table[amount], np.nan)
    cv = np.full(len(table), np.nan)
    _account_for_uncertainty(table)
    if "variance" in table:
        cv = np.sqrt(table["variance"]) / value
    if "se" in table:
        cv = np.where(np.isnan(table["se"]), cv, table["se"] / value)
    if "cv" in table:
        cv = np.where(np.isnan(table["cv"]), cv, table["cv"])
    return cv


def _account_for_uncertainty(table: InputTable) -> None:
    """Each of its columns goes into the CV, unless another always takes its place."""
    is_given = np.zeros(len(table), dtype=bool)
    for name in (name for name in reversed(UNCERTAINTY) if name in table):
        is_known = ~np.isnan(table[name])
        is_spare = is_known.any() and is_given[is_known].all()
        table.explain_columns(name, reason="as another gives the uncertainty" if is_spare else "")
        is_given |= is_known


def _with_missing_cv(
    table: InputTable, layout: Layout, missing_cv: float
) -> tuple[InputTable, int]:
    if not layout.column("cv"):
        raise InputError(f"{table.file}: this table has no uncertainty. Remove `missing_cv`.")
    amount = layout.adds[0]
    cv = cv_of(table, amount)
    is_missing = (table[amount] > 0) & ~(cv > 0)
    cv = np.where(is_missing, missing_cv, cv)
    return table.without(*UNCERTAINTY).with_columns(cv=cv), int(is_missing.sum())


def _added(table: InputTable) -> list[str]:
    return [name for name in table.columns if name.startswith(ADDED)]


def _label(table: InputTable, layout: Layout, name: str, key: str) -> str:
    """Our column of names that the config means, by our name for it or by its heading."""
    labels = [c.name for c in layout.columns if c.kind in WORDS and c.name in table]
    for label in labels:
        if spelling(name) in (spelling(label), spelling(table.headings[label])):
            return label
    raise InputError(
        f"{table.file}: `{key}` names '{name}', which is not one of this table's columns of "
        "names. " + suggest(name, labels)
    )


def _set_aside(table: InputTable, label: str) -> InputTable:
    """Keep a column's names as they were, so that totals among them can still be found."""
    columns, headings = {ADDED + label: table[label]}, {ADDED + label: table.headings[label]}
    return replace(table, columns=table.columns | columns, headings=table.headings | headings)


def _combined(
    table: InputTable, label: str, new_names: dict[str, list[str]], intake: Intake
) -> InputTable:
    spelled, present = intake.reader.spellings.of, [name for name in table.distinct(label) if name]
    rest = [new for new, old in new_names.items() if old == REST]
    if len(rest) > 1:
        raise InputError(f"{table.file}: `combine` gives the rest to {listed(rest)}. Choose one.")
    renamed: dict[str, str] = {}
    for new in (name for name in new_names if name not in rest):
        _check_listed(table, label, new_names[new], intake)
        for old in new_names[new]:
            if renamed.setdefault(spelled(label, old), new) != new:
                raise InputError(f"{table.file}: `combine` lists '{old}' twice. List it once.")
    if rest:
        kept = {spelled(label, new) for new in new_names}
        renamed = {name: rest[0] for name in present if name not in kept} | renamed
    names = {old: spelled(label, new) for old, new in renamed.items()}
    column = np.array([names.get(name, name) for name in table[label].tolist()], dtype=object)
    return _set_aside(table, label).with_columns(**{label: column})


def _check_listed(table: InputTable, label: str, names: list[str], intake: Intake) -> None:
    """A list may name a species that was never caught, but a misspelled one would be misfiled."""
    present = [name for name in table.distinct(label) if name]
    spelled = {intake.reader.spellings.of(label, name): name for name in names}
    absent = [typed for name, typed in spelled.items() if name not in present]
    if not absent:
        return
    unlisted = [name for name in present if name not in spelled]
    found = f"no row has {listed(f'{name!r}' for name in absent)}"
    alike = [other for name in absent for other in unlisted if nearly_same(name, other)]
    if alike or len(absent) == len(spelled):
        hint = suggest(alike[0] if alike else absent[0], unlisted)
        raise InputError(f"{table.file}: {found}, which `combine` names. {hint}")
    found += ", which was to be combined with others."
    intake.reader.warn("absent-name", table.about(*absent), found, "See `combine`.")


def _summed(table: InputTable, layout: Layout, intake: Intake) -> InputTable:
    """Values and variances are added over the rows that exist. An empty cell adds nothing."""
    amounts = [name for name in layout.adds if name in table]
    if not amounts:
        raise InputError(f"{table.file}: these values cannot be added. Choose rows with `where`.")
    keys = [name for name in layout.key if name in table]
    names = [c.name for c in layout.columns if c.name in keys and c.kind in WORDS]
    is_total = np.zeros(len(table), dtype=bool)
    for rows in table.positions(*names).values():
        series = table.where(rows)
        is_total[rows] = total_rows(series, _added(table), amounts[0], intake, may_alternate=True)
    table = table.leave_out(is_total, TOTALS)
    table.explain(np.all([np.isnan(table[name]) for name in amounts], axis=0), NO_VALUE)
    _tell_of_missing_parts(table, names, amounts[0], intake)

    first, group = table.numbered(*keys)
    columns = {}
    for name in (column.name for column in layout.columns if column.name in table):
        if name in amounts:
            is_known = np.bincount(group, ~np.isnan(table[name])) > 0
            sums = np.bincount(group, np.nan_to_num(table[name]))
            columns[name] = np.where(is_known, sums, np.nan)
        elif (column := layout.column(name)) and column.runs_on:  # prose, which is joined
            texts = (dict.fromkeys(table[name][group == each]) for each in range(len(first)))
            columns[name] = np.array([" ".join(filter(None, own)) for own in texts], dtype=object)
        elif name not in UNCERTAINTY:
            columns[name] = table[name][first]
            table.refuse(table[name] != columns[name][group], _why_not_added(name))
    if any(name in table for name in UNCERTAINTY):
        is_added = np.bincount(group)[group] > 1
        variance = np.bincount(group, _variances(table, amounts[0], is_added, intake))
        total = columns[amounts[0]]
        columns["cv"] = np.sqrt(variance) / np.where(total > 0, total, np.nan)
    return table.added(first, group, columns)


def _why_not_added(name: str) -> str:
    problem = f"its {name} differs from that of the row to which it would be added."
    if name != "sample_size":
        return f"{problem} Give those rows one {name}, or choose among them with `where`."
    return (
        f"{problem} Sample sizes are not added, since both rows may come from the same hauls. "
        "Write the whole year's sample size in each of its rows, or give every year the same "
        "sample size with `set: {sample_size: NUMBER}`."
    )


def _variances(table: InputTable, amount: str, is_added: Flags, intake: Intake) -> Floats:
    variances = np.nan_to_num(cv_of(table, amount) * table[amount]) ** 2
    lacking = is_added & (table[amount] > 0) & (variances == 0) & (table["year"] <= intake.year)
    if lacking.any():
        years = table.years_of(lacking)
        noun, verb = ("value", "has") if lacking.sum() == 1 else ("values", "have")
        found = (
            f"{lacking.sum():,} {noun} in {years} {verb} no variance, so the sums seem more "
            "precise than they are."
        )
        remedy = "Set `missing_cv` to supply a CV."
        intake.reader.warn("no-variance", table.about(years), found, remedy)
    return np.asarray(variances)


def _tell_of_missing_parts(
    table: InputTable, names: list[str], amount: str, intake: Intake
) -> None:
    """A species that a survey lacks was not caught, but a stratum was not surveyed."""
    labels = [label for label in _added(table) if label != ADDED + "species"]
    if not labels:
        return
    known = table.where(~np.isnan(table[amount]) & (table["year"] <= intake.year))
    years_by_part: dict[str, set[int]] = {}
    for series in known.groups(*names).values():
        by_year = {year: set(rows.keys(labels)) for (year,), rows in series.groups("year").items()}
        if all(len(parts) == 1 for parts in by_year.values()):
            continue  # one stratum, which was renamed
        for part in dict.fromkeys(series.keys(labels)):
            for year in (year for year, parts in by_year.items() if part not in parts):
                years_by_part.setdefault(" ".join(n for n in part if n != WHOLE), set()).add(year)
    if years_by_part:
        gaps = [f"{part} in {year_spans(years)}" for part, years in years_by_part.items()]
        found = f"the sums are missing {listed(gaps, 6, '; ')}, so they may be too low there."
        intake.reader.warn("incomplete-sum", table.about(*gaps), found)
