"""A run's or an evaluation's results, with their provenance."""

from dataclasses import replace

from assess.config.load import Stock, digest_of
from assess.core.results import Check, Estimates, Facts, Results, Row
from assess.core.version import versions
from assess.estimators.kept_fit import record_fit
from assess.harvest.advice import Histogram
from assess.harvest.findings import Findings
from assess.recording.rows import finding_rows, published_rows
from assess.study import Study


def results_of(stock: Stock, study: Study, kind: str, estimates: Estimates) -> Results:
    reader = study.stock.reader
    tables = {key: record.sha256 for key, record in reader.records.items() if record.format}
    facts = Facts(
        stated_settings=stock.config.model_dump(
            mode="json", include={"estimator", "harvest", "apportionment"}, exclude_unset=True
        ),
        signature=digest_of(stock.resolved(report=False), tables),
        alternatives_signature=stock.signature(),
    )
    if study.kept:
        facts["kept_estimator"] = study.kept.saved.estimator
        if title := study.kept.estimator_title:
            facts["estimator_title"] = title
    elif study.config.estimator:
        facts["estimator_title"] = study.config.estimator.title
    if study.config.harvest:
        facts["harvest_title"] = study.config.harvest.title
    return Results(
        kind=kind,
        stock=stock.id,
        model=stock.model,
        config=stock.resolved(),
        estimates=estimates,
        data=reader.data(),
        inputs=dict(reader.records),
        attachments=dict(study.attachments),
        warnings=list(reader.warnings),
        notes=list(reader.notes),
        labels=study.labels,
        facts=facts,
        versions=versions(),
    )


def results_of_run(stock: Stock, study: Study, findings: Findings) -> Results:
    rows = Estimates([*finding_rows(findings, study.stock), *published_rows(study.stock)])
    results = results_of(stock, study, "run", rows)
    results.details = _details(findings)
    results.checks = checks_of(findings)
    results.warnings += doubts_of(findings)
    results.facts.update(_facts(study, findings))
    record_fit(findings.fit, results)
    return results


def checks_of(findings: Findings) -> list[Check]:
    of_shares = findings.share_fit.checks if findings.share_fit else []
    renamed = [replace(check, name=f"Apportionment: {check.name}") for check in of_shares]
    return findings.fit.checks + renamed


def doubts_of(findings: Findings) -> list[str]:
    """The warnings of the fits, as against those of the inputs and the rules."""
    doubts = [check.detail for check in checks_of(findings) if check.outcome == "warning"]
    return doubts + findings.fit.warnings


def _details(findings: Findings) -> dict[str, list[Row]]:
    details = dict(findings.fit.details)
    for species, own in findings.advice.by_species.items():
        for quantity, histogram in own.histograms.items():
            rows = details.setdefault("distributions", [])
            rows += [{"species": species, "quantity": quantity} | row for row in _bins(histogram)]
    if findings.share_fit:
        details["apportionment_fits"] = findings.share_fit.details["index_fits"]
    if findings.region:
        details["added_catch"] = [
            {"year": year, "gear": mode, "catch": amount}
            for mode, catch in findings.region.catch.items()
            for year, amount in catch.items()
        ]
    return details


def _bins(histogram: Histogram) -> list[Row]:
    edges = histogram.edges.tolist()
    densities = [None] if histogram.densities is None else histogram.densities.tolist()
    return [
        {"lower": edges[i], "upper": edges[i + 1], "density": density}
        for i, density in enumerate(densities)
    ]


def _facts(study: Study, findings: Findings) -> Facts:
    config, stock = study.config, study.stock
    division = config.apportionment.model_dump(mode="json")
    if study.kept and study.kept.keeps_shares(config.apportionment):
        division = study.kept.saved.apportionment
    facts = Facts(
        members=findings.advice.members,
        rules=config.model_dump(mode="json", include={"harvest", "members"}),
        apportionment=division | {"whole_percents": study.whole_percents},
    )
    for own in findings.advice.by_species.values():
        if own.projection and own.projection.scenarios:
            scenarios = own.projection.scenarios
            facts["scenarios"] = {name: each.definition for name, each in scenarios.items()}
    if study.taken:
        facts["origins"] = {species: each.origin for species, each in study.taken.items()}
    if stock.catch and stock.catch.as_of:
        facts["catch_as_of"] = str(stock.catch.as_of)
    if stock.catch and stock.catch.part_years:
        facts["part_years"] = list(stock.catch.part_years)
    if reason := findings.overfishing.unknown.get(stock.year - 1):
        facts["unknown_status"] = reason
    return facts
