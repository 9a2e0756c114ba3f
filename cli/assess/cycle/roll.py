"""An accepted run's executive summary, as next year's `last_assessment`."""

from assess.core.errors import InputError
from assess.core.rows import Value
from assess.report.printed import printed, tier_text
from assess.results.results import Results
from assess.results.storage.csv_text import to_csv
from assess.stock.named_rows import STATUSES, SUMMARY_QUANTITIES


def summary_as_published(results: Results) -> bytes:
    """The figures are rounded as the summary printed them, since that is what was adopted."""
    if results.kind != "run" or not results.facts["members"]:
        raise InputError(
            "This folder holds no advice. Give the folder of a run that has a `harvest` rule."
        )
    rows: list[list[Value]] = [["quantity", "species", "year", "value"]]
    for species in dict.fromkeys(["", *results.facts["members"]]):
        for quantity in SUMMARY_QUANTITIES:
            is_status = quantity in STATUSES
            for year in (results.year - 1, results.year) if is_status else results.advice_years:
                shown = printed(results, quantity, year, species)
                shown = shown or printed(results, quantity, None, species)
                if shown is not None:
                    tier = quantity == "tier" and tier_text(results, species=species, year=year)
                    text = tier or str(shown).replace(",", "")
                    rows.append([quantity, species, year, text])
    return to_csv(rows)
