"""Reading a stock's tables, and checking them against one another."""

import datetime
import math
from collections.abc import Mapping, Sequence
from dataclasses import field, replace

import numpy as np

from assess.core.errors import InputError, listed, suggest, year_spans
from assess.core.frozen import frozen
from assess.core.names import WHOLE
from assess.inputs.table import YEAR, Column, InputTable, Layout, optional_column
from assess.stock import scale
from assess.stock.bycatch import read_bycatch
from assess.stock.catch_record import CatchRecord, Shortfall, read_catch_record, years_after
from assess.stock.catch_table import by_year, read_catch
from assess.stock.config_names import respelt
from assess.stock.data import StockData
from assess.stock.full_year import with_full_year
from assess.stock.intake import Intake
from assess.stock.outliers import check_catch_steps
from assess.stock.published import read_published
from assess.stock.renames import check_caught_names
from assess.stock.roster import Roster, RuleScope, members_of
from assess.stock.settings import StockSettings, SurveyUse
from assess.stock.shaping import read_table
from assess.stock.strangers import check_areas, check_catch_species, strangers_in, warn_of_strangers
from assess.stock.surveys import check_ages, check_discontinued, read_survey

DIFFERENT = 0.01  # as a share of a year's catch
ROUNDING = 1e-4  # of the largest catch; a smaller difference is not one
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

GROUPS = "groups_"  # starts the key of a survey's rows that weight an M


@frozen
class Needs:
    """What the estimator and the harvest rules ask of the stock."""

    fitted: Sequence[SurveyUse] = ()  # the estimator's surveys
    others: Sequence[SurveyUse] = ()  # those that only divide the stock among areas
    # The estimator's species; None if they are those of its first survey.
    species: list[str] | None = None
    areas: Sequence[str] = ()  # those of a kept fit, which has no survey to give them
    pools: Mapping[str, Sequence[str]] = field(default_factory=dict)
    fitted_catch: InputTable | None = None  # that another program's fit took
    rules: RuleScope = field(default_factory=RuleScope)


def read_stock(settings: StockSettings, needs: Needs, intake: Intake) -> StockData:
    """The first spelling of a name is kept, so what the limits are named after is read first."""
    spelled = intake.reader.spellings.of
    groups = tuple(needs.rules.groups)
    surveys = {use.key: read_survey(intake, use._replace(set_aside=groups)) for use in needs.fitted}
    group_surveys = _group_surveys(needs, surveys, intake)
    check_ages(surveys.values(), intake)
    main = next(iter(surveys.values()), None)
    estimated = needs.species
    if estimated is None:
        estimated = main.distinct("species") if main else []
    for area in (*needs.pools, *settings.areas):
        spelled("area", area)
    if needs.rules.covers != "caught":
        for name in needs.rules.own:
            spelled("species", name)
    for use in needs.others:
        surveys[use.key] = read_survey(intake, use._replace(set_aside=groups))
    catch = read_catch_record(intake, settings) if settings.catch else None
    if needs.fitted_catch is not None:
        catch = with_fitted_catch(catch, needs.fitted_catch, settings.catch_as_of, intake)

    caught = catch.species if catch else [WHOLE]
    series = {
        key: read_catch(intake, f"{key.replace('.', '_')}_series", file)
        for key, file in needs.rules.series.items()
    }
    for table in series.values():
        check_catch_steps(table, intake)
    with_limits = (
        (series["harvest"].distinct("species") or [WHOLE]) if "harvest" in series else caught
    )
    roster = Roster(
        estimated,
        members_of(estimated, with_limits, needs.rules, intake),
        respelt(settings, intake).areas,
        {
            spelled("area", pool): [spelled("area", s) for s in of]
            for pool, of in needs.pools.items()
        },
    )
    areas = _areas_in(main, roster) or list(needs.areas)
    roster = replace(roster, surveyed_areas=areas, groups=[spelled("species", g) for g in groups])
    for key, survey in surveys.items():
        check_discontinued(survey, intake)
        if roster.species and any(use.key == key for use in needs.others):
            strangers = strangers_in(survey, roster.species, intake)
            warn_of_strangers(survey, strangers, roster.species, intake)
    if catch:
        catch = _checked_against_roster(catch, roster, intake)
    published = read_published(intake, settings, roster, caught)
    if catch and settings.full_year_catch:
        catch = with_full_year(catch, settings.full_year_catch, published, intake)
    read_sampling(intake, settings)
    for name, bycatch in settings.bycatch.items():
        read_bycatch(name, bycatch, intake)
    return StockData(
        intake, roster, surveys, catch, published, settings.seed, series, group_surveys
    )


