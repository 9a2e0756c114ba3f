"""Which tables stand in which section of the report."""

from collections.abc import Iterable

from assess.report.elements import Table
from assess.report.tables import (
    advice,
    catch,
    data,
    fit,
    model,
    population,
    series,
    standard,
    summary,
)
from assess.report.tables.evaluations import evaluation_tables
from assess.report.tables.mean_biomass import mean_biomass
from assess.results.results import Results


def _present(*tables: Table | Iterable[Table | None] | None) -> list[Table]:
    each = (part if isinstance(part, Iterable) else [part] for part in tables)
    return [table for group in each for table in group if table and table.rows]


def summary_tables(results: Results) -> list[Table]:
    is_run = results.kind == "run"
    return _present(summary.summary_tables(results) if is_run else evaluation_tables(results))


def tables_by_section(results: Results) -> dict[str, list[Table]]:
    if results.kind != "run":
        return {"summary": summary_tables(results), "provenance": [fit.provenance_table(results)]}
    members = results.facts["members"]
    with_tiers = [name for name in members if results.estimates.select("tier", species=name)]
    return {
        "summary": summary_tables(results),
        "data": _present(
            catch.catch_and_limits(results),
            catch.catch_breakdown_tables(results),
            advice.species_limits(results),
        ),
        "model": _present(
            model.settings_table(results),
            fit.parameter_table(results),
            model.life_history_tables(results),
        ),
        "fit": _present(
            fit.statistics_table(results),
            series.index_fit_tables(results),
            model.sample_size_tables(results),
            series.biomass_tables(results),
            series.time_series_tables(results),
            series.earlier_tables(results),
        ),
        "advice": _present(
            [summary.executive_summary(results, name) for name in with_tiers if len(members) > 1],
            advice.mortality_groups(results),
            advice.reference_points(results),
            advice.projection_tables(results),
            advice.distribution_tables(results),
            catch.exploitation_table(results),
        ),
        "chapter": _present(
            _standard_summaries(results, with_tiers),
            standard.plan_team_by_area(results),
            standard.assumed_catches(results),
            data.data_sources(results),
            data.catch_against_area_limits(results),
            data.discards(results),
            data.catch_by_fishery(results),
            data.survey_tables(results),
            data.sampling_table(results),
            mean_biomass(results),
            population.population_table(results),
            population.numbers_at_age(results),
            population.scenario_table(results),
            standard.risk_table(results),
        ),
        "provenance": _present(fit.checklist_table(results), fit.provenance_table(results)),
    }


def _standard_summaries(results: Results, with_tiers: list[str]) -> list[Table]:
    if not results.estimates.select("tier"):
        return []
    members = [name for name in with_tiers if name] if len(results.facts["members"]) > 1 else []
    return [standard.standard_summary(results, name) for name in ("", *members)]
