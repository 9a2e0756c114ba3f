"""The chart of a model's data by year."""

from collections.abc import Iterator

from assess.report import pointers
from assess.report.declared import figure
from assess.report.figures.marks import COLOURS, Axes, Figure, single
from assess.report.tables.data import data_sets
from assess.results.results import Results
from assess.results.traits import Has

ROW_HEIGHT, LONGEST_LABEL = 0.19, 40  # inches, and letters


@figure("data_by_year", Has.AGES, pointers.DATA_YEARS)
def data_figures(results: Results) -> Iterator[Figure]:
    sets = data_sets(results)
    kinds = list(dict.fromkeys(each.kind for each in sets))
    sets.sort(key=lambda each: kinds.index(each.kind))

    def draw(ax: Axes) -> None:
        for row, each in enumerate(sets):
            color = COLOURS[kinds.index(each.kind) % len(COLOURS)]
            ax.plot(each.years, [-row] * len(each.years), "s", color=color, markersize=3)
        labels = [f"{each.source}: {each.kind.lower()}" for each in sets]
        shown = [
            each if len(each) <= LONGEST_LABEL else f"{each[:17]}...{each[-20:]}" for each in labels
        ]
        ax.set_yticks([-row for row in range(len(sets))], shown)
        ax.set_ylim(0.4 - len(sets), 0.6)

    if len(sets) > 1 and results.fit.ages.first_age is not None:
        height = max(ROW_HEIGHT * len(sets), 0.8)
        yield from single("The years of each kind of data.", draw, "", zero=False, height=height)