def _group_surveys(
    needs: Needs, surveys: dict[str, InputTable], intake: Intake
) -> dict[str, InputTable]:
    """The groups' rows of each fitted table, which are checked apart from the members' rows."""
    groups = tuple(needs.rules.groups)
    if not (groups and needs.fitted):
        return {}
    tables = {
        use.key: read_survey(intake, use._replace(key=GROUPS + use.key, only=groups))
        for use in needs.fitted
    }
    main, spelled = needs.fitted[0].key, intake.reader.spellings.of
    present = tables[main].distinct("species")
    if absent := [name for name in groups if spelled("species", name) not in present]:
        hint = suggest(absent[0], filter(None, surveys[main].distinct("species")))
        raise InputError(
            f"{tables[main].file}: there is no '{absent[0]}', whose biomass is needed to weight "
            f"M. {hint}"
        )
    if not len(surveys[main]):
        raise InputError(
            f"{tables[main].file}: the table has only the groups that weight M. Add the rows of "
            "their sum, under a species name of its own."
        )
    return tables


def _areas_in(survey: InputTable | None, roster: Roster) -> list[str]:
    strata = survey.distinct("stratum") if survey else []
    areas = dict.fromkeys(roster.area_of(stratum) for stratum in strata)
    return [area for area in areas if area]


def _checked_against_roster(catch: CatchRecord, roster: Roster, intake: Intake) -> CatchRecord:
    table = catch.recorded
    own_areas = [roster.area_of(name) or name for name in table.distinct("area")]
    if lacking := check_areas(table, own_areas, roster.surveyed_areas, intake):
        found = (
            f"there is no catch for {listed(lacking)}, which the survey has, so the stock's catch "
            "may be too low."
        )
        intake.reader.warn(
            "no-catch", table.about(*lacking), found, "Write 0 if there was no catch."
        )
    unsurveyed = [name for name in roster.species if name not in roster.estimated]
    check_caught_names(table, unsurveyed, intake)
    strangers = check_catch_species(table, roster.species, intake)
    return replace(catch, strangers=strangers)


def check_scales(
    stock: StockData, settings: StockSettings, biomass: list[scale.Level], fits_catch: bool
) -> None:
    """Compare the catch, the other removals and the past limits with what is known of `biomass`."""
    intake, catch = stock.intake, None
    biomass = [level for level in biomass if level.typical]
    if stock.catch:
        table = stock.catch.recorded
        catch = scale.catch_level(table)
        unsurveyed = set(stock.roster.species) - set(stock.roster.estimated)
        surveyed = scale.catch_level(table.where(~np.isin(table.text("species"), list(unsurveyed))))
        for level in biomass:
            if surveyed and not stock.catch.is_from_fit:  # which is in that fit's own unit
                scale.check_catch(surveyed, level, fits_catch, intake)
    if settings.other_removals:
        table = read_catch(intake, "other_removals", settings.other_removals)
        known = [*stock.roster.species, *(stock.catch.species if stock.catch else [])]
        warn_of_strangers(table, strangers_in(table, known, intake), known, intake)
        if removals := scale.catch_level(table):
            scale.check_removals(removals, catch, biomass)
    # The limits of a complex can depend on members that no survey sees.
    is_all_surveyed = set(stock.roster.species) <= set(stock.roster.estimated)
    scale.check_limits(stock.published, catch, biomass if is_all_surveyed else [], intake)


def with_fitted_catch(
    recorded: CatchRecord | None, fitted: InputTable, as_of: datetime.date | None, intake: Intake
) -> CatchRecord:
    if recorded:
        _compare(recorded, by_year(fitted), fitted.file, intake)
        return recorded
    table, last_year = intake.reader.keep("catch", fitted), int(fitted["year"].max())
    part_years = years_after(as_of, fitted, intake) if as_of else {}
    gaps = {}
    if last_year < intake.year and as_of is None:
        gaps[last_year] = Shortfall("it is the run's last year of catch, which may be incomplete")
    return CatchRecord(table, table, as_of, part_years, gaps, is_from_fit=True)


def _compare(recorded: CatchRecord, fitted: dict[int, float], file: str, intake: Intake) -> None:
    ours = recorded.by_year()
    shared = [year for year in fitted if year in ours]
    our_sum, their_sum = (sum(each[year] for year in shared) for each in (ours, fitted))
    if our_sum and their_sum and not 1 / scale.FAR < our_sum / their_sum < scale.FAR:
        raise InputError(
            f"{recorded.file}: this catch is {our_sum / their_sum:,.3g} times that of {file}. Set "
            "the stock's `units` to those of the run, and state this table's unit, as in {file: "
            "..., units: kg}."
        )
    slack = ROUNDING * max(fitted.values())
    differing = [
        year
        for year in shared
        if not math.isclose(ours[year], fitted[year], rel_tol=DIFFERENT, abs_tol=slack)
    ]
    if differing:
        worst = sorted(differing, key=lambda year: -abs(ours[year] - fitted[year]))[:3]
        examples = (f"{year} has {ours[year]:,.6g} against {fitted[year]:,.6g}" for year in worst)
        spans = year_spans(differing)
        found = (
            f"the catch of {spans} differs from the dead catch of the run: "
            f"{listed(examples, separator='; ')}. The run's estimates are based on the run's "
            "catch."
        )
        intake.reader.warn("catch-differs", recorded.recorded.about(spans), found, f"See {file}.")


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
                raise intake.error(
                    f"{prefix}.{name}", f"the table needs at least one of these columns: {wanted}."
                )
            intake.reader.keep(key, table)
