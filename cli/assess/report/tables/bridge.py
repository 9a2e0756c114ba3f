"""The table of a bridge from an accepted run."""

from itertools import pairwise

from assess.core.rounding import round_half_up
from assess.report.bridge import ORDER_MATTERS, Step, steps_of, stock_size
from assess.report.declared import Section, as_is, table
from assess.report.elements import Cell, Label, Number, Strong, Table
from assess.report.numbers import Style, percent
from assess.results.results import Results


@table("abc_steps", kind="bridge", section=Section.SUMMARY, for_readers=as_is)
def bridge_table(results: Results) -> Table:
    style, year, steps = Style.of(results), results.year + 1, steps_of(results)
    first, last, size = steps[0], steps[-1], stock_size(results)
    largest = style.weight(max(step.abc or 0 for step in steps))
    assert largest is not None
    decimals = largest.decimals

    def moves(before: Step, after: Step) -> list[Cell]:
        """Between the figures as they are printed, so that the column adds up."""
        old, new = (round_half_up(step.abc or 0, decimals) for step in (before, after))
        share = (after.abc or 0) - (before.abc or 0)
        of_start = percent(share / first.abc, signed=True) if first.abc else None
        return [Number(new - old, decimals, signed=True), of_start]

    fitted = [step for step in steps if step.abc is not None]
    shifts = {after.scenario: moves(before, after) for before, after in pairwise(fitted)}
    rows: list[list[Cell]] = []
    for step in steps:
        abc = "failed" if step.abc is None else Number(step.abc, decimals)
        row: list[Cell] = [step.label, abc, *shifts.get(step.scenario, ["", ""])]
        if size:
            amount = results.estimates.find(size, scenario=step.scenario, year=year)
            row.append(style.number(size, amount))
        rows.append(row)
    rows.append([Strong("Whole change"), "", *map(Strong, moves(first, last)), *[""] * bool(size)])
    header: list[Label] = ["Step", style.label("abc"), f"Change ({style.unit()})", "Change"]
    header += [style.label(size)] if size else []
    notes = [f"{ORDER_MATTERS} Percentages are relative to the first ABC."]
    for step, refit in zip(steps, results.details["refits"], strict=True):
        if why := refit["failure"]:
            notes.append(f"The step for {step.subject} failed, so the next step includes it. {why}")
    return Table(f"How the {year} ABC changed, step by step.", header, rows, notes=notes)
