"""The whole form, from a run and its config."""

import math
from collections.abc import Iterator

from assess.core.errors import InputError
from assess.core.words import joined
from assess.report.cautions import labels_for_readers
from assess.report.printed import has_tiers, tier_text
from assess.report.redaction import redacted
from assess.report.sara.filing import Filing
from assess.report.sara.requirements import DO_WITHOUT, KEY
from assess.report.sara.series import series_fields, survey_fields
from assess.report.sara.status import biomass_fields, fishing_fields
from assess.report.sara.syntax import NA, Fields, section
from assess.report.sentences import status_sentences
from assess.report.tables.summary import biomass_notes
from assess.results.results import Results

# The Center's own form opens with five comments, so each field is on the line that it has there.
_OPENING = (
    "#Stock Assessment Results Archive (SARA) form, written by assess from a saved run",
    "#To change it, edit the config and run the stock again",
    "#Each field is named on one line and given on the next, with text in double quotes",
    "#Weights are in metric tons, and an index that is not a biomass keeps its own unit",
    "#NA marks a value that does not apply, is unknown or is confidential",
)
_CATEGORIES = (
    "Data-Limited",
    "Index-Based",
    "Aggregate Biomass Dynamics",
    "Virtual Population Dynamics",
    "Statistical Catch-at-Length",
    "Statistical Catch-at-Age",
)


def sara_form(results: Results, evaluations: list[Results]) -> tuple[bytes, list[str]]:
    """The file, and a sentence for each figure that is missing. `check_form` must have passed."""
    filing = Filing(redacted(results))
    summary, notes = _summary(filing), " ".join(_notes(filing))
    words: Fields = {"SURVEYDESC": filing.fixed.surveydesc or NA, "STOCKNOTES": notes}
    lines = [
        *_OPENING,
        *section("ASSESSMENT_SUMMARY", summary),
        *section("FISHING_MORTALITY_ESTIMATES", fishing_fields(filing)),
        *section("BIOMASS_ESTIMATES", biomass_fields(filing, evaluations)),
        *section("TIME_SERIES_ESTIMATES", series_fields(filing) | words),
        *section("SURVEY_ESTIMATES [OPTIONAL]", survey_fields(filing)),
    ]
    return "".join(f"{line}\n" for line in lines).encode(), filing.gaps


def _summary(filing: Filing) -> Fields:
    fixed, year = filing.fixed, filing.results.year
    assert fixed.asmt_model_category
    category = f"{fixed.asmt_model_category} - {_CATEGORIES[fixed.asmt_model_category - 1]}"
    structure = _structure(filing)
    return {
        "STOCK": fixed.stock,
        "STOCK_NAME": fixed.stock_name,
        "REGION": fixed.region,
        "ASMT_TYPE": fixed.asmt_type,
        "ASMT_YEAR": year,
        "ASMT_MONTH": fixed.asmt_month,
        "TIER": _tier(filing),
        **(structure if filing.has_spawners else dict.fromkeys(structure)),
        "COMPLEX": "Yes" if filing.is_complex else NA,
        "LAST_DATA_YEAR": fixed.last_data_year or year,
        "ASMT_MODEL_CATEGORY": category,
        "ASMT_MODEL": fixed.asmt_model,
        "MODEL_VERSION": fixed.model_version,
        "ENSEMBLE": "Yes" if fixed.ensemble else NA,
        "LEAD_LAB": fixed.lead_lab,
        "POC_EMAIL": fixed.poc_email,
        "REVIEW_RESULT": fixed.review_result,
        "CATCH_INPUT_DATA": fixed.catch_input_data,
        "ABUNDANCE_INPUT_DATA": fixed.abundance_input_data,
        "BIOLOGICAL_INPUT_DATA": fixed.biological_input_data,
        "SIZEAGE_COMP_INPUT_DATA": fixed.sizeage_comp_input_data,
        "ECOSYSTEM_LINKAGE": fixed.ecosystem_linkage,
    }


def _structure(filing: Filing) -> Fields:
    results = filing.results
    return {
        "NUM_SEXES": len(filing.population.get("numbers", [])) or None,
        "NUM_FISHERIES": _fisheries(filing) or None,
        "REC_MULT": filing.multiplier if filing.series("recruitment") else None,
        "RECAGE": results.fit.ages.of_recruits,
    }


def _fisheries(filing: Filing) -> int:
    """A fishery that has ended is in the fit, though it may not be projected."""
    results = filing.results
    return max(
        len({row["source"] for row in results.details.get("landings", [])}),
        len(results.estimates.names("fitted_catch", "source")),
        len(filing.population.get("gear_shares", [])),
    )


def _tier(filing: Filing) -> str:
    """That of the first advice year. The author chooses among a complex's."""
    results, stated = filing.results, filing.fixed.tier
    if not has_tiers(results):  # which only the run of a member's own config can tell
        raise InputError(
            f"There is no SARA form, because no member of the complex is in a tier. {DO_WITHOUT}"
        )
    found = (tier_text(results, species=n, year=results.year + 1) for n in results.facts["members"])
    tiers = sorted(set(filter(None, found)))
    if stated and stated not in tiers:
        raise InputError(
            f"{KEY}.tier: this is {stated}, but the run's tier is {joined(tiers)}. Correct it."
        )
    return stated or tiers[0]


def _notes(filing: Filing) -> Iterator[str]:
    results, year = filing.results, filing.results.year
    yield from (f"{label.rstrip('.')}." for label in labels_for_readers(results))
    yield from status_sentences(results)
    yield from filter(None, [filing.fixed.stocknotes])
    catch = filing.series("catch")
    if year in catch and year in results.facts.get("part_years", []):
        yield f"The catch for {year} covers only part of the year."
    if any(math.isnan(row.estimate) for row in catch.values()):
        yield "A confidential catch is NA, and so is any rate that would reveal it."
    if not filing.has_spawners:
        yield from biomass_notes(results) if filing.tier != 6 else []
        return
    if filing.last_fitted < year:
        yield f"The estimates after {filing.last_fitted} are projected."
    if results.fit.ages.spawners_at_year_start:
        yield (
            "Fitted spawning biomass is at the start of the year, and B_MSY is at the time of "
            "spawning."
        )
    yield from filter(None, [results.fit.given.spawning_note])
    if filing.eggs:
        yield f"SPAWNBIOMASS is in the unit of B_UNIT, {filing.eggs}."
    if _fisheries(filing) > 1:
        yield "F is the sum of the fisheries' fully selected rates."
