"""Reading everything that a stock's config names, ready to fit."""

from dataclasses import field, replace
from pathlib import PurePosixPath

from assess.assessment.authors_files import read_report_files
from assess.assessment.division import (
    SHARES,
    check_division,
    read_splits,
    share_model,
    shares_of_surveys,
    split_surveys,
)
from assess.assessment.kept_convention import with_kept_convention
from assess.assessment.last_runs_limits import check_last_runs_limits
from assess.assessment.update_year.checks import check_update
from assess.assessment.update_year.kept_run import KeptRun
from assess.config.examples import unlabelled_examples
from assess.config.load import Config
from assess.config.settings import Apportionment, RunSettings
from assess.core.frozen import frozen
from assess.core.names import WHOLE
from assess.core.notices import About
from assess.core.progress import step
from assess.estimators.protocol import GivenModel, Model
from assess.estimators.registry import build_model, read_given_model
from assess.harvest.added_region import Region, regional_catch
from assess.harvest.advice import MemberAdvice
from assess.harvest.area_split import Fractions
from assess.harvest.history import SubareaTables
from assess.harvest.rules import Rules, check_rules
from assess.harvest.shares import Shares
from assess.harvest.yield_ratio import with_yield_ratio
from assess.inputs.reader import Reader
from assess.results.fit import Fit
from assess.results.results import Origin
from assess.stock import scale
from assess.stock.catch_table import read_catch
from assess.stock.config_names import respelt, warn_of_absent_species
from assess.stock.data import StockData
from assess.stock.intake import Intake
from assess.stock.read import Needs, check_scales, read_stock
from assess.stock.settings import SurveyUse

SUBAREA_SURVEY = "subarea_survey"


@frozen
class Taken:
    """What a member takes from the run of another config."""

    advice: MemberAdvice
    origin: Origin
    labels: list[str]


@frozen
class Assessment:
    """A stock with its inputs read and checked. It needs no file, so a worker can take it."""

    settings: RunSettings  # with its names spelled as the tables spell them
    stock: StockData
    kept: KeptRun | None  # in an update year
    model: Model | None
    group_model: Model | None  # of the groups that weight an M
    splits: dict[str, Fractions]  # by the area that is split
    shares: Shares | None  # where recent surveys or the accepted run give them
    share_model: Model | None  # where a separate fit gives them
    subareas: SubareaTables | None
    region: Region | None
    attachments: dict[str, bytes]
    taken: dict[str, Taken] = field(default_factory=dict)  # by member, once those have been run

    @property
    def rules(self) -> Rules:
        taken = {species: each.advice for species, each in self.taken.items()}
        return Rules(self.settings.harvest, self.settings.members, taken)

    @property
    def labels(self) -> list[str]:
        labels = [*self.settings.labels, *(self.kept.labels if self.kept else [])]
        for each in self.taken.values():
            name = each.origin["stock"]
            labels += [f"{name}: {label}" for label in each.labels if label not in labels]
        return list(dict.fromkeys(labels))

    @property
    def given_fit(self) -> Fit | None:
        """One that is known without fitting: an accepted run's, or another program's."""
        estimator = self.settings.estimator
        is_given = self.kept or (estimator and estimator.is_given)
        return self.model.fit() if self.model and is_given else None

    @property
    def whole_percents(self) -> bool:
        settings = self.settings.apportionment
        return self.kept.whole_percents(settings) if self.kept else settings.whole_percents

    @property
    def ofl_areas(self) -> dict[str, list[str]]:
        """An update keeps those of its run, unless it states its own."""
        settings = self.settings.apportionment
        if self.kept and self.settings.rules and "ofl_areas" not in settings.model_fields_set:
            return respelt(self.kept.saved.settings.apportionment, self.stock.intake).ofl_areas
        return settings.ofl_areas


def read_assessment(config: Config, settings: RunSettings | None = None) -> Assessment:
    with step("Reading"):
        return _read(config, settings or config.settings)


def _read(config: Config, settings: RunSettings) -> Assessment:
    reader = Reader(config.path.parent, settings.units, settings.also_called)
    reader.warnings += config.yaml_file.warnings
    distinct = tuple(settings.distinct or ())
    intake = Intake(reader, settings.name, settings.assessment_year, config.place, distinct)
    return read_from(
        intake, settings, KeptRun.open(settings, intake) if settings.update_of else None
    )


