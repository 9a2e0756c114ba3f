"""An accepted run's executive summary, as next year's `last_assessment`."""

from assess.core.errors import InputError
from assess.core.results import Results, Value
from assess.report.numbers import Style
from assess.report.tables.summary import tier_text
from assess.stock.last_assessment import STATUSES, SUMMARY_QUANTITIES
from assess.storage.csv_text import to_csv


def summary_as_published(results: Results) -> bytes:
    """The figures are rounded as the summary printed them, since that is what was adopted."""
    if results.kind != "run" or not results.facts["members"]:
        raise InputError("This folder holds no advice. Give that of a run with a harvest rule.")
    style, find = Style.of(results), results.estimates.find
    rows: list[list[Value]] = [["quantity", "species", "year", "value"]]
    for species in dict.fromkeys(["", *results.facts["members"]]):
        for quantity in SUMMARY_QUANTITIES:
            is_status = quantity in STATUSES
            for year in (results.year - 1, results.year) if is_status else results.advice_years:
                value = find(quantity, species=species, year=year)
                value = find(quantity, species=species) if value is None else value
                if value is not None:
                    tier = quantity == "tier" and tier_text(results, species=species, year=year)
                    text = tier or str(style.number(quantity, value)).replace(",", "")
                    rows.append([quantity, species, year, text])
    return to_csv(rows)
