"""`assess compare`, `retro`, `profile`, `jitter`, `mcmc` and `simulate`."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from assess.commands.options import Jobs, Model, NoReport, Out, StockName, option
from assess.core import limits
from assess.core.errors import ConvergenceError, InputError

if TYPE_CHECKING:
    from assess.results.results import Results

Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Send the refits to a Dask scheduler.")
]


def _count(text: str, least: int = 1) -> Any:
    return typer.Option(metavar="N", min=least, max=limits.REFITS, help=text)


def _words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",") if word.strip()]


def _numbers(option: str, text: str) -> list[float]:
    try:
        numbers = [float(word) for word in _words(text)]
    except ValueError:
        numbers = [math.nan]
    if not all(abs(number) < limits.LARGEST_NUMBER for number in numbers):
        raise InputError(f"{option}: '{text}' is not a list of numbers, such as 0.04,0.05,0.06.")
    return numbers


def compare(
    stock: StockName,
    models: Annotated[
        str, option("A,B", "Only these; `base` is the config with no alternative.")
    ] = "",
    bridge: Annotated[
        str, option("A,B", "These in order, with each step's effect on the ABC.")
    ] = "",
    leave_out: Annotated[
        bool, typer.Option("--leave-out", help="Drop one data set at a time.")
    ] = False,
    model: Model = None,
    out: Out = None,
    no_report: NoReport = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Set a stock's alternative models side by side."""
    from assess.evaluation.compare import compare

    if sum(map(bool, (models, bridge, leave_out))) > 1:
        raise InputError("Give only one of --models, --bridge and --leave-out.")
    name = "bridge" if bridge else "leave_out" if leave_out else "compare"
    evaluate = _prepare(name, stock, model, out, no_report, jobs, scheduler)
    evaluate(compare, _words(models or bridge), bool(bridge), leave_out)


def retro(
    stock: StockName,
    peels: Annotated[int, _count("How many years to remove.")] = 10,
    model: Model = None,
    out: Out = None,
    no_report: NoReport = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Refit without the last years of data, and give Mohn's rho."""
    from assess.evaluation.retrospective import retrospective

    _prepare("retro", stock, model, out, no_report, jobs, scheduler)(retrospective, peels)


def profile(
    stock: StockName,
    parameter: Annotated[
        str, typer.Argument(metavar="PARAMETER", help="As parameters.csv names it, or M or q.")
    ],
    values: Annotated[
        str, option("X,Y", "The values to fix it at. Default: 3 SEs to each side.")
    ] = "",
    points: Annotated[int, _count("How many default values.", 3)] = 11,
    prior_cv: Annotated[
        str, option("X,Y", "Estimate it under a prior with each of these CVs.")
    ] = "",
    hold: Annotated[list[str] | None, option("PARAMETER", "Keep this one at its estimate.")] = None,
    model: Model = None,
    out: Out = None,
    no_report: NoReport = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Profile the likelihood and the advice over a parameter."""
    from assess.evaluation.profile import profile

    name = f"{'prior' if prior_cv else 'profile'}_{parameter}"
    grid, cvs = _numbers("--values", values), _numbers("--prior-cv", prior_cv)
    evaluate = _prepare(name, stock, model, out, no_report, jobs, scheduler)
    evaluate(profile, parameter, grid, points, cvs, hold or [])


def jitter(
    stock: StockName,
    starts: Annotated[int, _count("How many starts.")] = 20,
    spread: Annotated[
        float,
        typer.Option(metavar="SD", min=0.001, max=10, help="Of the starts, on the log scale."),
    ] = 0.5,
    model: Model = None,
    out: Out = None,
    no_report: NoReport = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Refit from scattered starts, to look for a better optimum."""
    from assess.evaluation.jitter import jitter

    _prepare("jitter", stock, model, out, no_report, jobs, scheduler)(jitter, starts, spread)


def mcmc(
    stock: StockName,
    chains: Annotated[int, _count("How many chains.", 2)] = 4,
    draws: Annotated[
        int | None,
        _count("From each chain. Default: until they mix, up to 9,900.", 10),
    ] = None,
    warmup: Annotated[int, _count("Draws that tune each chain's step size.", 10)] = 120,
    acceptance: Annotated[
        float, typer.Option(metavar="P", min=0.5, max=0.999, help="Higher takes smaller steps.")
    ] = 0.9,
    model: Model = None,
    out: Out = None,
    no_report: NoReport = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Sample the posterior. Exits with 3 if the chains have not mixed."""
    from assess.evaluation.mcmc import mcmc
    from assess.evaluation.sampler import Sampling

    evaluate = _prepare("mcmc", stock, model, out, no_report, jobs, scheduler)
    evaluate(mcmc, Sampling(chains, draws, warmup, acceptance))


def simulate(
    stock: StockName,
    replicates: Annotated[int, _count("How many simulated data sets.")] = 200,
    model: Model = None,
    out: Out = None,
    no_report: NoReport = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Refit to data simulated from the fit, for bias and coverage."""
    from assess.evaluation.simulation import simulate

    _prepare("simulate", stock, model, out, no_report, jobs, scheduler)(simulate, replicates)


def _prepare(
    name: str,
    stock_name: str,
    model: str | None,
    out: Path | None,
    no_report: bool,
    jobs: int | None,
    scheduler: str | None,
) -> Callable[..., None]:
    """A function that runs an evaluation with its own arguments, then saves and prints it."""
    from assess.commands import terminal
    from assess.config.load import load_config
    from assess.core.parallel import Workers
    from assess.cycle import outputs
    from assess.cycle.failures import naming_earlier_outputs
    from assess.evaluation.schedule import Schedule
    from assess.results.storage.names import file_name

    config = load_config(stock_name, model)
    folder = out or outputs.run_folder(config) / file_name(name)
    outputs.refuse_advice_folder(folder)

    def evaluate(function: Callable[..., "Results"], *arguments: object) -> None:
        with naming_earlier_outputs(folder):
            with terminal.progress("Chains" if name == "mcmc" else "Refits") as on_progress:
                schedule = Schedule(Workers(jobs, scheduler, terminal.note), folder, on_progress)
                results = function(config, schedule, *arguments)
            notes = outputs.save(
                results, folder, not no_report, lambda: terminal.print_summary(results)
            )
        schedule.finish()
        terminal.print_warnings(notes)
        terminal.note(f"Wrote {folder}")
        if not no_report and outputs.holds_run_of(folder.parent, results):
            terminal.print_warnings(outputs.rebuild_report(folder.parent))
            terminal.note(f"Added it to the report in {folder.parent}")
        if any(check.outcome == "failed" for check in results.checks):
            raise ConvergenceError("The chains have not mixed. Their draws are saved.")

    return evaluate
