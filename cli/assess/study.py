"""Reading everything that a stock's config names, ready to fit."""

from dataclasses import dataclass, replace

from assess.config.load import Stock
from assess.config.stock import StockConfig
from assess.core.errors import listed
from assess.core.results import Estimates
from assess.estimators.protocol import Model
from assess.harvest import history
from assess.harvest.added_region import ByMode, regional_catch
from assess.harvest.advice import rehearse
from assess.harvest.apportionment import Shares, survey_shares
from assess.harvest.full_year import estimate_full_year, with_full_year
from assess.inputs import published
from assess.inputs.catch import read_catch
from assess.inputs.context import Context
from assess.inputs.reader import Reader
from assess.inputs.species_split import split_by_species
from assess.inputs.survey import read_survey
from assess.inputs.table import InputTable
from assess.storage.kept_fit import KeptFit
from assess.storage.saved import ESTIMATES_FILE, read_results


@dataclass(frozen=True)
class Study:
    """A stock with its inputs read and checked. It needs no file, so a worker can take it."""

    config: StockConfig
    context: Context
    published: Estimates  # specifications, and earlier assessments' results
    recorded_catch: InputTable | None  # as in its file, where the context's has a full last year
    model: Model | None
    shares: Shares | None  # where recent surveys give them
    share_model: Model | None  # where a separate fit gives them
    subareas: tuple[InputTable, InputTable] | None  # survey and catch
    added_catch: ByMode | None
    attachments: dict[str, bytes]
    labels: list[str]


def read_study(stock: Stock, config: StockConfig | None = None) -> Study:
    config = config or stock.config
    reader = Reader(stock.path.parent, config.units.biomass)
    context = Context(
        reader, config.assessment_year, stock.place, config.units, config.areas, seed=config.seed
    )
    estimates = _read_published(config, reader)
    recorded = None
    if config.catch:
        recorded = context.until_year(read_catch(reader, "catch", config.catch))
        if split := config.species_split:
            recorded = split_by_species(recorded, split.observed, split.group, reader)
        context = replace(context, catch=recorded)
    if config.full_year_catch:
        context = _with_full_year(config, context, estimates)
    model: Model | None = None
    labels = list(config.labels)
    if config.update_of:
        model = kept = _read_kept_fit(config.update_of, context)
        update = f"Update: the fit of {kept.saved.facts['year']} is kept, with new catch"
        labels = list(dict.fromkeys([*labels, *kept.saved.labels, update]))
    elif config.estimator:
        model = config.estimator.prepare(context)
    rehearse(model.species if model else [], context, config.harvest, config.members)
    if config.other_removals:
        read_catch(reader, "other_removals", config.other_removals)
    by_fit = config.apportionment.estimator
    return Study(
        config=config,
        context=context,
        published=estimates,
        recorded_catch=recorded,
        model=model,
        shares=_survey_shares(config, context),
        share_model=by_fit.prepare(context.within("apportionment")) if by_fit else None,
        subareas=_read_subareas(config, context, recorded),
        added_catch=_read_added_catch(config, context),
        attachments=_read_attachments(config, reader),
        labels=labels,
    )


def _read_published(config: StockConfig, reader: Reader) -> Estimates:
    estimates = Estimates()
    for key, source, layout in (
        (history.SPECIFIED, config.specifications, published.SPECIFICATIONS),
        ("species_limits", config.species_limits, published.SPECIES_LIMITS),
    ):
        if source:
            history.add_specifications(estimates, reader.read(key, source, layout), key)
    if config.last_assessment:
        table = reader.read("last_assessment", config.last_assessment, published.SUMMARY)
        estimates.extend(published.summary_estimates(table))
        years = (config.assessment_year, config.assessment_year + 1)
        if not set(years) <= set(table["year"].tolist()):
            reader.warn(
                f"{table.file}: last year's summary should be for {listed(years)}, but it lacks "
                "one of those years. `assess roll` makes it from the last accepted run."
            )
    if config.earlier_assessments:
        reader.read(
            "earlier_assessments", config.earlier_assessments, published.EARLIER_ASSESSMENTS
        )
    return estimates


def _with_full_year(config: StockConfig, context: Context, estimates: Estimates) -> Context:
    assert config.full_year_catch is not None
    settings, catch = config.full_year_catch, context.require_catch("`full_year_catch`")
    amount = settings.amount
    if amount is None:
        file = settings.partial_catch
        partial = read_catch(context.reader, "partial_catch", file) if file else None
        amount = estimate_full_year(
            str(settings.method), settings.years, partial, estimates, context
        )
    estimates.add("full_year_catch", amount, year=context.year)
    return replace(context, catch=with_full_year(catch, amount, context))


def _survey_shares(config: StockConfig, context: Context) -> Shares | None:
    settings = config.apportionment
    if settings.method != "recent_surveys":
        return None
    source = settings.survey or getattr(config.estimator, "survey", None)
    if source is None:
        raise context.error("apportionment.survey", "add a table of biomass by year and area.")
    key = "apportionment_survey" if settings.survey else "survey"
    survey = read_survey(context.reader, key, source, needs_cv=False)
    return survey_shares(survey, settings.weights, context)


def _read_subareas(
    config: StockConfig, context: Context, recorded: InputTable | None
) -> tuple[InputTable, InputTable] | None:
    if config.subareas is None:
        return None
    survey = read_survey(context.reader, "subarea_survey", config.subareas.survey, needs_cv=False)
    if config.subareas.catch:
        return survey, read_catch(context.reader, "subarea_catch", config.subareas.catch)
    return survey, recorded or context.require_catch("`subareas`")


def _read_kept_fit(folder: str, context: Context) -> KeptFit:
    saved = read_results(context.reader.folder / folder)
    context.reader.attachment("update_of", f"{folder.rstrip('/')}/{ESTIMATES_FILE}")
    if saved.kind != "run" or saved.facts["year"] > context.year:
        raise context.error("update_of", "give the folder of a run that is not of a later year.")
    if saved.config["units"] != context.units.model_dump():
        raise context.error("units", f"these differ from the kept run's, {saved.config['units']}.")
    return KeptFit(saved)


def _read_added_catch(config: StockConfig, context: Context) -> ByMode | None:
    if (region := config.added_region) is None:
        return None
    if len(context.require_catch("`added_region`").distinct("species")) > 1:
        raise context.error("added_region", "this is for a stock of one species. Remove it.")
    table = read_catch(context.reader, "regional_catch", region.catch)
    years = list(context.catch_by_year())
    return regional_catch(table, years, region.fill_from, region.combined_modes, context)


def _read_attachments(config: StockConfig, reader: Reader) -> dict[str, bytes]:
    files = {f"{section}.md": file for section, file in config.report.text.items()}
    files |= {f"table_{i}.csv": table.file for i, table in enumerate(config.report.tables, 1)}
    files |= {"template.docx": config.report.template} if config.report.template else {}
    return {name: reader.attachment(name, file) for name, file in files.items()}
