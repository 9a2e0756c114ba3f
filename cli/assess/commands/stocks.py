"""`assess list`, `check`, `new` and `schema`: finding, checking and starting configs."""

from pathlib import Path
from typing import Annotated

import typer

from assess.commands.options import Model, StockName, stock_option
from assess.core.errors import InputError


def list_stocks() -> None:
    """List the stocks in ./configs and the bundled ones."""
    from assess.commands import terminal
    from assess.config.load import load_stock
    from assess.config.locate import known_stocks, local_stocks

    local = local_stocks()
    for name, path in known_stocks().items():
        terminal.paragraph(f"{name} ({path if name in local else 'bundled'})", "bold")
        try:
            stock = load_stock(path)
        except InputError:
            terminal.paragraph(f"Has errors: see `assess check {name}`.", indent="  ")
            continue
        config = stock.config
        methods = [block.title for block in (config.estimator, config.harvest) if block]
        terminal.paragraph(
            ", ".join([config.name, str(config.assessment_year), *methods]), "", "  "
        )
        if stock.alternatives:
            terminal.paragraph(f"Alternatives: {', '.join(stock.alternatives)}", indent="  ")


def check(stock: StockName, model: Model = None) -> None:
    """Validate a stock, and show how its files were understood."""
    from assess.commands import terminal
    from assess.config.load import load_stock
    from assess.picture import picture_of
    from assess.runner import check_stock

    loaded = load_stock(stock, model)
    study = check_stock(loaded)
    reader = study.stock.reader
    if loaded.config.report.has_authors_text:
        from assess.chapter_check import check_report

        reader.warnings += check_report(loaded, study)
    for key, record in reader.records.items():
        terminal.paragraph(f"{key}: {record.file}", "bold")
        columns = (
            n if h.casefold() == n else f"{n} (from '{h}')" for n, h in record.columns.items()
        )
        facts = {
            "Read": f"{record.rows:,} rows of {record.format}" if record.rows else record.format,
            "Columns": ", ".join(columns),
            "Years": record.years,
            "Units": record.units,
            "Left out": "; ".join(record.left_out),
        }
        for label, text in facts.items():
            if text:
                terminal.paragraph(f"{label}: {text}", indent="  ")
        for step in record.steps:
            terminal.paragraph(step, indent="  ")
        if record.steps and (table := reader.kept(key)) is not None:
            terminal.print_first_rows(table.rows())
    terminal.print_notes(reader.notes)
    terminal.print_warnings(reader.warnings)
    terminal.paragraph()
    terminal.paragraph(f"{loaded.config.name}: the config and its inputs are valid.", "bold")
    for label, text in picture_of(study):
        terminal.paragraph(f"{label}: {text}", indent="  ")


def new(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The new stock's short name.")],
    method: Annotated[
        str | None,
        typer.Option(
            "--method",
            metavar="METHOD",
            help="random_effects (the default), age_structured, surplus_production, "
            "survey_average, numbers_at_age, tier1, tier6 or complex.",
        ),
    ] = None,
    source: Annotated[str | None, stock_option("--from", "Copy this bundled stock.")] = None,
) -> None:
    """Start a stock: a commented config and example tables."""
    from assess.commands import terminal
    from assess.config.examples import copied_files, example_files
    from assess.storage.folder import write_new_files

    if method and source:
        raise InputError("Give only one of --method and --from.")
    files = (
        copied_files(name, source) if source else example_files(name, method or "random_effects")
    )
    write_new_files(Path(), files)
    for file in files:
        print(file)
    held = f"the data of {source}" if source else "made-up data"
    terminal.note(f"The tables hold {held}. Try `assess run {name}`, then put yours in.")


def schema() -> None:
    """Print the JSON Schema of a config, for editors."""
    import json

    from assess.config.schema import json_schema

    print(json.dumps(json_schema(), indent=2))
