"""What a retrospective analysis shows, beyond its Mohn's rho."""

from assess.core.words import uncapitalized
from assess.report import nodes
from assess.report.findings.sentence import Finding, bounds_of
from assess.report.numbers import Style
from assess.results.quantities import USUAL_RHO
from assess.results.results import Results


def retrospective_findings(retro: Results) -> list[Finding]:
    """A pattern is claimed where rho is outside its usual range, and most peels err that way."""
    estimates = retro.estimates
    is_judged = (q for q in ("spawning_biomass", "biomass") if estimates.get("mohns_rho", source=q))
    if (quantity := next(is_judged, None)) is None:
        return []
    rho = estimates.value("mohns_rho", source=quantity)
    rows = estimates.select("peel_error", source=quantity, species="")
    errors = {row.scenario: row.estimate for row in rows}
    alike, name = sum(error * rho > 0 for error in errors.values()), Style.of(retro).name(quantity)
    said = []
    if not USUAL_RHO[0] <= rho <= USUAL_RHO[1] and alike > max(len(errors) / 2, 1):
        side, way = ("above", "downward") if rho > 0 else ("below", "upward")
        said.append(
            f"Estimates of {uncapitalized(name)} have tended to be revised {way} as data were "
            f"added: {_count(alike, len(errors))} peels end {side} the fit to all data"
        )
    if (within := _ends_within(retro, quantity, errors)) is not None and len(errors) > 1:
        said.append(
            f"The terminal-year estimate lies within the 95% interval of the fit to all data in "
            f"{_count(within, len(errors))} peels"
        )
    return list(map(nodes.text, said))


def _count(some: int, total: int) -> str:
    return f"all {total}" if some == total else f"{some or 'none'} of the {total}"


def _ends_within(retro: Results, quantity: str, errors: dict[str, float]) -> int | None:
    """None unless the full fit has an interval in each peel's last year."""
    smoothed = retro.estimates.series(f"smoothed_{quantity}", scenario="base")  # as rho has it
    full = smoothed or retro.estimates.series(quantity, scenario="base")
    years = {row["scenario"]: row["year"] for row in retro.details["refits"]}
    count = 0
    for peel, error in errors.items():
        row = full.get(years[peel])
        if row is None or (bounds := bounds_of(row)) is None:
            return None
        count += bounds[0] <= row.estimate * (1 + error) <= bounds[1]
    return count
