"""The waterfall of a bridge from an accepted run."""

import textwrap
from collections.abc import Iterator

from assess.core.errors import listed
from assess.core.words import capitalized
from assess.report.bridge import REFIT, REPRODUCED, Step, steps_of, stock_size
from assess.report.declared import figure
from assess.report.figures.marks import BLUE, RED, Axes, Figure, panels
from assess.report.numbers import Style
from assess.results.results import Results

ROW_HEIGHT, LONGEST_LABEL, GRAY = 0.24, 38, "0.45"  # inches, letters, and the color of the ends
ROOM = 0.3  # beside the bars, for their figures, as a share of their range


@figure("abc_steps", kind="bridge")
def waterfall(results: Results) -> Iterator[Figure]:
    style, year, size = Style.of(results), results.year + 1, stock_size(results)
    steps = [step for step in steps_of(results) if step.abc is not None]
    if results.facts["is_reproduced"]:
        steps = [step for step in steps if step.scenario != REFIT]
    steps.append(steps[-1]._replace(subject="this assessment", shift=None))
    labels = [
        textwrap.shorten(capitalized(s.subject), LONGEST_LABEL, placeholder="...") for s in steps
    ]

    def shown(step: Step) -> str:
        if step.shift is None:
            return str(style.weight(step.abc))
        is_nothing = abs(step.shift) < REPRODUCED * (step.abc or 0)
        return (
            "0"
            if is_nothing
            else f"{'+' if step.shift > 0 else '−'}{style.weight(abs(step.shift))}"
        )

    def draw(ax: Axes, quantity: str) -> None:
        values = [results.estimates.find(quantity, scenario=s.scenario, year=year) for s in steps]
        if quantity == "abc":
            _bars(ax, steps)
            texts = list(map(shown, steps))
            ends = [max(s.abc or 0, (s.abc or 0) - (s.shift or 0)) for s in steps]
        else:
            ends = [float("nan") if value is None else value for value in values]
            ax.plot(ends, range(0, -len(steps), -1), "o", color=GRAY)
            texts = [str(style.number(quantity, value) or "") for value in values]
        for row, (end, text) in enumerate(zip(ends, texts, strict=True)):
            ax.annotate(text, (end, -row), (7, 0), textcoords="offset points", va="center", size=8)
        known = [value for value in values if value is not None]
        spread = (max(known) - min(known)) or 0.1 * max(known) or 1
        ax.set_xlim(min(known) - ROOM / 3 * spread, max(known) + ROOM * spread)
        ax.set_yticks(range(0, -len(steps), -1), labels)
        ax.set_ylim(0.4 - len(steps), 0.6)

    items = {str(style.label(quantity)): quantity for quantity in filter(None, ("abc", size))}
    moves = listed(
        (f"{label}, {shown(s)}" for label, s in zip(labels, steps, strict=True)), 20, "; "
    )
    yield from panels(
        f"How the {year} ABC changed, step by step. The axes do not start at zero.",
        items,
        draw,
        "",
        "",
        zero=False,
        columns=1,
        share_x=False,
        height=max(ROW_HEIGHT * len(steps), 1.0),
        alt=f"A waterfall chart of the {year} ABC, in {style.unit()}: {moves}.",
    )


def _bars(ax: Axes, steps: list[Step]) -> None:
    """Each runs from the ABC before its step to the ABC after it. The two ends are marks."""
    for row, step in enumerate(steps):
        abc = step.abc or 0
        if step.shift is None:
            ax.plot([abc], [-row], "D", color=GRAY, markersize=6)
        else:
            color = BLUE if step.shift > 0 else RED
            ax.barh(-row, step.shift, 0.7, abc - step.shift, color=color)
        if row + 1 < len(steps):
            ax.plot([abc, abc], [0.35 - row, -row - 1.35], color=GRAY, linewidth=0.6)
