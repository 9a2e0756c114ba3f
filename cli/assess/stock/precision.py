"""CVs that no survey gives, as when a standard error is in another unit than its estimate."""

import numpy as np

from assess.core.errors import listed, year_spans
from assess.core.names import described
from assess.core.units import readable
from assess.inputs.table import InputTable
from assess.stock.intake import Intake

LEAST_USUAL_CV = 0.01
LEAST_CV = 0.003  # of a single value
# The CV of a mean of catches is at most 1, which it reaches when one haul has all the fish.
MOST_CV = 1.5
# A variance that is 1,000 times off moves a CV 32-fold.
ABOVE, BELOW = 15, 5  # times the usual CV
STAND_IN = 1e-5  # of its series' largest value; old files write such a value for a zero


def check_precision(survey: InputTable, intake: Intake) -> None:
    known = survey.where((survey["cv"] > 0) & (survey["value"] > 0))
    headings = survey.headings
    heading = headings.get("cv") or headings.get("se") or headings.get("variance")
    # A lone value with a tiny typed CV is the usual way to state a biomass as known.
    if not heading or len(known) < (2 if "cv" in headings else 1):
        return
    remedy = "Check whether that column holds another kind of uncertainty, or is in another unit."
    if (usual := np.median(known["cv"])) < LEAST_USUAL_CV:
        found = f"'{heading}' gives CVs of about {usual:.2g}."
        return intake.reader.warn("tiny-cv", survey.about(heading), found, remedy)
    # A CV that is typed is the author's own, and the reader refuses one that must be a percentage.
    is_derived = "cv" not in headings
    upper = np.quantile(known["cv"], 0.75)
    tiny, large = np.zeros((2, len(known)), dtype=bool)
    for rows in known.positions("species", "stratum").values():
        value = known["value"][rows]
        is_stand_in = (value <= max(STAND_IN * value.max(), 0.01)) & (known["cv"][rows] > MOST_CV)
        if not len(rows := rows[~is_stand_in]):
            continue
        cv = known["cv"][rows]
        tiny[rows] = (cv < LEAST_CV) | (cv < min(upper / BELOW, 2 * LEAST_USUAL_CV))
        large[rows] = is_derived & ((cv > MOST_CV) | (cv > max(ABOVE * np.median(cv), 0.5)))
    for code, odd in (("tiny-cv", tiny), ("large-cv", large)):
        if odd.any():
            series = known.where(odd).groups("species", "stratum").items()
            places = [f"{described(*n)} in {year_spans(rows['year'])}" for n, rows in series]
            typical = readable(float(f"{np.median(known['cv'][odd]):.2g}"))
            found = f"'{heading}' gives a CV of about {typical} for {listed(places, 4, '; ')}."
            subject = known.about(heading, known.years_of(odd), row=int(odd.argmax()))
            intake.reader.warn(code, subject, found, remedy)
