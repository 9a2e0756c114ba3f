"""The chart of a model's data by year."""

from collections.abc import Iterator

from assess.core.errors import listed
from assess.report import pointers
from assess.report.data_sets import data_sets
from assess.report.declared import figure
from assess.report.figures.marks import COLORS, Axes, Figure, single
from assess.results.results import Results
from assess.results.traits import Has

ROW_HEIGHT, LONGEST_LABEL = 0.19, 40  # inches, and letters


@figure("data_by_year", Has.AGES, pointers.DATA_YEARS)
def data_figures(results: Results) -> Iterator[Figure]:
    sets = data_sets(results)
    kinds = list(dict.fromkeys(each.kind for each in sets))
    sets.sort(key=lambda each: kinds.index(each.kind))

    labels = [
        each.source if each.source.endswith(" index") else f"{each.source}: {each.kind.lower()}"
        for each in sets
    ]

    def draw(ax: Axes) -> None:
        for row, each in enumerate(sets):
            color = COLORS[kinds.index(each.kind) % len(COLORS)]
            ax.plot(each.years, [-row] * len(each.years), "s", color=color, markersize=3)
        ax.set_yticks([-row for row in range(len(sets))], list(map(_shortened, labels)))
        ax.set_ylim(0.4 - len(sets), 0.6)

    if len(sets) > 1 and results.fit.ages.first_age is not None:
        spans = (
            f"{label}, {min(each.years)} to {max(each.years)}"
            for label, each in zip(labels, sets, strict=True)
        )
        alt = f"A chart with a row of years for each of these: {listed(spans, 12, '; ')}."
        height = max(ROW_HEIGHT * len(sets), 0.8)
        yield from single(
            "Years covered by each data set.", draw, "", zero=False, height=height, alt=alt
        )


def _shortened(label: str) -> str:
    """In the middle, since both its source and its kind matter."""
    half = LONGEST_LABEL // 2
    return label if len(label) <= LONGEST_LABEL else f"{label[: half - 3]}...{label[-half:]}"
