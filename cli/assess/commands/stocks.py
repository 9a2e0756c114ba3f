"""The commands that help to write a config or a chapter, and fit nothing."""

from pathlib import Path
from typing import Annotated

from assess.commands.options import Model, StockName, argument, option, stock_option
from assess.core.errors import InputError
from assess.core.shell import command


def list_stocks() -> None:
    """List the stocks in ./configs and the bundled ones."""
    from assess.commands import terminal
    from assess.config.load import load_config
    from assess.config.locate import known_stocks, local_stocks

    local = local_stocks()
    for name, path in known_stocks().items():
        terminal.paragraph(f"{name} ({path if name in local else 'bundled'})", "bold")
        try:
            config = load_config(path)
        except InputError:
            terminal.paragraph(
                f"Has errors. To see them, run {command('check', name)}.", indent="  "
            )
            continue
        settings = config.settings
        methods = [block.title for block in (settings.estimator, settings.harvest) if block]
        facts = [settings.name, str(settings.assessment_year), *methods]
        terminal.paragraph(", ".join(facts), indent="  ")
        if config.alternatives:
            terminal.paragraph(f"Alternatives: {', '.join(config.alternatives)}", indent="  ")


def check(stock: StockName, model: Model = None) -> None:
    """Validate a stock, and show how its files were read."""
    from assess.assessment.overview import overview_of
    from assess.assessment.runner import check_config
    from assess.commands import terminal
    from assess.config.accept import unmatched, with_reasons
    from assess.config.load import load_config
    from assess.cycle.further_documents import check_documents
    from assess.inputs.account_words import lines_of

    config = load_config(stock, model)
    check_documents(config)
    assessment = check_config(config)
    reader = assessment.stock.reader
    if config.settings.report.catch_report:
        from assess.cycle.catch_report_check import check_catch_report

        check_catch_report(config, assessment)
    unchecked = []
    if config.settings.report.has_authors_text:
        from assess.cycle.chapter_check import check_report, outlook_of, warn_of_text

        outlook = outlook_of(config, assessment)
        warn_of_text(config, assessment, outlook)
        unchecked = check_report(outlook)
    for key, record in reader.records.items():
        terminal.paragraph(f"{key}: {record.file}", "bold")
        columns = (
            n if h.casefold() == n else f"{n} (from '{h}')" for n, h in record.columns.items()
        )
        facts = {
            "Format": record.format,
            "Columns": ", ".join(columns),
            "Years": record.years,
            "Units": record.units,
            "Lines with no data": "; ".join(record.skipped_lines),
        }
        account = lines_of(record.account) if record.account else []
        for label, text in (*facts.items(), *account):
            if text:
                terminal.paragraph(f"{label}: {text}", indent="  ")
        for step in record.steps:
            terminal.paragraph(step, indent="  ")
        if record.steps and (table := reader.kept(key)) is not None:
            terminal.print_first_rows(table.rows())
    terminal.print_notes(reader.notes)
    terminal.print_warnings(unchecked)
    accept = config.settings.accept
    for entry in unmatched(reader.warnings, accept):
        terminal.note(
            f"Note: `accept` has {entry.code} for '{entry.subject}', which matches no warning "
            "about the inputs. A run will show whether it matches one about the fit or the advice."
        )
    terminal.print_notices(with_reasons(reader.warnings, accept), bool(accept))
    terminal.paragraph()
    terminal.paragraph(f"{config.settings.name}: the config and its inputs are valid.", "bold")
    for label, text in overview_of(assessment):
        terminal.paragraph(f"{label}: {text}", indent="  ")


def new(
    name: Annotated[str, argument("NAME", "The new stock's short name.")],
    method: Annotated[
        str | None,
        option(
            "METHOD",
            "random_effects (the default), age_structured, surplus_production, "
            "survey_average, numbers_at_age, tier1, tier6 or complex.",
            "--method",
        ),
    ] = None,
    source: Annotated[str | None, stock_option("--from", "Copy this bundled stock.")] = None,
) -> None:
    """Start a stock with a commented config and example tables."""
    from assess.commands import terminal
    from assess.config.examples import copied_files, example_files
    from assess.results.storage.folder import write_new_files

    if method and source:
        raise InputError("Give only one of --method and --from.")
    files = (
        copied_files(name, source) if source else example_files(name, method or "random_effects")
    )
    write_new_files(Path(), files)
    for file in files:
        print(file)
    held = f"the data of {source}" if source else "made-up data"
    terminal.note(
        f"The tables contain {held}. Try {command('run', name)}, then replace them with your own."
    )


def schema() -> None:
    """Print the JSON Schema of a config, for editors."""
    import json

    from assess.config.schema import json_schema

    print(json.dumps(json_schema(), indent=2))


def outline(
    stock: StockName,
    out: Annotated[Path, option("FILE", "Where to write it.")] = Path("chapter.md"),
) -> None:
    """Copy the built-in chapter outline for a stock, so that you can edit it."""
    from assess.commands import terminal
    from assess.config.load import load_config
    from assess.report.chapter.outline import built_in
    from assess.results.storage.folder import write_new_files

    write_new_files(out.parent, {out.name: built_in(load_config(stock).settings).encode()})
    terminal.note(
        f"Wrote {out}. To use it, give its path as `chapter` under `report` in the config."
    )


def names(folder: Annotated[Path, argument("DIR", "The folder of a saved run.")]) -> None:
    """List the tables, figures and values that a run's chapter can use."""
    from assess.commands import terminal
    from assess.cycle.outputs import exhibits_in
    from assess.report.chapter.parts.registry import part_names
    from assess.report.nodes import words_of

    results, exhibits = exhibits_in(folder)
    for name, exhibit in exhibits.items():
        terminal.paragraph(f"@{name}", "bold")
        terminal.paragraph(words_of(exhibit.caption).removeprefix(f"{results.name}: "), indent="  ")
    quantities = sorted({row.quantity for row in results.estimates})
    for form, choices in (("{{part NAME}}", part_names()), ("{{NAME year=Y+1}}", quantities)):
        terminal.paragraph(form, "bold")
        terminal.paragraph(", ".join(choices), indent="  ")
