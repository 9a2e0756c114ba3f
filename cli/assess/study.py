"""Reading everything that a stock's config names, ready to fit."""

from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath

from assess.config.examples import unlabelled_examples
from assess.config.load import Stock
from assess.config.stock import Apportionment, StockConfig
from assess.core.names import WHOLE
from assess.core.progress import step
from assess.core.results import Origin
from assess.estimators.protocol import GivenModel, Model
from assess.estimators.registry import build_model, read_given_model
from assess.harvest.added_region import Region, regional_catch
from assess.harvest.advice import MemberAdvice
from assess.harvest.area_split import Fractions, fractions_of
from assess.harvest.history import SubareaTables
from assess.harvest.rules import Rules, check_rules
from assess.harvest.shares import Shares, check_areas_of_shares, survey_shares
from assess.inputs.reader import Reader
from assess.report_files import read_report_files
from assess.stock import scale
from assess.stock.catch_table import read_catch
from assess.stock.config_names import respelt, warn_of_absent_species
from assess.stock.data import StockData
from assess.stock.intake import Intake
from assess.stock.read import Needs, check_scales, read_stock
from assess.stock.settings import SurveyUse
from assess.update_year.checks import check_update
from assess.update_year.kept_run import KeptRun

SHARES = "apportionment"  # the config's block, which starts the keys of its tables
SUBAREA_SURVEY = "subarea_survey"


@dataclass(frozen=True)
class Taken:
    """What a member takes from the run of another config."""

    advice: MemberAdvice
    origin: Origin
    labels: list[str]


@dataclass(frozen=True)
class Study:
    """A stock with its inputs read and checked. It needs no file, so a worker can take it."""

    config: StockConfig  # with its names spelt as the tables spell them
    stock: StockData
    kept: KeptRun | None  # in an update year
    model: Model | None
    group_model: Model | None  # of the groups that weight an M
    splits: dict[str, Fractions]  # by the area that is split
    shares: Shares | None  # where recent surveys or the kept run give them
    share_model: Model | None  # where a separate fit gives them
    subareas: SubareaTables | None
    region: Region | None
    attachments: dict[str, bytes]
    taken: dict[str, Taken] = field(default_factory=dict)  # by member, once those have been run

    @property
    def rules(self) -> Rules:
        taken = {species: each.advice for species, each in self.taken.items()}
        return Rules(self.config.harvest, self.config.members, taken)

    @property
    def labels(self) -> list[str]:
        labels = [*self.config.labels, *(self.kept.labels if self.kept else [])]
        for each in self.taken.values():
            name = each.origin["stock"]
            labels += [f"{name}: {label}" for label in each.labels if label not in labels]
        return list(dict.fromkeys(labels))

    @property
    def whole_percents(self) -> bool:
        settings = self.config.apportionment
        return self.kept.whole_percents(settings) if self.kept else settings.whole_percents


def read_study(source: Stock, config: StockConfig | None = None) -> Study:
    with step("Reading"):
        return _read(source, config or source.config)


def _read(source: Stock, config: StockConfig) -> Study:
    reader = Reader(source.path.parent, config.units, config.also_called)
    reader.warnings += source.warnings
    distinct = tuple(config.distinct or ())
    intake = Intake(reader, config.name, config.assessment_year, source.place, distinct)
    kept = KeptRun.open(config, intake) if config.update_of else None
    kept_shares = kept.shares(config.apportionment) if kept else None
    # Kept shares need no table and no fit.
    division = config.apportionment if kept_shares is None else Apportionment()
    given = None if kept else read_given_model(config.estimator, intake)
    stock = read_stock(config, _needs(config, division, kept, given, intake), intake)

    config = respelt(config, intake)
    division = respelt(division, intake)
    model = given or _model(config, stock, kept)
    if model:
        without_fish = [name for name in stock.roster.estimated if name not in model.species]
        stock = replace(stock, roster=stock.roster.without(without_fish))
    fits_catch = bool(config.estimator and config.estimator.uses_catch and not kept)
    check_scales(stock, config, _biomass_levels(config, stock, model), fits_catch)
    check_rules(stock, Rules(config.harvest, config.members), given.fit() if given else None)
    if kept:
        check_update(kept, config, stock)
    study = Study(
        config=config,
        stock=stock,
        kept=kept,
        model=model,
        group_model=_group_model(config, stock),
        splits=_splits(division, stock),
        shares=_survey_shares(division, stock) if kept_shares is None else kept_shares,
        share_model=_share_model(division, stock),
        subareas=_subareas(config, stock),
        region=_region(config, stock),
        attachments=read_report_files(config, reader),
    )
    for file in unlabelled_examples(reader.records.values(), study.labels):
        stock.warn(
            f"{PurePosixPath(file).name}: the numbers are still the made-up ones of the example. "
            "Give your own, or remove the table from the config."
        )
    return study


