"""`assess compare`, `retro`, `profile`, `jitter`, `mcmc` and `simulate`."""

import math
from collections.abc import Callable
from functools import partial
from inspect import Signature, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from assess.commands.options import Jobs, Model, NoReport, Out, StockName, argument, option
from assess.core import limits
from assess.core.errors import ConvergenceError, InputError

if TYPE_CHECKING:
    from assess.config.load import Config
    from assess.evaluation.schedule import Schedule
    from assess.results.results import Results

Scheduler = Annotated[str | None, option("ADDRESS", "Send the refits to a Dask scheduler.")]
Runs = Annotated[
    list[str] | None,
    option("PATTERN", 'Read finished Stock Synthesis runs, such as "run*/Report.sso", in quotes.'),
]
# The name of its folder, and the function that runs it.
Evaluation = tuple[str, Callable[["Config", "Schedule"], "Results"]]


def _command(choose: Callable[..., Evaluation]) -> Callable[..., None]:
    """The command that runs, saves and prints an evaluation. `choose` takes its own options."""

    def command(
        stock: StockName,
        *,
        model: Model = None,
        out: Out = None,
        no_report: NoReport = False,
        jobs: Jobs = None,
        scheduler: Scheduler = None,
        **own_options: Any,
    ) -> None:
        from assess.commands import terminal
        from assess.config.load import load_config
        from assess.core.parallel import Workers
        from assess.cycle import outputs
        from assess.cycle.failures import naming_earlier_outputs
        from assess.cycle.left_files import left_clause
        from assess.evaluation.schedule import Schedule
        from assess.results.storage.names import file_name

        name, evaluate = choose(**own_options)
        config = load_config(stock, model)
        folder = out or outputs.run_folder(config) / file_name(name)
        outputs.refuse_advice_folder(folder)
        with naming_earlier_outputs(folder):
            with terminal.progress("Chains" if name == "mcmc" else "Refits") as on_progress:
                schedule = Schedule(Workers(jobs, scheduler, terminal.note), folder, on_progress)
                results = evaluate(config, schedule)
            show = partial(terminal.print_summary, results)
            notes = outputs.save(results, folder, not no_report, show)
        schedule.finish()
        terminal.print_warnings(notes)
        terminal.print_written(folder)
        if not no_report and outputs.holds_run_of(folder.parent, results):
            later = outputs.rebuild_report(folder.parent)
            terminal.print_warnings(each for each in later if each not in notes)
            terminal.note(f"Added it to the report in {folder.parent}{left_clause(folder.parent)}")
        if any(check.outcome == "failed" for check in results.checks):
            raise ConvergenceError("The chains have not mixed. Their draws are saved.")

    # Typer takes a command's options from its signature, and its help from its docstring.
    stock, *shared, _ = signature(command).parameters.values()
    own = signature(choose).parameters.values()
    command.__signature__ = Signature([stock, *own, *shared])  # type: ignore[attr-defined]
    command.__doc__ = choose.__doc__
    return command


def _count(text: str, least: int = 1) -> Any:
    return option("N", text, min=least, max=limits.REFITS)


def _refuse_beside_runs(**options: object) -> None:
    if given := [f"--{name.replace('_', '-')}" for name, value in options.items() if value]:
        raise InputError(
            f"{given[0]} sets refits, but --runs only reads finished runs. Remove one of the two."
        )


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


@_command
def compare(
    models: Annotated[
        str, option("A,B", "Compare only these models. `base` is the base model.")
    ] = "",
    bridge: Annotated[
        str, option("A,B", "Run these models in order, and show each one's effect on the ABC.")
    ] = "",
    leave_out: Annotated[
        bool, typer.Option("--leave-out", help="Drop one data set at a time.")
    ] = False,
    since: Annotated[
        Path | None,
        option("DIR", "Bridge from this accepted run's ABC to the config's, step by step."),
    ] = None,
    order: Annotated[str, option("A,B", "With --since: the changes to make first.")] = "",
) -> Evaluation:
    """Compare a stock's alternative models, or bridge from an accepted run."""
    if sum(map(bool, (models, bridge, leave_out, since))) > 1:
        raise InputError("Give only one of --models, --bridge, --leave-out and --since.")
    if since:
        from assess.evaluation.bridge.bridge import bridge as from_accepted

        return "since", partial(from_accepted, since=since, order=_words(order))
    if order:
        raise InputError("--order arranges the steps of --since. Add --since, or remove it.")
    from assess.evaluation.compare import compare

    name = "bridge" if bridge else "leave_out" if leave_out else "compare"
    chosen = _words(models or bridge)
    return name, partial(compare, models=chosen, bridge=bool(bridge), leave_out=leave_out)


