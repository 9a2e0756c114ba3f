"""This run against the saved runs that its config names, and against earlier assessments."""

from statistics import median

from assess.assessment.audit.audited import CHECK_UNITS, Audited, Lines, is_beyond, times
from assess.assessment.identity import Identity, identity_of
from assess.assessment.update_year.differences import differences
from assess.core.conversion import factor_between
from assess.core.notices import About, Notice
from assess.results.audit import AuditLine
from assess.results.quantities import TIME_SERIES, quantity_of
from assess.results.results import Results
from assess.stock.data import StockData
from assess.stock.intake import to_join
from assess.stock.scale import FAR

OTHER_SCALE = 10.0  # the factor between two assessments' series, in a typical year


def to_our_unit(saved: Results, stock: StockData) -> float | None:
    """The factor for a saved run's weights; None if only one of the two units is known."""
    return factor_between(saved.settings.units.biomass, stock.units.biomass)


def kept_run(run: Audited) -> Lines:
    if (kept := run.assessment.kept) is None:
        return
    identity = identity_of(kept.saved, run.stock, 1.0)
    place = run.stock.place("update_of")
    yield of_this_stock(
        identity, kept.saved, place, "the accepted run", run.stock, sets_limits=True
    )
    yield from map(AuditLine.of, differences(kept, run.assessment.settings, run.stock))
    yield AuditLine.passed("Its harvest rule and its estimator are the same as this config's.")


def last_run(run: Audited) -> Lines:
    if (saved := run.last_run) is not None:
        identity = identity_of(saved, run.stock, to_our_unit(saved, run.stock))
        place = run.stock.place("report.last_run")
        yield of_this_stock(identity, saved, place, "the last run", run.stock)


def of_this_stock(
    identity: Identity,
    saved: Results,
    place: str,
    which: str,
    stock: StockData,
    sets_limits: bool = False,
) -> AuditLine:
    """The data decide where there are any, and the names where there are none."""
    if identity.agreeing:
        return AuditLine.passed(f"Its {identity.agreeing} agrees with this stock's.")
    subject, ours = About(saved.name, place), stock.intake.name
    names = f"{which} is of '{saved.name}', and this stock is '{ours}'."
    if identity.differing:
        found = f"the {identity.differing} of {which} differs from this stock's in most years."
        remedy = "Check that the folder holds a run of this stock."
        if identity.names != "other":
            return AuditLine.of(Notice("other-stock-data", subject, found, remedy))
        notice = Notice("other-stock-data", subject, f"{names[:-1]}, and {found}", remedy)
        return AuditLine.of(notice, "mistake")
    if identity.names == "same":
        return AuditLine.passed("It has this stock's name, and no data that could be compared.")
    remedy = f"If they are the same stock, add {to_join(ours, saved.name)}."
    is_fatal = identity.names == "other" and sets_limits
    remedy = (
        f"One stock's fit cannot set the limits of another stock. {remedy}" if is_fatal else remedy
    )
    notice = Notice("other-stock-name", subject, names, remedy)
    return AuditLine.of(notice, "mistake" if is_fatal else "odd")


def earlier_assessments(run: Audited) -> Lines:
    if (table := run.stock.reader.kept("earlier_assessments")) is None:
        return
    count = 0
    for (name, species), rows in table.groups("assessment", "species").items():
        for quantity in (each for each in TIME_SERIES if each in rows):
            series = run.fit.estimates.series(quantity, species=run.stock.in_catch(species))
            series = series or run.fit.estimates.series(quantity, species=species)
            ours = {year: row.estimate for year, row in series.items() if row.estimate > 0}
            theirs = {year: value for year, value in rows.keys(("year", quantity)) if value > 0}
            if not (ours and theirs):
                continue
            count += 1
            if found := _other_scale(theirs, ours):
                found = f"the {quantity_of(quantity).words} of the assessment '{name}' {found}"
                subject = table.about(name, species, quantity)
                yield AuditLine.of(Notice("earlier-scale", subject, found, CHECK_UNITS))
    if count:
        yield AuditLine.passed(
            f"All time series from earlier assessments ({count}) are on the same scale as this "
            "assessment's."
        )


def _other_scale(theirs: dict[int, float], ours: dict[int, float]) -> str:
    """A year that this assessment does not have is compared with the nearest that it has."""
    ratios = {
        year: value / ours[min(ours, key=lambda other: abs(other - year))]
        for year, value in theirs.items()
    }
    usual = median([ratios[year] for year in ratios if year in ours] or ratios.values())
    if is_beyond(usual, OTHER_SCALE):
        return f"is typically {times(usual)} this assessment's."
    for year, ratio in ratios.items():
        if is_beyond(ratio, FAR) and is_beyond(theirs[year] / median(theirs.values()), FAR / 10):
            return f"is {times(ratio)} this assessment's in {year}."
    return ""
