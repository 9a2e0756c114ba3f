import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import casadi
import distributed
import mici
import numpy as np
import psutil
import pytest

import assess
from assess.commands import terminal
from assess.core import parallel
from assess.core.parallel import Lost, Workers
from assess.evaluation.refit import guarded
from assess.evaluation.schedule import Schedule
from assess.evaluation.simulation import simulate
from assess.numerics.autodiff import Differentiated
from support import TIER5, contents, refusal, write_stock

LOCAL = {
    "threads_per_worker": 1,
    "dashboard_address": None,
    "host": "127.0.0.1",
    "silence_logs": 50,
}
RETRO = ("retro", "stock.yaml", "--peels", 2, "--no-report")


@pytest.fixture
def stock():
    return assess.load(write_stock(harvest=TIER5))


def test_a_seed_gives_the_same_results_for_any_number_of_jobs(stock):
    one, two = (simulate(stock, Schedule(Workers(jobs)), 12) for jobs in (1, 2))
    assert one.details == two.details


@pytest.mark.slow
def test_a_dask_cluster_gives_them_too_with_a_worker_killed_and_no_shared_files(stock):
    expected = simulate(stock, Schedule(Workers(1)), 40)
    with distributed.LocalCluster(n_workers=2, **LOCAL) as cluster:
        victim = psutil.Process(cluster.workers[0].pid)

        def on_progress(done, total):
            if done == 0:
                Path("survey.csv").unlink()
            if done == 5:
                victim.kill()

        found = simulate(
            stock,
            Schedule(Workers(scheduler=cluster.scheduler_address), on_progress=on_progress),
            40,
        )
        assert not victim.is_running()
    assert found.details == expected.details


@pytest.mark.slow
def test_a_scheduler_with_no_workers_is_noted_once(stock, cli, monkeypatch):
    with distributed.LocalCluster(n_workers=0, **LOCAL) as cluster:
        note = terminal.note

        def note_and_start_a_worker(text):
            note(text)
            cluster.scale(1)

        monkeypatch.setattr(terminal, "note", note_and_start_a_worker)
        done = cli(*RETRO, "--scheduler", cluster.scheduler_address)
    assert done.code == 0 and done.err.count("Waiting for workers") == 1


@pytest.mark.slow
def test_a_worker_with_other_code_is_refused(monkeypatch):
    def become_older():
        from assess.core import parallel

        del parallel._unseal_job

    monkeypatch.setattr(parallel, "code_digest", lambda: "mended")
    with distributed.LocalCluster(n_workers=1, **LOCAL) as cluster:
        workers = Workers(scheduler=cluster.scheduler_address)
        assert "(code mended), and a worker has" in refusal(list, workers.map(abs, [1], 1))
        with distributed.Client(cluster, set_as_default=False) as client:
            client.run(become_older)
        assert "a worker has an older assess" in refusal(list, workers.map(abs, [1], 1))


def test_refits_that_were_lost_with_their_worker_are_tried_again(stock, cli, monkeypatch):
    def lose_all(self, job, tasks, seconds_each):
        return [(task, Lost("Its process died.")) for task in tasks]

    with monkeypatch.context() as patch:
        patch.setattr(Workers, "map", lose_all)
        assert cli(*RETRO).code == 3
    done = cli(*RETRO)
    assert done.code == 0 and "Resuming" not in done.err


def test_refits_by_other_code_are_not_resumed(stock, monkeypatch):
    def resumed():
        counts = []
        simulate(stock, Schedule(Workers(1), Path("out"), lambda done, _: counts.append(done)), 3)
        return counts[0]

    assert [resumed(), resumed()] == [0, 3]
    monkeypatch.setattr("assess.evaluation.schedule.code_digest", lambda: "mended")
    assert resumed() == 0


@pytest.mark.parametrize(
    ("step", "stop", "code", "message"),
    [
        ("initialize", mici.errors.AdaptationError, 3, "No step size suits"),
        ("update", KeyboardInterrupt, 130, ""),
    ],
)
def test_a_chain_that_cannot_be_tuned_is_told_from_ctrl_c(
    stock, cli, monkeypatch, step, stop, code, message
):
    def fail(*arguments):
        raise stop

    monkeypatch.setattr(mici.adapters.DualAveragingStepSizeAdapter, step, fail)
    done = cli("mcmc", "stock.yaml", "--jobs", 1, "--no-report")
    assert done.code == code and message in done.err


def test_a_failed_evaluation_does_not_give_the_numbers_of_the_one_before():
    def equations(values):
        solution = casadi.solve(casadi.densify(casadi.diag(values)), casadi.DM.ones(5), "qr")
        return {"sum": casadi.sum1(solution)}, {}

    objective = Differentiated(equations, 5)
    values = [objective.value_and_gradient(np.full(5, each))[0] for each in (1.0, 0.0, 2.0)]
    assert values == pytest.approx([5, np.nan, 2.5], nan_ok=True)


@pytest.mark.slow
def test_a_task_that_fails_or_kills_its_process_loses_no_other():
    assert guarded(lambda task: 1 / task, 0).failure == "division by zero"
    Path("crash.py").write_text(
        "import os\ndef job(task):\n    return os._exit(1) if task == 2 else task * 10\n"
    )
    script = (
        "import crash\nfrom assess.core.parallel import Workers\n"
        "print(sorted(Workers(2).map(crash.job, range(5), 1)))"
    )
    printed = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert printed.strip() == str(
        [(0, 0), (1, 10), (2, Lost("Its process died.")), (3, 30), (4, 40)]
    )


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="it sends a POSIX signal to a process group")
def test_ctrl_c_leaves_no_process_and_the_study_resumes(stock, cli):
    arguments = ["simulate", "stock.yaml", "--replicates", "80", "--no-report"]
    command = [sys.executable, "-m", "assess", *arguments, "--jobs", "2", "--out", "out"]
    # A test run in the background would pass on its deafness to Ctrl-C.
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    options = {"start_new_session": True, "preexec_fn": listen}
    process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **options)
    while not any(
        file.read_text().count("truth") > 15 for file in Path("out/.assess").glob("progress-*")
    ):
        assert process.poll() is None
        time.sleep(0.02)
    family = psutil.Process(process.pid).children(recursive=True)
    os.killpg(process.pid, signal.SIGINT)
    assert "Traceback" not in process.communicate(timeout=30)[1] and process.returncode == 130
    alive = psutil.wait_procs(family, timeout=10)[1]
    assert len(family) >= 2 and all(each.status() == psutil.STATUS_ZOMBIE for each in alive)
    assert "Resuming" in cli(*arguments, "--jobs", 1, "--out", "out").err
    cli(*arguments, "--jobs", 1, "--out", "whole")
    assert contents("out") == contents("whole") and not list(Path("out/.assess").glob("progress-*"))
