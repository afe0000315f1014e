"""Runs that a signal, a kill or the clock ends."""

import random
import re
import signal
import time
from pathlib import Path

import pytest

from checkpoints import BLAST, ENDLESS, assert_same_run, every, running, saved_steps, wait_until


def catches_ctrl_c(process):
    mask = re.search(r"SigCgt:\s*(\w+)", Path(f"/proc/{process.pid}/status").read_text())[1]
    return int(mask, 16) >> (signal.SIGINT - 1) & 1


@pytest.mark.parametrize("name, ranks", [("SIGUSR1", 1), ("SIGTERM", 1), ("SIGINT", 1),
                                         ("SIGUSR1", 3)])
def test_a_signal_stops_the_run_with_a_checkpoint(tercet, tmp_path, name, ranks):
    with running(tercet, ENDLESS, tmp_path, ranks=ranks) as process:
        wait_until((tmp_path / "solution-0000.csv").exists)
        process.send_signal(signal.Signals[name])
        assert f"by {name}" in process.communicate(timeout=120)[0]
    assert process.returncode == 3 and len(saved_steps(tmp_path)) == 1


def test_a_signal_during_the_setup_stops_the_run_after_one_step(tercet, tmp_path):
    with running(tercet, ENDLESS, tmp_path) as process:
        wait_until(lambda: catches_ctrl_c(process))
        process.send_signal(signal.SIGUSR1)
        assert process.wait(120) == 3
    assert saved_steps(tmp_path) == [1]


def test_a_second_ctrl_c_ends_the_run_at_once(tercet, tmp_path):
    with running(tercet, ENDLESS, tmp_path) as process:
        wait_until(lambda: catches_ctrl_c(process))
        process.send_signal(signal.SIGINT)
        wait_until(lambda: not catches_ctrl_c(process))
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == -signal.SIGINT


def test_the_clock_saves_and_stops_on_all_ranks_alike(tercet):
    clock = {"Checkpoint/Minutes": "0.02/60", "Checkpoint/Stop after minutes": "2/60"}
    run = tercet("blast", ENDLESS | clock, ranks=3, status=3)
    assert "Stop after minutes" in run.out
    assert saved_steps(run.folder)[1:] == [run.summary["steps"]]


def test_a_run_killed_at_ten_moments_resumes_to_the_unbroken_result(tercet, tmp_path):
    case = BLAST | {"End time": 0.3, "Output/Interval": 0.003}
    folder = tmp_path / "killed"
    moments = random.Random(1)
    for _ in range(10):
        reached = max(saved_steps(folder), default=0)
        with running(tercet, case | every(1), folder, "--resume") as process:
            wait_until(lambda: max(saved_steps(folder), default=0) > reached)
            time.sleep(moments.uniform(0, 0.02))
        assert process.returncode == -signal.SIGKILL
    assert_same_run(tercet("blast", case, "--resume", folder=folder), tercet("blast", case))
