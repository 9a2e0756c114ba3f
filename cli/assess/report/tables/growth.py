"""The table of the curves that were fitted to single fish."""

from assess.report.declared import Section, table
from assess.report.elements import Cell, Table
from assess.report.numbers import significant
from assess.results.results import Results

_LABELS = {
    "l_infinity": "Asymptotic length (cm)",
    "growth_k": "Growth coefficient k (per year)",
    "growth_t0": "Age at zero length t0",
    "length_sd_factor": "SD of length, c × age^d: c (cm)",
    "length_sd_power": "SD of length, c × age^d: d",
    "length_sd_slope": "SD of length, α ln(age) + β: α (cm)",
    "length_sd_intercept": "SD of length, α ln(age) + β: β (cm)",
    "length_weight_a": "Weight, a × length^b: a (kg from cm)",
    "length_weight_b": "Weight, a × length^b: b",
    "ageing_sd_youngest": "SD of a reading at test age {youngest:g}",
    "ageing_sd_oldest": "SD of a reading at test age {oldest:g}",
}


@table("growth", kind="growth", section=Section.SUMMARY)
def growth_tables(results: Results) -> Table:
    ages = [row["test_age"] for row in results.details.get("agreement", [])] or [0]
    rows: list[list[Cell]] = []
    for row in results.estimates:
        label = _LABELS[row.quantity].format(youngest=ages[0], oldest=ages[-1])
        rows.append([label, significant(row.estimate, 5), significant(row.se, 2)])
    notes = [
        "Each standard error (SE) comes from the scatter of the means, standard deviations (SD) or "
        "proportions around the fitted curve."
    ]
    return Table("Fitted curves.", ["Parameter", "Estimate", "SE"], rows, notes=notes)
