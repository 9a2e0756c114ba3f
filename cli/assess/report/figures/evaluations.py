"""The figures of each model evaluation."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from assess.core.rows import Row
from assess.core.words import capitalized, uncapitalized
from assess.report.changes import NOISE
from assess.report.declared import figure
from assess.report.figures import marks
from assess.report.figures.carried_back import shade_before
from assess.report.figures.indices import index_label, observations
from assess.report.figures.marks import BLUE, RED, Axes, Figure, named, panels, single
from assess.report.figures.population import recruitment_bars
from assess.report.numbers import Style
from assess.report.rows import by_part, by_source, by_value, points_of, when
from assess.report.tables.evaluations import JUDGED_RECRUITS, converged, profiled, simulated
from assess.report.tables.series import surveyed_since
from assess.report.words import component_label, index_title, plain_words
from assess.results.quantities import TIME_SERIES
from assess.results.results import Results

BIOMASSES = ("biomass", "spawning_biomass")


def _models(results: Results) -> list[str]:
    return [row["scenario"] for row in converged(results)]


def _each_model(results: Results, quantity: str, ax: Axes, area: str = "") -> None:
    for position, model in enumerate(_models(results)):
        if series := points_of(results.estimates.series(quantity, scenario=model, area=area)):
            marks.line(ax, series, model, **marks.line_style(position))


@figure("compare_{}", kind="compare")
def _compare(results: Results) -> Iterator[Figure]:
    style, estimates = Style.of(results), results.estimates

    def fits(ax: Axes, rows: list[Row]) -> None:
        by_model = by_value(rows, "scenario")
        drawn: set[tuple[float, float]] = set()
        for model, own in by_model.items():
            dashes = marks.line_style(_models(results).index(model))
            seen = {(when(row), row["observed"]): row for row in own if row["observed"] is not None}
            if not drawn:
                observations(ax, own)
            elif new := [row for point, row in seen.items() if point not in drawn]:
                hollow = {"color": dashes["color"], "markerfacecolor": "white", "markersize": 5.5}
                observations(ax, new, f"New or revised in {model}", zorder=1.9, **hollow)
            drawn.update(seen)
            predicted = [np.nan if row["predicted"] is None else row["predicted"] for row in own]
            ax.plot(list(map(when, own)), predicted, **dashes, **named(model))

    for quantity in filter(estimates.select, BIOMASSES):
        caption = f"{style.name(quantity)} in each model."
        draw = partial(_each_model, results, quantity)
        yield from single(caption, draw, style.axis(quantity), of=quantity)
    for source, rows in by_source(results, "index_fits").items():
        caption = f"Each model's fit to {index_title(results, source)}."
        label = index_label(results, source)
        yield from panels(caption, by_part(results, rows), fits, label, of=f"{source}_fit")


@figure("compare_shares", kind="compare", given=True)
@figure("compare_shares", kind="compare", unless="tbl-comparison", given=False)
def _compare_shares(results: Results, do_vary: bool) -> Iterator[Figure]:
    """Shares that are the same in every year say no more than the table does."""
    series = partial(results.estimates.series, "area_share")
    areas = results.estimates.names("area_share", "area", species="", source="")
    every = (points_of(series(scenario=m, area=area)) for area in areas for m in _models(results))
    if do_vary == any(np.ptp(list(each.values())) > NOISE for each in every if each):
        caption = "Each area's share of biomass in each model."
        shares = partial(_each_model, results, "area_share")
        yield from panels(caption, {area: area for area in areas}, shares, "Share (proportion)")


@figure("retrospective_{}", kind="retro")
def _retro(results: Results) -> Iterator[Figure]:
    style, peels = Style.of(results), converged(results)

    def draw(quantity: str, ax: Axes, item: tuple[str, bool]) -> None:
        from matplotlib import colormaps

        species, is_relative = item
        if results.estimates.select(f"smoothed_{quantity}"):  # which is what rho judges
            quantity = f"smoothed_{quantity}"
        full = results.estimates.series(quantity, species=species, scenario="base")
        full = {year: row for year, row in full.items() if year <= results.year}
        if is_relative:
            ax.axhline(0, color="black", linewidth=0.8)
            marks.in_percents(ax.yaxis, decimals=None)
        else:
            marks.band(ax, full, "All data", "black")
            ax.axhline(0, linewidth=0)  # so that the axis starts at zero
        for peel, shade in zip(peels, np.linspace(0.05, 0.9, len(peels)), strict=True):
            peeled = results.estimates.series(quantity, species=species, scenario=peel["scenario"])
            series = {
                year: value / full[year].estimate - 1 if is_relative else value
                for year, value in points_of(peeled).items()
                if year in full and full[year].estimate
            }
            color, label = colormaps["viridis"](shade), f"To {peel['year']}"
            marks.line(ax, series, label, "o-", markevery=[-1], color=color, linewidth=1)
        if not is_relative:
            shade_before(ax, surveyed_since(results, species), full)

    for quantity in TIME_SERIES:
        rhos = results.estimates.select("mohns_rho", source=quantity)
        items = {}
        for rho in rhos:
            owner = f"{rho.species}: " if rho.species else ""
            items[f"{owner}{style.axis(quantity)}"] = rho.species, False
            items[f"{owner}Relative difference; Mohn's rho {rho.estimate:.3f}"] = rho.species, True
        caption = (
            f"Retrospective estimates of {uncapitalized(style.name(quantity))} as each year of "
            "data is removed, and their relative differences from the fit to all data."
        )
        caption += f" {JUDGED_RECRUITS}" if quantity == "recruitment" else ""
        panel, label = partial(draw, quantity), "Estimate and relative difference"
        columns = 1 if len(rhos) == 1 else 2
        yield from panels(
            caption, items, panel, label, of=quantity, zero=False, columns=columns, height=2.0
        )


@figure("profile_{}", kind="profile", given=False)
@figure("prior_{}", kind="profile", given=True)
def _profile(results: Results, is_prior: bool) -> Iterator[Figure]:
    style, find, points = Style.of(results), results.estimates.find, converged(results)
    if not (points and (parameter := profiled(results, is_prior))):
        return
    # Without the base's own point, the least of the others would pass for the optimum.
    own = results.facts.get("base_value")
    if own is not None and not np.isclose(own, [point["value"] for point in points]).any():
        points = sorted([*points, {"scenario": "base", "value": own}], key=lambda p: p["value"])
    x = [point["prior_cv" if is_prior else "value"] for point in points]

    def along(quantity: str, **key: Any) -> list[float]:
        found = (find(quantity, scenario=point["scenario"], **key) for point in points)
        return [np.nan if value is None else value for value in found]

    def components(ax: Axes) -> None:
        changes = {}
        for source in results.estimates.names("nll", "source"):
            nll = np.array(along("nll", source=source))
            if np.ptp(nll) > 0.05 or source == "total":
                changes[component_label(source)] = nll - nll.min()
        ax.plot(x, changes.pop("Total"), color="black", linewidth=2.4, **named("Total"))
        for position, (source, values) in enumerate(changes.items()):
            ax.plot(x, values, **marks.line_style(position + 2 * (position >= 6)), **named(source))
        ax.axhline(1.92, color="0.6", linestyle=":", linewidth=0.9)

    def curve(values: list[float], ax: Axes) -> None:
        ax.plot(x, values, "o-", color=BLUE)
        if is_prior:
            ax.set_xscale("log")
            ax.xaxis.set_major_formatter("{x:g}")

    name = plain_words(parameter)
    axis = "CV of the prior" if is_prior else capitalized(name)
    if is_prior:
        caption = f"The estimate of {name} as its prior widens."
        values = [point["value"] for point in points]
        yield from single(caption, partial(curve, values), name, axis, of=parameter)
    else:
        caption = f"Likelihood profile over {name}. The dotted line bounds the 95% interval."
        label = "Change in negative log-likelihood"
        yield from single(caption, components, label, axis, of=parameter)
    if results.estimates.select("abc"):
        point = "CV of the prior on" if is_prior else "value of"
        caption = f"The {results.year + 1} ABC at each {point} {name}."
        draw = partial(curve, along("abc", year=results.year + 1))
        yield from single(caption, draw, style.label("abc"), axis, of=f"{parameter}_abc")


@figure("jitter", kind="jitter")
def _jitter(results: Results) -> Iterator[Figure]:
    changes = {row["start"]: round(row["change"], 4) for row in converged(results)}

    def draw(ax: Axes) -> None:
        ax.axhline(0, color="black", linewidth=0.8, **named("The run's optimum"))
        marks.line(ax, changes, "Refit", "o", color=BLUE)
        low, high = ax.get_ylim()
        ax.set_ylim(min(low, -1), max(high, 1))

    caption = "Jitter analysis: the optimum reached from each start."
    return single(caption, draw, "Change in negative log-likelihood", "Start", zero=False)


@figure("posterior_{}", kind="mcmc")
def _mcmc(results: Results) -> Iterator[Figure]:
    style, estimates = Style.of(results), results.estimates

    def draw(quantity: str, ax: Axes) -> None:
        marks.band(ax, estimates.series(quantity), "Posterior median")
        best = points_of(estimates.series(quantity, scenario="base"))
        marks.line(ax, best, "Best fit", "--", color=RED)
        shade_before(ax, surveyed_since(results), estimates.series(quantity))

    for quantity in filter(estimates.series, BIOMASSES):
        caption = f"{style.name(quantity)}, with its 95% posterior interval."
        yield from single(caption, partial(draw, quantity), style.axis(quantity), of=quantity)
    if recruits := estimates.series("recruitment"):
        age, last = results.fit.ages.first_age or 0, results.fit.ages.recruited_until or 0
        by_class = partial(recruitment_bars, series=recruits, first_age=age, last_estimated=last)
        caption = "Recruitment by year class, with 95% posterior intervals."
        label = style.axis("recruitment")
        yield from single(caption, by_class, label, "Year class", of="recruitment")


@figure("traces", kind="mcmc", unless="tbl-mixing")
def _traces(results: Results) -> Iterator[Figure]:
    chains = by_value(results.details["draws"], "chain").items()

    def trace(ax: Axes, name: str) -> None:
        draws = {f"Chain {chain}": {r["draw"]: r[name] for r in rows} for chain, rows in chains}
        marks.lines(ax, draws, linewidth=0.4, alpha=0.7)

    shown = {capitalized(plain_words(name)): name for name in results.facts["traced"]}
    caption = "MCMC traces of the main parameters."
    return panels(caption, shown, trace, "Value", "Draw", zero=False, columns=2, height=1.5)


@figure("simulation", kind="simulate")
def _simulate(results: Results) -> Iterator[Figure]:
    def draw(ax: Axes, rows: list[Row]) -> None:
        errors = [row["estimate"] / row["truth"] - 1 for row in rows if row["truth"]]
        ax.hist(errors, 20, color=BLUE)
        ax.axvline(0, color="black", linewidth=0.8)
        marks.in_percents(ax.xaxis)

    items = {str(label): rows for label, rows in simulated(results, "replicates")}
    caption = "Errors of the estimates from simulated data."
    return panels(caption, items, draw, "Data sets", "Relative error", share_x=False)
