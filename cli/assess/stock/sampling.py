"""What was sampled: counts and lengths that the report shows, and no model fits."""

from assess.inputs.table import YEAR, Column, Layout, optional_column
from assess.stock.intake import Intake
from assess.stock.settings import StockSettings
from assess.stock.shaping import read_table

_COUNTS = (
    optional_column("hauls", "number", "tows", "n_hauls"),
    optional_column("lengths", "number", "fish_measured", "n_lengths"),
    optional_column("otoliths", "number", "otoliths_collected", "n_otoliths"),
    optional_column("aged", "number", "otoliths_read", "ages", "n_ages"),
)
_SAMPLING = Layout((YEAR, *_COUNTS), key=("year",), adds=tuple(each.name for each in _COUNTS))
_FREQUENCIES = Layout(
    (
        YEAR,
        Column("length", "length", ("length_bin", "bin")),
        Column("count", "number", ("frequency", "number", "proportion", "n")),
    ),
    key=("year", "length"),
    across=("length",),
    cell="count",
    adds=("count",),
)


def read_sampling(intake: Intake, settings: StockSettings) -> None:
    """The tables are kept with the run."""
    for prefix, sources, layout in (
        ("sampling", settings.sampling, _SAMPLING),
        ("length_frequencies", settings.length_frequencies, _FREQUENCIES),
    ):
        for name, source in sources.items():
            key = f"{prefix}_{name}"
            table = intake.until_year(read_table(intake, key, source, layout))
            if not any(each.name in table for each in layout.measures):
                wanted = ", ".join(each.name for each in _COUNTS)
                raise intake.error(f"{prefix}.{name}", f"its table needs one of: {wanted}.")
            intake.reader.keep(key, table)
