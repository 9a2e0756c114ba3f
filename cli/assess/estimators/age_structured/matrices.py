"""The aging error and age-to-length matrices, read from tables or built from parameters."""

from typing import NamedTuple

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError, listed
from assess.core.table_file import TableFile
from assess.estimators.age_structured import growth
from assess.estimators.age_structured.composition_checks import HOLE
from assess.estimators.age_structured.periods import as_periods, years_by_period
from assess.estimators.age_structured.settings.fleets import Composition, Matrices
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.inputs.at_age import SUM_TOLERANCE, looks_transposed, positions_in
from assess.inputs.sexes import SEXES, for_sexes, with_sexes
from assess.inputs.table import AGE, Column, InputTable, Layout
from assess.stock.data import StockData

LENGTH = Column(
    "length", "length", ("len", "length_bin", "bin", "length_cm", "length_mm", "length_in")
)
_PROPORTION = Column("proportion", "number", ("probability", "prob", "p", "value"))
_AGEING_ERROR = Layout(
    (Column("true_age", "age"), Column("observed_age", "age", ("read_age",)), _PROPORTION),
    key=("true_age", "observed_age"),
    across=("true_age", "observed_age"),
    cell="proportion",
)
_AGE_TO_LENGTH = Layout(
    (AGE, LENGTH, _PROPORTION), key=("age", "length"), across=("age", "length"), cell="proportion"
)


class Matrix(NamedTuple):
    from_ages: Floats  # [sex, age, bin]; one sex may stand for both
    bins: Floats
    table: InputTable | None = None  # of ages and lengths, if it was read from one


def matrices_of(
    source: str, years: Ints, length_bins: Floats, settings: AgeStructured, stock: StockData
) -> list[tuple[Ints, Matrix]]:
    """A composition's years by period, each with its matrix. A built one takes `length_bins`."""
    kind = settings.compositions()[source][1]
    if (stated := _stated(source, settings)) is None:
        if kind == "age":
            return [(years, _built_ageing_error(settings))]
        return [(years, _built_age_to_length(settings, length_bins, stock))]
    name, tables, key = stated
    read = _read_ageing_error if kind == "age" else _read_age_to_length
    periods = as_periods(tables, years, key, stock)
    found: list[tuple[Ints, Matrix]] = []
    for start, own_years in years_by_period(periods, years).items():
        own_name = f"{name}_{start}" if isinstance(tables, dict) else name
        matrix = read(own_name, periods[start], settings, stock)
        if found and not np.array_equal(matrix.bins, found[0][1].bins):
            raise stock.error(f"{key}.{start}", "give every period's table the same length bins.")
        if len(own_years):
            found.append((own_years, matrix))
    return found


def _stated(source: str, settings: AgeStructured) -> tuple[str, Matrices, str] | None:
    """A composition's tables of matrices, with their name in the saved run and their key."""
    _, kind, composition = settings.compositions()[source]
    if composition.matrix:
        return f"{source}_matrix", composition.matrix, f"{settings.composition_key(source)}.matrix"
    if kind == "age" and settings.ageing_error and settings.ageing_error.matrix:
        return "ageing_error", settings.ageing_error.matrix, "estimator.ageing_error"
    if kind == "length" and settings.age_to_length:
        return "age_to_length", settings.age_to_length, "estimator.age_to_length"
    return None


def table_of_lengths(source: str, settings: AgeStructured, stock: StockData) -> InputTable:
    """The table of a length composition's first matrix. All periods have the same bins."""
    stated = _stated(source, settings)
    assert stated is not None
    name, tables, _ = stated
    if isinstance(tables, dict):
        name, tables = f"{name}_{min(tables)}", tables[min(tables)]
    return stock.read(name, tables, for_sexes(_AGE_TO_LENGTH, settings.sexes))


def takes_growth(composition: Composition, settings: AgeStructured) -> bool:
    """Whether a length composition's matrix is built from `growth`."""
    return not (composition.matrix or settings.age_to_length)


def _built_ageing_error(settings: AgeStructured) -> Matrix:
    ages, sd = settings.model_ages, settings.ageing_error and settings.ageing_error.sd
    matrix = growth.ageing_error(sd, ages) if sd else np.eye(len(ages))
    return _up_to_oldest_observed(matrix[None], ages, settings)


def _read_ageing_error(
    name: str, source: TableFile, settings: AgeStructured, stock: StockData
) -> Matrix:
    table = with_sexes(stock.read(name, source, for_sexes(_AGEING_ERROR, settings.sexes)))
    ages = settings.model_ages
    oldest = max(settings.oldest_observed_age or ages[-1], min(table["observed_age"].max(), 1000))
    readings = np.arange(ages[0], oldest + 1)
    matrix = _by_sex(table, ("true_age", ages), ("observed_age", readings), settings, stock)
    if settings.as_published.ageing_error_transposed:
        matrix = _transposed(table, ages, stock)
    return _up_to_oldest_observed(matrix, readings, settings)


