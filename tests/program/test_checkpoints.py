"""A resumed run is the unbroken run."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from cases import blocks, mixed_sides, rough_gas, stretched
from checkpoints import BLAST, assert_same_run, every, frame_times, saved_steps, snapshot, stop_at


def test_a_stopped_run_resumes_to_the_same_bits_on_any_ranks(tercet, tmp_path):
    unbroken = tercet("blast", BLAST)
    assert not saved_steps(unbroken.folder)
    (at_frame,) = unbroken.history["step"][unbroken.history["time"] == 0.01].astype(int)
    for step, writers, readers in [(5, 1, 1), (8, 2, 3), (6, 1, 2), (at_frame, 3, 1)]:
        stopped = tercet("blast", BLAST | stop_at(step), ranks=writers, status=3)
        assert saved_steps(stopped.folder) == [step] and "--resume" in stopped.out
        resumed = tercet("blast", BLAST | stop_at(step), "--resume", ranks=readers,
                         folder=stopped.folder)
        assert_same_run(resumed, unbroken)
        assert saved_steps(resumed.folder) == [step, unbroken.summary["steps"]]


@pytest.mark.parametrize("dimension, cells, block, levels", [
    (1, 32, 4, 3), (1, 32, 32, 0), (2, 16, 16, 0),
    pytest.param(3, 8, 4, 1, marks=pytest.mark.long),
    pytest.param(2, 128, 4, 1, marks=pytest.mark.long)])
def test_every_kind_of_mesh_resumes(tercet, dimension, cells, block, levels):
    """Among them are one block on three ranks, and thousands of blocks."""
    case = rough_gas(dimension, cells) | mixed_sides(dimension) | stretched(dimension) | blocks(
        dimension, block) | {"Refinement/Levels": levels, "End time": 1.1 / cells,
                             "Boundary state/rho": "1 + 9*t", "Boundary state/p": "1 + 500*t"}
    folder = tercet(None, case | stop_at(2), ranks=3, status=3).folder
    tercet(None, case | stop_at(3), "--resume", ranks=3, folder=folder, status=3)
    assert_same_run(tercet(None, case, "--resume", folder=folder), tercet(None, case))


def test_resuming_twice_lists_each_time_once_and_keeps_earlier_frames(tercet):
    unbroken = tercet("blast", BLAST)
    step = unbroken.summary["steps"] // 2
    folder = tercet("blast", BLAST | stop_at(step), ranks=2, status=3).folder
    earlier = snapshot(folder, "solution-*")
    tercet("blast", BLAST | {"End time": 0.05}, "--resume", folder=folder)
    assert len(frame_times(folder)) == 6
    (folder / f"checkpoint-{saved_steps(folder)[-1]}.h5").unlink()
    assert_same_run(tercet("blast", BLAST, "--resume", folder=folder), unbroken)
    assert earlier.items() <= snapshot(folder, "solution-*").items()


@pytest.mark.parametrize("before, after", [(2, 3), pytest.param(3, 2, marks=pytest.mark.long)])
def test_a_run_that_resumes_on_other_ranks_keeps_its_number_of_pieces(tercet, before, after):
    folder = tercet("blast", BLAST | stop_at(5), ranks=before, status=3).folder
    tercet("blast", BLAST, "--resume", ranks=after, folder=folder)
    assert [path.read_text().count("<Piece ") for path in folder.glob("*.pvtu")] == [before] * 4
    assert len(list(folder.glob("*.pieces/*.vtu"))) == 4 * before


def test_a_torn_or_lost_history_goes_on_with_whole_rows(tercet):
    folder = tercet("blast", BLAST | stop_at(4), status=3).folder
    history = folder / "history.csv"
    history.write_bytes(history.read_bytes()[:-3])
    run = tercet("blast", BLAST | stop_at(6), "--resume", folder=folder, status=3)
    assert run.history["step"].tolist() == list(range(7))
    history.unlink()
    run = tercet("blast", BLAST | stop_at(8), "--resume", folder=folder, status=3)
    assert run.history["step"].tolist() == [6, 7, 8]


def test_a_finished_run_reports_or_goes_on_to_a_later_end(tercet):
    first = tercet("blast", BLAST | every(4) | {"End time": 0.02})
    folder, steps, checksum = first.folder, first.summary["steps"], first.checksum
    assert saved_steps(folder) == [(steps - 1) // 4 * 4, steps]

    before = snapshot(folder)
    again = tercet("blast", BLAST | every(4) | {"End time": 0.02}, "--resume", folder=folder)
    assert again.checksum == checksum
    assert [str(name) for name, _ in before.items() - snapshot(folder).items()] == ["summary.json"]
    assert_same_run(tercet("blast", BLAST, "--resume", folder=folder), tercet("blast", BLAST))


def test_resume_without_a_checkpoint_says_so_and_starts(tercet):
    assert "from the beginning" in tercet("blast", BLAST, "--resume").out


def test_a_study_resumes_each_mesh(tercet):
    study = ("advection-1d", {"Mesh/Cells": 16})
    whole = tercet(*study, "--convergence", 2)
    steps = int(np.genfromtxt(whole.folder / "cells-16/history.csv", delimiter=",")[-1, 0])
    folder = tercet(study[0], study[1] | every(5) | stop_at(steps + 1), "--convergence", 2,
                    status=3).folder
    before = snapshot(folder)
    assert "cells-32" in tercet(*study, "--convergence", 2, folder=folder, status=2).err
    assert snapshot(folder) == before
    resumed = tercet(*study, "--convergence", 2, "--resume", folder=folder)
    assert resumed.out.count("Resuming") == 2
    assert snapshot(folder, "convergence.csv") == snapshot(whole.folder, "convergence.csv")


def test_format_1_opens_for_ever(tercet, tmp_path):
    """The checkpoint is never written anew. What it must hold follows from its case."""
    folder = shutil.copytree(Path(__file__).parent / "format_1", tmp_path / "old")
    run = tercet(folder / "case.prm", {"End time": 0.1}, "--resume", folder=folder, ranks=2)
    assert "Resuming" in run.out and "Changed" not in run.out
    summary = run.summary
    assert (summary["time"], summary["steps"], summary["blocks"]) == (0.1, 29, 12)
    assert summary["cell_steps"] == 29 * 12 * 4 * 6
    assert summary["initial_integrals"]["rho"] == pytest.approx(4, rel=1e-13)

    run = tercet(folder / "case.prm", {"End time": 0.101}, "--resume", folder=folder, csv=True)
    assert run.summary["steps"] == 30
    cells = run.cells()
    assert set(cells["level"]) == {0, 1, 2}
    assert (cells["dx"] * cells["dy"]).sum() == pytest.approx(2, rel=1e-13)
    assert cells["rho"] == pytest.approx(1 + 0.5 * cells["x"] + cells["y"] - 0.101, rel=1e-12)
    for name, value in {"u": 1, "v": 0.5, "p": 3}.items():
        assert cells[name] == pytest.approx(value, rel=1e-12)


def test_an_automatic_block_size_is_the_checkpoint_s(tercet):
    folder = tercet("sod", {"Mesh/Cells per block": 40} | stop_at(5), status=3).folder
    assert "blocks of 40" in tercet("sod", {"Refinement/Levels": 1}, "--resume", folder=folder).out


def test_a_bad_boundary_state_is_refused_before_the_folder_changes(tercet):
    case = {"Boundaries/Left": "prescribed", "Boundary state/rho": 1, "Boundary state/p": 1}
    folder = tercet("sod", case | stop_at(5), status=3).folder
    before = snapshot(folder)
    tercet("sod", case | {"Boundary state/p": -1}, "--resume", folder=folder, status=2)
    assert snapshot(folder) == before
