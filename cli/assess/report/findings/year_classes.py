"""Strong and weak year classes: those whose whole 95% interval lies above or below the mean."""

from statistics import fmean

from assess.core.errors import year_spans
from assess.core.units import FISH_IN
from assess.core.words import capitalized, joined
from assess.report import nodes
from assess.report.findings.sentence import Finding, bounds_of, with_unit
from assess.report.numbers import Style, large
from assess.report.tables.series import fitted_series
from assess.results.results import Results

RECENT = 10  # year classes, among which the weak ones are named


def recruitment_findings(results: Results) -> list[Finding]:
    age, last = results.fit.ages.of_recruits or 0, results.fit.ages.recruited_until or 0
    classes = {
        year - age: row
        for year, row in fitted_series(results, "recruitment").items()
        if year <= last  # later ones are set to a mean
    }
    if len({row.estimate for row in classes.values()}) < 2:
        return []
    mean = fmean(row.estimate for row in classes.values())
    largest = max(classes, key=lambda year: classes[year].estimate)
    said = [
        f"Recruitment at age {age} averages {_fish(results, mean)} over the {min(classes)} to "
        f"{max(classes)} year classes, and the largest is the {largest} year class, at "
        f"{_fish(results, classes[largest].estimate)}"
    ]
    intervals = {year: bounds for year, row in classes.items() if (bounds := bounds_of(row))}
    if strong := [year for year, (lower, _) in intervals.items() if lower > mean]:
        said.append(capitalized(_verdict(strong, "strong", "above")))
    recent = list(classes)[-RECENT:]
    if weak := [year for year, (_, upper) in intervals.items() if upper < mean and year in recent]:
        said.append(f"Among the {len(recent)} most recent, {_verdict(weak, 'weak', 'below')}")
    return list(map(nodes.text, said))


def _verdict(years: list[int], strength: str, side: str) -> str:
    named = joined(year_spans(years, len(years)).replace("-", "–").split(", "))
    if len(years) == 1:
        return f"the {named} year class is {strength}: its 95% interval lies {side} the average"
    return f"the {named} year classes are {strength}: their 95% intervals lie {side} the average"


def _fish(results: Results, number: float) -> str:
    style = Style.of(results)
    if size := FISH_IN.get(style.numbers_unit):
        return f"{large(number * size, 3)} fish"
    return with_unit(style, "recruitment")(number)
