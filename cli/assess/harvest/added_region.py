"""The catch of a region that is added to an assessed stock, with its gaps filled."""

from statistics import fmean, harmonic_mean

from assess.core.errors import suggest, year_spans
from assess.inputs.catch import by_year
from assess.inputs.context import Context
from assess.inputs.table import InputTable

ByMode = dict[str, dict[int, float]]


def regional_catch(
    table: InputTable,
    years: list[int],
    fill_from: tuple[int, int] | None,
    combined_modes: dict[str, tuple[str, str]],
    context: Context,
) -> ByMode:
    """Catch by fishing mode in each of the stock's `years`."""
    modes = {mode: by_year(rows) for (mode,), rows in table.groups("gear").items()}
    for combined, parts in combined_modes.items():
        for name in (combined, *parts):
            if name not in modes:
                problem = f"'{name}' is no mode of {table.file}. {suggest(name, modes)}"
                raise context.error("added_region.combined_modes", problem)
        _split(modes.pop(combined), modes[parts[0]], modes[parts[1]], context)
    known = {year for catch in modes.values() for year in catch}
    if outside := known - set(years):
        context.warn(f"{table.file}: left out {year_spans(outside)}, when the stock has no catch.")
    if missing := set(years) - known:
        named = [y for y in sorted(known) if fill_from and fill_from[0] <= y <= fill_from[1]]
        if not named:
            raise context.error(
                "added_region.fill_from",
                f"there is no catch for {year_spans(missing)}. Name years that have some.",
            )
        context.warn(f"{table.file}: {year_spans(missing)} take the mean of {year_spans(named)}.")
        for catch in modes.values():
            catch |= dict.fromkeys(missing, fmean(catch.get(year, 0) for year in named))
    return {mode: {year: catch.get(year, 0) for year in years} for mode, catch in modes.items()}


def _split(
    combined: dict[int, float], first: dict[int, float], second: dict[int, float], context: Context
) -> None:
    """Divide a combined mode by the harmonic mean of the first mode's share in other years."""
    both = [y for y in first.keys() & second.keys() - combined.keys() if first[y] + second[y]]
    if not both:
        raise context.error(
            "added_region.combined_modes", "no year has both modes, to give a share."
        )
    share = harmonic_mean([first[year] / (first[year] + second[year]) for year in both])
    for year, amount in combined.items():
        first[year] = first.get(year, 0) + share * amount
        second[year] = second.get(year, 0) + (1 - share) * amount
