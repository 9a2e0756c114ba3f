"""Reading weights, maturity and the two matrices, or building them from parameters."""

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError, listed
from assess.core.settings import TableFile
from assess.estimators.age_structured import growth
from assess.estimators.age_structured.data import MaturitySamples
from assess.estimators.age_structured.settings import AgeStructured
from assess.inputs.at_age import biomass_per_number, check_grams, positions_in, to_array
from assess.inputs.table import AGE, YEAR, Column, InputTable, Layout
from assess.stock.data import StockData

SUM_TOLERANCE = 0.02  # for matrices that were rounded when they were saved

LENGTH = Column("length", "length", ("len", "length_bin", "bin", "length_cm"))
_PROPORTION = Column("proportion", "number", ("probability", "prob", "p", "value"))
_WEIGHTS = Layout(
    (AGE, YEAR.optional(), Column("weight", "weight", ("weight_g", "weight_kg", "wt"))),
    key=("year", "age"),
    across=("age",),
    cell="weight",
    unit="g",
)
_MATURITY = Layout((AGE, Column("maturity", "number", ("proportion_mature",))), key=("age",))
_SAMPLES = Layout(
    (
        AGE,
        Column("sampled", "number", ("n", "total")),
        Column("mature", "number"),
        Column("weight", "number", required=False),
        Column("collection", "text", ("source", "study"), required=False),
    ),
    key=("collection", "age"),
)
_AGEING_ERROR = Layout(
    (Column("true_age", "age"), Column("observed_age", "age", ("read_age",)), _PROPORTION),
    key=("true_age", "observed_age"),
    across=("true_age", "observed_age"),
    cell="proportion",
)
_AGE_TO_LENGTH = Layout(
    (AGE, LENGTH, _PROPORTION), key=("age", "length"), across=("age", "length"), cell="proportion"
)


def read_weights(
    settings: AgeStructured, years: Ints, ages: Ints, stock: StockData
) -> tuple[Floats, Floats]:
    """[year, age], in the population and in the catch."""
    if settings.growth and ages[0] <= settings.growth.t0:
        raise stock.error("estimator.growth.t0", f"this must be below the first age, {ages[0]}.")
    if settings.weight_at_age:
        population = _weight_table("weight_at_age", settings.weight_at_age, years, ages, stock)
    else:
        assert settings.growth is not None
        population = np.tile(growth.grams_at_age(settings.growth, ages), (len(years), 1))
        if not 1 < population.max() < 500_000:
            raise stock.error(
                "estimator.growth.length_weight",
                f"the heaviest fish would weigh {population.max():,.4g} g. Give `a` for kilograms.",
            )
    fishery = population
    if source := settings.fishery.weight_at_age:
        fishery = _weight_table("fishery_weight_at_age", source, years, ages, stock)
        if not 1 / 30 < (ratio := fishery.sum() / population.sum()) < 30:
            raise stock.error(
                "estimator.fishery.weight_at_age",
                f"these weights are {ratio:,.3g} times the population's. Check the two `units`.",
            )
    return biomass_per_number(population, stock.units), biomass_per_number(fishery, stock.units)


def _weight_table(key: str, source: TableFile, years: Ints, ages: Ints, stock: StockData) -> Floats:
    table = stock.read(key, source, _WEIGHTS)
    if "year" in table:
        table = table.where(np.isin(table["year"], years))
    grams = to_array(table, "weight", year=years.tolist(), age=ages.tolist())
    if not grams.any(axis=1).all():
        raise InputError(f"{table.file}: a year's weights are all zero. Fill them in.")
    check_grams(grams, table, source, stock.units)
    return grams


def read_maturity(
    settings: AgeStructured, ages: Ints, stock: StockData
) -> Floats | MaturitySamples:
    maturity = settings.maturity
    if maturity.samples:
        table = stock.read("maturity_samples", maturity.samples, _SAMPLES)
        table.refuse(table["mature"] > table["sampled"], "more fish are mature than were sampled.")
        weights = table["weight"] if "weight" in table else np.ones(len(table))
        return MaturitySamples(table["age"], table["sampled"], table["mature"], weights)
    if maturity.table:
        table = stock.read("maturity", maturity.table, _MATURITY)
        table.refuse(table["maturity"] > 1, "maturity is above 1. Write a proportion, or add %.")
        if not table["maturity"].any():
            raise InputError(f"{table.file}: no age is mature. Check the column.")
        return to_array(table, "maturity", age=ages.tolist())
    assert maturity.a50 is not None and maturity.slope is not None
    return np.exp(-np.logaddexp(0, -maturity.slope * (ages - maturity.a50)))


def read_ageing_error(settings: AgeStructured, ages: Ints, oldest: int, stock: StockData) -> Floats:
    """[true age, observed age], with readings past `oldest` added to it."""
    source, observed = settings.ageing_error, ages
    if source is None:
        matrix = np.eye(len(ages))
    elif source.sd:
        matrix = growth.ageing_error(source.sd, ages)
    else:
        assert source.matrix is not None
        table = stock.read("ageing_error", source.matrix, _AGEING_ERROR)
        observed = np.arange(ages[0], max(oldest, min(table["observed_age"].max(), 1000)) + 1)
        matrix = _matrix(table, ("true_age", ages), ("observed_age", observed), settings)
    folding = np.minimum(observed, oldest)[:, None] == np.arange(ages[0], oldest + 1)
    return np.asarray(matrix @ folding)


def read_age_to_length(
    settings: AgeStructured, ages: Ints, bins: Floats, stock: StockData
) -> tuple[Floats, Floats]:
    """[age, bin] and its bins. `bins` are the compositions', which a built matrix takes."""
    if settings.age_to_length is None:
        assert settings.growth is not None
        lengths = growth.length_at_age(settings.growth, ages)
        if lengths[-1] < bins[0] or lengths[0] > bins[-1]:
            raise stock.error(
                "estimator.growth.l_infinity",
                f"lengths at age are {lengths[0]:.3g} to {lengths[-1]:.3g}, but the length bins "
                f"are {bins[0]:g} to {bins[-1]:g}. Use one unit for both.",
            )
        return growth.age_to_length(settings.growth, ages, bins), bins
    table = stock.read("age_to_length", settings.age_to_length, _AGE_TO_LENGTH)
    bins = np.unique(table["length"])
    return _matrix(table, ("age", ages), ("length", bins), settings), bins


def _matrix(
    table: InputTable,
    rows: tuple[str, Ints],
    columns: tuple[str, Ints | Floats],
    settings: AgeStructured,
) -> Floats:
    """A matrix whose rows sum to one. A long table may leave out its zeros."""
    sums = [
        np.array([part["proportion"].sum() for part in table.groups(name).values()])
        for name in (rows[0], columns[0])
    ]
    by_row, by_column = (float(np.abs(each - 1).max()) for each in sums)
    if by_column <= SUM_TOLERANCE < by_row or by_column < 1e-6 < 2e-3 < by_row:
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
    return np.asarray(matrix / totals[:, None])