def read_from(intake: Intake, settings: RunSettings, kept: KeptRun | None) -> Assessment:
    """The intake's reader has the tables: in files, or as a run saved them."""
    reader = intake.reader
    is_of_files = reader.saved is None
    if kept:
        kept.keep_spellings(intake)
        settings = with_kept_convention(settings, kept.saved.settings)
    kept_shares = kept.shares(settings.apportionment) if kept else None
    # The accepted run's shares need no table and no fit.
    division = settings.apportionment if kept_shares is None else Apportionment.default()
    given = None if kept else read_given_model(settings.estimator, intake)
    stock = read_stock(settings, _needs(settings, division, kept, given, intake), intake)

    settings = respelt(settings, intake)
    settings = settings.model_copy(update={"harvest": with_yield_ratio(settings.harvest, stock)})
    division = respelt(division, intake)
    model = given or _model(settings, stock, kept)
    if model:
        without_fish = [name for name in stock.roster.estimated if name not in model.species]
        stock = replace(stock, roster=stock.roster.without(without_fish))
    fits_catch = bool(settings.estimator and settings.estimator.uses_catch and not kept)
    levels = _biomass_levels(settings, stock, model)
    if is_of_files:
        check_scales(stock, settings, levels, fits_catch)
    check_division(division, levels, stock)
    check_rules(stock, Rules(settings.harvest, settings.members), given.fit() if given else None)
    if kept and is_of_files:
        check_update(kept, settings, stock)
    assessment = Assessment(
        settings=settings,
        stock=stock,
        kept=kept,
        model=model,
        group_model=_group_model(settings, stock),
        splits=read_splits(division, stock),
        shares=shares_of_surveys(division, stock) if kept_shares is None else kept_shares,
        share_model=share_model(division, stock),
        subareas=_subareas(settings, stock),
        region=_region(settings, stock),
        attachments=read_report_files(settings, reader) if is_of_files else {},
    )
    check_last_runs_limits(assessment.attachments, settings, stock)
    for key in unlabelled_examples(reader.records, assessment.labels):
        name, table = PurePosixPath(reader.records[key].file).name, reader.kept(key)
        subject = About(name, name, table.subject.title if table else "one of the tables")
        found = "the numbers are still the made-up example data."
        remedy = "Replace them with your own data, or remove the table from the config."
        stock.warn("example-data", subject, found, remedy)
    return assessment


def _needs(
    settings: RunSettings,
    division: Apportionment,
    kept: KeptRun | None,
    given: GivenModel | None,
    intake: Intake,
) -> Needs:
    scope = Rules(settings.harvest, settings.members).scope
    needs = Needs(rules=scope, species=[], fitted_catch=given.catch if given else None)
    if kept:
        needs = replace(needs, species=kept.fit.species, areas=kept.areas)
    elif estimator := settings.estimator:
        species = None if estimator.is_by_species else [WHOLE]
        fitted = estimator.survey_uses()
        needs = replace(needs, fitted=fitted, species=species, pools=estimator.pools())

    others = []
    if division.estimator:
        uses = division.estimator.survey_uses()
        others += [use._replace(key=f"{SHARES}_{use.key}") for use in uses]
        needs = replace(needs, pools={**division.estimator.pools(), **needs.pools})
    if division.method == "recent_surveys":
        survey = division.survey or getattr(settings.estimator, "survey", None)
        if survey is None:
            raise intake.error(f"{SHARES}.survey", "add a table of biomass by year and area.")
        if division.survey or kept:
            others.append(SurveyUse(f"{SHARES}_survey", survey, needs_cv=False))
    others += split_surveys(division).values()
    if settings.subareas:
        others.append(SurveyUse(SUBAREA_SURVEY, settings.subareas.survey, needs_cv=False))
    return replace(needs, others=others)


def _model(settings: RunSettings, stock: StockData, kept: KeptRun | None) -> Model | None:
    if kept:
        return kept.model(stock)
    if settings.estimator is None:
        return None
    warn_of_absent_species(settings.estimator, "estimator", stock.roster.species, stock.intake)
    return build_model(settings.estimator, stock)


def _group_model(settings: RunSettings, stock: StockData) -> Model | None:
    estimator = settings.estimator
    if estimator is None or not stock.group_surveys:
        return None
    for source in estimator.optional_sources():
        if not len(stock.group_surveys[f"index_{source}"]):
            estimator = estimator.without(source)
    return build_model(estimator, replace(stock, surveys=stock.group_surveys))


def _biomass_levels(
    settings: RunSettings, stock: StockData, model: Model | None
) -> list[scale.Level]:
    """What is known of the stock's size before any fit."""
    if model is None:
        stated = settings.harvest.stated_biomass if settings.harvest else []
        return [scale.given_level(stated, "the harvest rule")] if stated else []
    catchability = Rules(settings.harvest, settings.members).least_catchability
    if settings.estimator and settings.estimator.survey_uses() and not settings.update_of:
        return [
            scale.survey_level(stock.survey(use.key), use.catchability * catchability)
            for use in settings.estimator.survey_uses()
            if use.catchability
        ]
    given = [row.estimate / catchability for row in model.fit().biomass().values()]
    return [
        scale.given_level(given, "the accepted run" if settings.update_of else "the population")
    ]


def _subareas(settings: RunSettings, stock: StockData) -> SubareaTables | None:
    if settings.subareas is None:
        return None
    if settings.subareas.catch:
        catch = read_catch(stock.intake, "subarea_catch", settings.subareas.catch)
    else:
        catch = stock.require_catch("`subareas`").recorded
    return SubareaTables(stock.survey(SUBAREA_SURVEY), catch, settings.subareas.weights)


def _region(settings: RunSettings, stock: StockData) -> Region | None:
    if settings.added_region is None:
        return None
    table = read_catch(stock.intake, "regional_catch", settings.added_region.catch)
    region = settings.added_region
    return Region(
        region.name, regional_catch(table, region.fill_from, region.combined_modes, stock)
    )