@_command
def retro(
    peels: Annotated[int | None, _count("Number of retrospective peels. Default: 10.")] = None,
    runs: Runs = None,
) -> Evaluation:
    """Run a retrospective analysis, and calculate Mohn's rho."""
    if runs:
        from assess.evaluation.finished.retro import finished_retro

        _refuse_beside_runs(peels=peels)
        return "retro", partial(finished_retro, patterns=runs)
    from assess.evaluation.retrospective import retrospective

    return "retro", partial(retrospective, peels=peels or 10)


@_command
def profile(
    parameter: Annotated[str, argument("PARAMETER", "A name from parameters.csv, or M or q.")],
    values: Annotated[
        str,
        option(
            "X,Y",
            "Fix the parameter at these values. Default: 3 standard errors to each side.",
        ),
    ] = "",
    points: Annotated[
        int | None, _count("Number of values in the default range. Default: 11.", 3)
    ] = None,
    prior_cv: Annotated[
        str, option("X,Y", "Estimate the parameter under a prior with each of these CVs.")
    ] = "",
    hold: Annotated[
        list[str] | None, option("PARAMETER", "Fix this other parameter at its estimate.")
    ] = None,
    runs: Runs = None,
) -> Evaluation:
    """Profile the likelihood and the advice over a parameter."""
    if runs:
        from assess.evaluation.finished.profile import finished_profile

        _refuse_beside_runs(values=values, points=points, prior_cv=prior_cv, hold=hold)
        return f"profile_{parameter}", partial(finished_profile, patterns=runs, name=parameter)
    from assess.evaluation.profile import profile

    grid, cvs = _numbers("--values", values), _numbers("--prior-cv", prior_cv)
    return f"{'prior' if prior_cv else 'profile'}_{parameter}", partial(
        profile, name=parameter, values=grid, points=points or 11, prior_cvs=cvs, hold=hold or []
    )


@_command
def jitter(
    starts: Annotated[int | None, _count("Number of starting points. Default: 20.")] = None,
    spread: Annotated[
        float | None,
        option("SD", "Log-scale SD of the starting values. Default: 0.5.", min=0.001, max=10),
    ] = None,
    runs: Runs = None,
) -> Evaluation:
    """Refit from random starting values, to look for a better optimum."""
    if runs:
        from assess.evaluation.finished.jitter import finished_jitter

        _refuse_beside_runs(starts=starts, spread=spread)
        return "jitter", partial(finished_jitter, patterns=runs)
    from assess.evaluation.jitter import jitter

    return "jitter", partial(jitter, starts=starts or 20, spread=spread or 0.5)


@_command
def mcmc(
    chains: Annotated[int, _count("Number of chains.", 2)] = 4,
    draws: Annotated[
        int | None, _count("Draws from each chain. Default: until the chains mix, up to 9,900.", 10)
    ] = None,
    warmup: Annotated[int, _count("Draws that tune each chain's step size.", 10)] = 120,
    acceptance: Annotated[
        float,
        option(
            "P", "Target acceptance rate. A higher rate takes smaller steps.", min=0.5, max=0.999
        ),
    ] = 0.9,
) -> Evaluation:
    """Sample the posterior. The exit code is 3 if the chains have not mixed."""
    from assess.evaluation.mcmc import mcmc
    from assess.evaluation.sampler import Sampling

    return "mcmc", partial(mcmc, sampling=Sampling(chains, draws, warmup, acceptance))


@_command
def simulate(
    replicates: Annotated[int, _count("Number of simulated data sets.")] = 200,
) -> Evaluation:
    """Refit to simulated data, to measure bias and interval coverage."""
    from assess.evaluation.simulation import simulate

    return "simulate", partial(simulate, replicates=replicates)
