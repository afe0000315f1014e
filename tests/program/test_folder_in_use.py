"""An output folder has one run at a time."""

import signal
import subprocess

import pytest

from checkpoints import BLAST, ENDLESS, running, snapshot, wait_until

IN_USE = "is in use by another run"


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_second_run_is_refused_and_changes_nothing(tercet, tmp_path, ranks):
    folder = tmp_path / "results"
    with running(tercet, ENDLESS, folder) as first:
        wait_until((folder / "solution-0000.csv").exists)
        first.send_signal(signal.SIGSTOP)
        before = snapshot(folder, "solution*") | snapshot(folder, "*.prm")
        for flags in [], ["--resume"], ["--overwrite"], ["--convergence", 2]:
            run = tercet("sod", None, *flags, folder=folder, ranks=ranks, status=2)
            assert run.err.count(IN_USE) == 1
        assert before.items() <= snapshot(folder).items() and not list(folder.glob("cells-*"))

    # The first run has been killed.
    assert tercet("sod", folder=folder).summary["time"] == 0.2


def test_a_study_changes_no_folder_if_one_is_in_use(tercet, tmp_path):
    with running(tercet, ENDLESS, tmp_path / "cells-800"):
        wait_until((tmp_path / "cells-800/solution-0000.csv").exists)
        assert IN_USE in tercet("sod", None, "--convergence", 2, folder=tmp_path, status=2).err
    assert not (tmp_path / "cells-400").exists()


def test_of_copies_that_start_together_in_a_new_folder_one_runs(tercet, tmp_path):
    command = tercet.command("blast", ENDLESS, folder=tmp_path / "new")
    copies = [subprocess.Popen(command, text=True, stdout=subprocess.DEVNULL,
                               stderr=subprocess.PIPE) for _ in range(3)]
    try:
        wait_until(lambda: sum(copy.poll() is not None for copy in copies) >= 2)
    finally:
        for copy in copies:
            copy.terminate()
    ends = sorted((copy.wait(120), IN_USE in copy.stderr.read()) for copy in copies)
    assert ends == [(2, True), (2, True), (3, False)]


def test_a_running_case_can_be_exported(tercet):
    folder = tercet("blast", ENDLESS | {"Checkpoint/Stop after steps": 2}, status=3).folder
    with running(tercet, ENDLESS, folder, "--resume") as process:
        assert "Resuming" in process.stdout.readline()
        tercet("blast", BLAST, "--export", "view", folder=folder)
    assert (folder / "view.csv").exists()
