"""The F_MSY that Tiers 1 and 2 take from a fit, which they need to be well estimated."""

from assess.assessment.audit.audited import Audited, Lines, percent
from assess.core.notices import Notice, about
from assess.harvest.tiers_1_and_2.settings import MsyRule
from assess.results.audit import AuditLine
from assess.results.quantities import MSY_RATE

VAGUE, UNKNOWN = 0.6, 1.2  # standard errors of ln F_MSY
LEAST_B_MSY = 0.1  # of B0
_TO_TIER_3 = "Give the steepness a prior, or use `rule: tier3`."


def msy_is_estimated(run: Audited) -> Lines:
    rule, estimates = run.assessment.settings.harvest, run.fit.estimates
    rate, steepness = estimates.get(MSY_RATE), estimates.get("steepness")
    if not (isinstance(rule, MsyRule) and rule.log_f_msy is None and rate and steepness):
        return
    se = (rate.se or 0) / rate.estimate
    found = (
        f"F_MSY is an exploitation rate of {percent(rate.estimate)}, with a log-scale SE of "
        f"{se:.2g}."
    )
    if se > VAGUE:
        found += " The data barely determine it, and a larger standard error raises the OFL."
        notice = Notice("uncertain-msy", about("f_msy"), found, _TO_TIER_3)
        yield AuditLine.of(notice, "nonsense" if se > UNKNOWN else "odd")
    else:
        yield AuditLine.passed(found)

    if steepness.se is None:
        found = (
            f"Steepness ({steepness.estimate:.3g}) is fixed or on a bound, so the standard error "
            "of F_MSY omits its main source of uncertainty."
        )
        yield AuditLine.of(Notice("held-steepness", about("steepness"), found, _TO_TIER_3))
    share = estimates.value("b_msy") / estimates.value("b0")
    if share < LEAST_B_MSY:
        found = (
            f"B_MSY is only {percent(share)} of B0, so fishing at F_MSY would remove nearly all of "
            "the spawning biomass."
        )
        notice = Notice("uncertain-msy", about("b_msy"), found, _TO_TIER_3)
        yield AuditLine.of(notice, "nonsense")