def _transposed(table: InputTable, ages: Ints, stock: StockData) -> Floats:
    """The table's own figures, with no rescaling."""
    if "sex" in table or table["observed_age"].max() != ages[-1]:
        problem = f"this needs one square matrix, and {table.file} is not one. Remove it."
        raise stock.error("estimator.as_published.ageing_error_transposed", problem)
    matrix = np.zeros((1, len(ages), len(ages)))
    matrix[0, table["observed_age"] - ages[0], table["true_age"] - ages[0]] = table["proportion"]
    return matrix


def _up_to_oldest_observed(matrix: Floats, readings: Ints, settings: AgeStructured) -> Matrix:
    """Readings past the oldest observed age are added to it."""
    bins = settings.observed_ages
    folding = np.minimum(readings, bins[-1])[:, None] == bins
    return Matrix(matrix @ folding, bins.astype(float))


def _built_age_to_length(settings: AgeStructured, bins: Floats, stock: StockData) -> Matrix:
    assert settings.growth is not None
    lengths = growth.length_at_age(settings.growth, settings.model_ages)
    if lengths[-1] < bins[0] or lengths[0] > bins[-1]:
        raise stock.error(
            "estimator.growth.l_infinity",
            f"lengths at age are {lengths[0]:.3g} to {lengths[-1]:.3g}, but the length bins "
            f"are {bins[0]:g} to {bins[-1]:g}. Use one unit for both.",
        )
    by_sex = settings.growth.by_sex(settings.sexes)
    return Matrix(
        np.array([growth.age_to_length(g, settings.model_ages, bins) for g in by_sex]), bins
    )


def _read_age_to_length(
    name: str, source: TableFile, settings: AgeStructured, stock: StockData
) -> Matrix:
    table = with_sexes(stock.read(name, source, for_sexes(_AGE_TO_LENGTH, settings.sexes)))
    bins = np.unique(table["length"])
    matrix = _by_sex(table, ("age", settings.model_ages), ("length", bins), settings, stock)
    return Matrix(matrix, bins, table)


def _by_sex(
    table: InputTable,
    rows: tuple[str, Ints],
    columns: tuple[str, Ints | Floats],
    settings: AgeStructured,
    stock: StockData,
) -> Floats:
    if "sex" not in table:
        return _matrix(table, rows, columns, settings, stock)[None]
    parts = table.groups("sex")
    for sex in SEXES:
        if (sex,) not in parts:
            raise InputError(f"{table.file}: there are no rows of {sex}s. Add them.")
    return np.array([_matrix(parts[sex,], rows, columns, settings, stock) for sex in SEXES])


def _matrix(
    table: InputTable,
    rows: tuple[str, Ints],
    columns: tuple[str, Ints | Floats],
    settings: AgeStructured,
    stock: StockData,
) -> Floats:
    """A matrix whose rows sum to one. A long table may leave out its zeros."""
    sums = [
        np.array([part["proportion"].sum() for part in table.groups(name).values()])
        for name in (rows[0], columns[0])
    ]
    if looks_transposed(*sums):
        raise InputError(
            f"{table.file}: the proportions sum to one for each {columns[0]}, not for each "
            f"{rows[0]}, so the matrix looks transposed. Swap those two headings."
        )
    matrix = np.zeros((len(rows[1]), len(columns[1])))
    places = (positions_in(table, name, values.tolist()) for name, values in (rows, columns))
    matrix[tuple(places)] = table["proportion"]
    totals = matrix.sum(axis=1)
    off = (totals == 0) | ((np.abs(totals - 1) > SUM_TOLERANCE) & (not settings.normalise_matrices))
    if off.any():
        ages = listed(f"{rows[1][i]} ({totals[i]:.3g})" for i in np.flatnonzero(off))
        raise InputError(
            f"{table.file}: the proportions do not sum to one for {rows[0]} {ages}. "
            "Correct them, or set `normalise_matrices: true` to rescale them."
        )
    if (np.abs(totals - 1) > SUM_TOLERANCE).any():
        _warn_of_odd_column(matrix, table, columns, stock)
    return np.asarray(matrix / totals[:, None])


def _warn_of_odd_column(
    matrix: Floats, table: InputTable, columns: tuple[str, Ints | Floats], stock: StockData
) -> None:
    """Rescaling the rows would hide one column that is on another scale."""
    is_odd = matrix.max(axis=0) > 1 + SUM_TOLERANCE
    if is_odd.sum() != 1 or not (matrix[:, ~is_odd] % 1).any():
        sums = matrix.sum(axis=0)
        is_odd = sums < np.minimum(np.append(0, sums[:-1]), np.append(sums[1:], 0)) / HOLE
    if is_odd.any():
        name = f"{columns[0].replace('_', ' ')} {listed(f'{x:g}' for x in columns[1][is_odd])}"
        found = f"the proportions of {name} are far from those of the neighboring bins."
        stock.warn("odd-at-age", table.about(name), found, "Check their scale.")
