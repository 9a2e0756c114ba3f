import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import distributed
import psutil
import pytest

import assess
from assess.evaluation.refit import guarded
from assess.evaluation.schedule import Schedule
from assess.evaluation.simulation import simulate
from assess.parallel import Lost, Workers
from support import TIER5, contents, write_stock


@pytest.fixture
def stock():
    return assess.load(write_stock(harvest=TIER5))


def test_a_seed_gives_the_same_results_for_any_number_of_jobs(stock):
    one, two = (simulate(stock, Schedule(Workers(jobs)), 12) for jobs in (1, 2))
    assert one.details == two.details


def test_a_dask_cluster_gives_them_too_with_a_worker_killed_and_no_shared_files(stock):
    expected = simulate(stock, Schedule(Workers(1)), 40)
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "dashboard_address": None,
        "host": "127.0.0.1",
    }
    with distributed.LocalCluster(**options, silence_logs=50) as cluster:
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


def test_a_task_that_fails_or_kills_its_process_loses_no_other():
    assert guarded(lambda task: 1 / task, 0).failure == "division by zero"
    Path("crash.py").write_text(
        "import os\ndef job(task):\n    return os._exit(1) if task == 2 else task * 10\n"
    )
    script = (
        "import crash\nfrom assess.parallel import Workers\n"
        "print(sorted(Workers(2).map(crash.job, range(5), 1)))"
    )
    printed = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert printed.strip() == str(
        [(0, 0), (1, 10), (2, Lost("Its process died.")), (3, 30), (4, 40)]
    )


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
