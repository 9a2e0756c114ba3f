"""Recording which sums of each table of catch are confidential."""

from collections.abc import Iterator

from assess.assessment.read import Assessment
from assess.core.names import WHOLE
from assess.core.rows import Row
from assess.core.settings import of_species
from assess.harvest.tiers_4_to_6.settings import Tier6
from assess.results.hidden import Sum
from assess.results.results import Results
from assess.stock.bycatch import BYCATCH
from assess.stock.confidential import hidden_sums
from assess.stock.vessels import COUNT, FEWEST, fewest_vessels

_CUT_OF_TIER6 = {"total": (), "species": ("species",), "species_and_area": ("species", "area")}


def record_hidden(results: Results, assessment: Assessment) -> None:
    tables = {key: rows for key, rows in results.data.items() if rows and COUNT in rows[0]}
    hidden = {}
    for key, rows in tables.items():
        if key.startswith(BYCATCH):  # which is printed with no total
            hidden[key] = [Sum.of(row, ("species",)) for row in rows if _is_secret(row)]
            continue
        hidden[key] = hidden_sums(rows)
        if key == "catch" and (more := list(_beside_lone_years(rows, hidden[key], assessment))):
            hidden[key] = hidden_sums(rows, more)
    if tables:
        results.facts["hidden"] = hidden
        results.notes.append(
            "This folder is confidential: data/, estimates.csv, run.json and attachments/ hold "
            "every figure. The documents, the figures, tables/ and tables.xlsx hide each catch of "
            f"fewer than {FEWEST} vessels, and any other figure from which such a catch could be "
            f"worked out ({sum(map(len, hidden.values())):,} in all)."
        )


def _is_secret(row: Row) -> bool:
    return bool(row["catch"]) and row[COUNT] is not None and fewest_vessels([row]) < FEWEST


def _beside_lone_years(rows: list[Row], hidden: list[Sum], assessment: Assessment) -> Iterator[Sum]:
    """A Tier 6 limit is a mean over years, and would give away one that was hidden alone."""
    series: dict[tuple[object, ...], dict[Sum, float]] = {}
    for row in (each for each in rows if each["catch"]):
        species = row.get("species", WHOLE)
        rule = assessment.settings.rule_of(species)
        if isinstance(rule, Tier6) and not rule.series:
            first, last = of_species(rule.years, species) or (0, 0)
            for cut in dict.fromkeys([(), _CUT_OF_TIER6[rule.by][:1], _CUT_OF_TIER6[rule.by]]):
                if first <= row["year"] <= last:
                    each = Sum.of(row, cut)
                    amounts = series.setdefault((cut, each.parts), {})
                    amounts[each] = amounts.get(each, 0.0) + row["catch"]
    for amounts in series.values():
        shown = [each for each in amounts if each not in hidden]
        if shown and len(shown) == len(amounts) - 1:
            yield min(shown, key=amounts.__getitem__)
