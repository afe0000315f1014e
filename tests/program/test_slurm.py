"""doc/slurm.sh and other launchers. The scripts in stand_ins/ play Slurm's part."""

import os
import subprocess
from pathlib import Path

import pytest

from checkpoints import BLAST, stop_at
from conftest import CASES, Result

ROOT = CASES.parent


@pytest.fixture
def job(tercet, tmp_path, monkeypatch):
    for folder in ROOT / "tests/stand_ins", Path(os.environ["TERCET"]).parent:
        monkeypatch.setenv("PATH", str(folder), prepend=os.pathsep)
    monkeypatch.setenv("SLURM_JOB_ID", "77")
    monkeypatch.delenv("SLURM_MPI_TYPE", raising=False)

    def run(settings):
        folder = tmp_path / "results"
        words = tercet.command("blast", settings, folder=folder)[1:]
        process = subprocess.run(["bash", ROOT / "doc/slurm.sh", *words], text=True, timeout=600,
                                 stdin=subprocess.DEVNULL, capture_output=True)
        return Result(process, folder)

    return run


def test_a_job_is_requeued_until_its_run_is_finished(tercet, job):
    first = job(BLAST | stop_at(5))
    assert first.status == 0 and first.out.endswith("scontrol requeue 77\n")
    second = job(BLAST | stop_at(5))
    assert second.status == 0 and "Resuming" in second.out and "scontrol" not in second.out
    assert second.summary["ranks"] == 2 and second.checksum == tercet("blast", BLAST).checksum


def test_a_job_that_fails_is_not_requeued(job):
    run = job(BLAST | {"Boundaries/All": "prescribed", "Boundary state/p": 1,
                       "Boundary state/rho": "1 + sqrt(0.005 - t)"})
    assert run.status != 0 and "--resume goes on from" in run.err and "scontrol" not in run.out


def test_tasks_that_mpi_has_not_joined_are_refused(job, monkeypatch):
    monkeypatch.setenv("SLURM_MPI_TYPE", "none")
    run = job(BLAST)
    assert run.status != 0 and run.err.count("srun --mpi=pmix") == 2
    assert "scontrol" not in run.out and not run.folder.exists()


@pytest.mark.parametrize("variable", ["SLURM_STEP_NUM_TASKS", "OMPI_COMM_WORLD_SIZE", "PMI_SIZE"])
def test_one_of_several_copies_is_refused_whoever_started_it(tercet, monkeypatch, variable):
    monkeypatch.setenv(variable, "3")
    run = tercet("sod", status=2)
    assert "started 3 processes" in run.err and variable in run.err and not run.folder.exists()


@pytest.mark.parametrize("variables", [
    {"SLURM_NTASKS": 8}, {"SLURM_STEP_NUM_TASKS": 1},
    {"SLURM_STEP_NUM_TASKS": 8, "SLURM_TASK_PID": os.getpid()}],
    ids=["in a batch script", "as the only task", "from a shell that is the task"])
def test_a_single_rank_may_run_within_a_job(tercet, monkeypatch, variables):
    for name, value in variables.items():
        monkeypatch.setenv(name, str(value))
    assert tercet("sod").summary["ranks"] == 1