def _needs(
    config: StockConfig,
    division: Apportionment,
    kept: KeptRun | None,
    given: GivenModel | None,
    intake: Intake,
) -> Needs:
    scope = Rules(config.harvest, config.members).scope
    needs = Needs(rules=scope, species=[], fitted_catch=given.catch if given else None)
    if kept:
        needs = replace(needs, species=kept.fit.species, areas=kept.areas)
    elif estimator := config.estimator:
        species = None if estimator.is_by_species else [WHOLE]
        fitted = estimator.survey_uses()
        needs = replace(needs, fitted=fitted, species=species, pools=estimator.pools())

    others = []
    if division.estimator:
        uses = division.estimator.survey_uses()
        others += [use._replace(key=f"{SHARES}_{use.key}") for use in uses]
        needs = replace(needs, pools={**division.estimator.pools(), **needs.pools})
    if division.method == "recent_surveys":
        survey = division.survey or getattr(config.estimator, "survey", None)
        if survey is None:
            raise intake.error(f"{SHARES}.survey", "add a table of biomass by year and area.")
        if division.survey or kept:
            others.append(SurveyUse(f"{SHARES}_survey", survey, needs_cv=False))
    for number, split in enumerate(division.split.values(), 1):
        others.append(SurveyUse(f"split_{number}", split.survey, needs_cv=False))
    if config.subareas:
        others.append(SurveyUse(SUBAREA_SURVEY, config.subareas.survey, needs_cv=False))
    return replace(needs, others=others)


def _model(config: StockConfig, stock: StockData, kept: KeptRun | None) -> Model | None:
    if kept:
        return kept.model(stock)
    if config.estimator is None:
        return None
    warn_of_absent_species(config.estimator, "estimator", stock.roster.species, stock.intake)
    return build_model(config.estimator, stock)


def _group_model(config: StockConfig, stock: StockData) -> Model | None:
    estimator = config.estimator
    if estimator is None or not stock.group_surveys:
        return None
    for source in estimator.optional_sources():
        if not len(stock.group_surveys[f"index_{source}"]):
            estimator = estimator.without(source)
    return build_model(estimator, replace(stock, surveys=stock.group_surveys))


def _splits(division: Apportionment, stock: StockData) -> dict[str, Fractions]:
    return {
        area: fractions_of(stock.survey(f"split_{number}"), split.weights, stock)
        for number, (area, split) in enumerate(division.split.items(), 1)
    }


def _biomass_levels(
    config: StockConfig, stock: StockData, model: Model | None
) -> list[scale.Level]:
    """What is known of the stock's size before any fit."""
    if model is None:
        stated = config.harvest.stated_biomass if config.harvest else []
        return [scale.given_level(stated, "the harvest rule")] if stated else []
    catchability = Rules(config.harvest, config.members).least_catchability
    if config.estimator and config.estimator.survey_uses() and not config.update_of:
        return [
            scale.survey_level(stock.survey(use.key), use.catchability * catchability)
            for use in config.estimator.survey_uses()
            if use.catchability
        ]
    given = [row.estimate / catchability for row in model.fit().biomass().values()]
    return [scale.given_level(given, "the kept run" if config.update_of else "the population")]


def _survey_shares(division: Apportionment, stock: StockData) -> Shares | None:
    if division.method != "recent_surveys":
        return None
    survey = stock.surveys.get(f"{SHARES}_survey") or stock.survey("survey")
    check_areas_of_shares(survey, stock)
    return survey_shares(survey, division.weights, stock)


def _share_model(division: Apportionment, stock: StockData) -> Model | None:
    if division.estimator is None:
        return None
    check_areas_of_shares(stock.within(SHARES).survey("survey"), stock)
    return build_model(division.estimator, stock.within(SHARES))


def _subareas(config: StockConfig, stock: StockData) -> SubareaTables | None:
    if config.subareas is None:
        return None
    if config.subareas.catch:
        catch = read_catch(stock.intake, "subarea_catch", config.subareas.catch)
    else:
        catch = stock.require_catch("`subareas`").recorded
    return SubareaTables(stock.survey(SUBAREA_SURVEY), catch, config.subareas.weights)


def _region(config: StockConfig, stock: StockData) -> Region | None:
    if config.added_region is None:
        return None
    table = read_catch(stock.intake, "regional_catch", config.added_region.catch)
    region = config.added_region
    return Region(
        region.name, regional_catch(table, region.fill_from, region.combined_modes, stock)
    )
