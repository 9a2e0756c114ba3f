"""A run's or an evaluation's results, with their provenance."""

from dataclasses import asdict, replace

from assess.assessment.read import Assessment
from assess.assessment.recording.dependence import stages_of
from assess.assessment.recording.hidden import record_hidden
from assess.assessment.recording.rows import finding_rows, published_rows
from assess.assessment.update_year.kept_fit import record_fit
from assess.config.accept import judged, with_reasons
from assess.config.load import Config, digest_of
from assess.core.notices import Notice
from assess.core.rows import Row
from assess.core.version import versions
from assess.harvest.advice import Histogram, Projection
from assess.harvest.findings import Findings
from assess.results.audit import notices_of
from assess.results.estimates import Estimates
from assess.results.fit import Check
from assess.results.results import Facts, Results
from assess.stock.data import StockData


def results_of(config: Config, assessment: Assessment, kind: str, estimates: Estimates) -> Results:
    reader = assessment.stock.reader
    tables = {key: record.fingerprint for key, record in reader.records.items() if record.format}
    facts = Facts(
        stated_settings=config.settings.model_dump(
            mode="json", include={"estimator", "harvest", "apportionment"}, exclude_unset=True
        ),
        signature=digest_of(config.resolved(report=False), tables),
        alternatives_signature=config.signature(),
        stages=stages_of(config, reader.records),
    )
    if kind != "run":
        facts["warnings_of_settings"] = sorted({each.code for each in reader.warnings})
    if assessment.kept:
        facts["kept_estimator"] = assessment.kept.saved.estimator
        if title := assessment.kept.estimator_title:
            facts["estimator_title"] = title
    elif assessment.settings.estimator:
        facts["estimator_title"] = assessment.settings.estimator.title
    if assessment.settings.harvest:
        facts["harvest_title"] = assessment.settings.harvest.title
    results = Results(
        kind=kind,
        stock=config.id,
        model=config.model,
        config=config.resolved(),
        estimates=estimates,
        data=reader.data(),
        inputs=dict(reader.records),
        attachments=dict(assessment.attachments),
        notices=with_reasons(reader.warnings, config.settings.accept),
        notes=list(reader.notes),
        labels=assessment.labels,
        facts=facts,
        versions=versions(),
    )
    record_hidden(results, assessment)
    return results


def results_of_run(config: Config, assessment: Assessment, findings: Findings) -> Results:
    rows = Estimates([*finding_rows(findings, assessment.stock), *published_rows(assessment.stock)])
    results = results_of(config, assessment, "run", rows)
    results.details = _details(findings)
    results.checks = checks_of(findings)
    results.audit = findings.audit
    raised = [*assessment.stock.reader.warnings, *doubts_of(findings)]
    results.notices = judged(raised, config.settings.accept, config.place)
    results.facts.update(_facts(assessment, findings))
    record_fit(findings.fit, results)
    return results


def checks_of(findings: Findings) -> list[Check]:
    of_shares = findings.share_fit.checks if findings.share_fit else []
    return findings.fit.checks + [check.of("Apportionment") for check in of_shares]


def doubts_of(findings: Findings) -> list[Notice]:
    """The warnings of the fits and the audit, as against those of the inputs and the rules."""
    return replace(findings.fit, checks=checks_of(findings)).doubts + notices_of(findings.audit)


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


def _facts(assessment: Assessment, findings: Findings) -> Facts:
    config, stock = assessment.settings, assessment.stock
    division = config.model_dump(mode="json", include={"apportionment"})["apportionment"]
    if assessment.kept and assessment.kept.keeps_shares(config.apportionment):
        division = assessment.kept.saved.apportionment
    facts = Facts(
        members=findings.advice.members,
        rules=config.model_dump(mode="json", include={"harvest", "members"}),
        apportionment=division
        | {"whole_percents": assessment.whole_percents, "ofl_areas": assessment.ofl_areas},
    )
    for own in findings.advice.by_species.values():
        if own.projection and own.projection.scenarios:
            facts.update(_of_projection(own.projection))
    if assessment.taken:
        facts["origins"] = {species: each.origin for species, each in assessment.taken.items()}
    facts.update(catch_facts(stock))
    if reason := findings.overfishing.unknown.get(stock.year - 1):
        facts["unknown_status"] = reason
    return facts


def catch_facts(stock: StockData) -> Facts:
    facts = Facts()
    if stock.catch and stock.catch.as_of:
        facts["catch_as_of"] = str(stock.catch.as_of)
    if stock.catch and stock.catch.part_years:
        facts["part_years"] = list(stock.catch.part_years)
    return facts


def _of_projection(projection: Projection) -> Facts:
    verdicts = filter(None, (projection.overfished, projection.approaching_overfished))
    return Facts(
        scenarios={name: each.definition for name, each in projection.scenarios.items()},
        scenario_words={name: each.words for name, each in projection.scenarios.items()},
        assumed_catches=list(map(asdict, projection.assumed_catches)),
        verdicts=list(map(asdict, verdicts)),
    )
