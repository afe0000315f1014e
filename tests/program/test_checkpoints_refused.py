"""What a run refuses to resume or to overwrite, and what it lets change."""

import pytest

from cases import advection, box
from checkpoints import BLAST, every, saved_steps, snapshot, stop_at


@pytest.fixture
def folder(tercet):
    """Of an unfinished run."""
    return tercet("blast", BLAST | every(4) | stop_at(7), status=3).folder


def test_a_case_that_gives_the_cells_another_meaning_is_refused_with_both_values(tercet, folder):
    before = snapshot(folder)
    for change, words in [
            ({"Equation/Gamma": 1.5}, "Gamma = 1.5, but the checkpoint has 1.4."),
            ({"Equation/Gravity": "0,-1"}, "Gravity = 0, -1, but the checkpoint has 0, 0."),
            ({"Mesh/Upper corner": "1,0.5"}, "corner = 1, 0.5, but the checkpoint has 0.5, 0.5."),
            ({"Mesh/Cells": "32,16"}, "Cells = 32, 16, but the checkpoint has 16, 16."),
            ({"Mesh/Cells per block": "8,8"}, "block = 8, 8, but the checkpoint has 4, 4."),
            ({"Mesh/Jitter": 0.1}, "along y, the faces are moved"),
            ({"Boundaries/All": "periodic"}, "checkpoint has not periodic in x"),
            ({"Refinement/Levels": 1}, "Levels = 1, but the checkpoint has blocks of level 2."),
            ({"End time": 1e-4}, "but the checkpoint has reached t = 0.0")]:
        assert words in tercet("blast", BLAST | change, "--resume", folder=folder, status=2).err
    for dimension, velocity, words in [(2, "1,1", "Name = advection, but the checkpoint has euler"),
                                       (1, "1", "Dimension = 1, but the checkpoint has 2")]:
        case = box(dimension, 16) | advection(velocity, "x") | {
            "End time": 1, "Boundaries/All": "periodic"}
        run = tercet(None, case, "--resume", folder=folder, status=2, ranks=2)
        assert run.err.count(words) == 1
    assert snapshot(folder) == before


def test_other_faces_are_refused_unless_they_differ_by_round_off(tercet):
    def case(x_map):
        return BLAST | {"Mesh/X map": x_map}

    folder = tercet("blast", case("x + 0.1*x^2") | stop_at(1), status=3).folder
    run = tercet("blast", case("x + 0.2*x^2"), "--resume", folder=folder, status=2)
    assert "face 0 is at -0.45, but the checkpoint has it at -0.475" in run.err
    tercet("blast", case("x*(1 + 0.1*x)*(1 + 2e-16)"), "--resume", folder=folder)


def test_the_log_names_changes_to_the_scheme_and_a_given_alpha_holds(tercet, folder):
    change = {"Scheme/CFL": 0.5, "Scheme/Alpha": 7, "Refinement/Levels": 3, "Output/Formats": "csv"}
    run = tercet("blast", BLAST | change | stop_at(9), "--resume", folder=folder, status=3)
    assert "Scheme/CFL = 0.5, but the checkpoint has 0.8." in run.out
    assert "Scheme/Variant = paper, but the checkpoint has local" in run.out and "rho 7," in run.out
    change["Scheme/Alpha"] = 8
    run = tercet("blast", BLAST | change | stop_at(10), "--resume", folder=folder, status=3)
    assert "Scheme/Alpha = 8, 8, 8, 8, but the checkpoint has 7, 7" in run.out
    assert "rho 8," in tercet("blast", BLAST | {"Refinement/Levels": 3}, "--resume",
                              folder=folder).out


def test_a_fresh_start_needs_overwrite_and_removes_only_tercets_files(tercet, folder):
    foreign = ["checkpoint-7.h5.bak", "checkpoint-07.h5", "checkpoint-notes.txt", "notes",
               "solution-0001.pieces/notes"]
    for name in [*foreign, "checkpoint-9.h5.part"]:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("mine")
    before = snapshot(folder)
    message = tercet("blast", BLAST, folder=folder, status=2).err
    assert "--resume" in message and "--overwrite" in message and "checkpoint-7.h5" in message
    assert snapshot(folder) == before

    tercet("blast", BLAST, "--overwrite", folder=folder)
    assert all((folder / name).read_text() == "mine" for name in foreign)
    assert {path.name for path in folder.glob("checkpoint-*")} == set(foreign[:3])


def test_a_finished_runs_folder_is_free_for_a_fresh_start(tercet, folder):
    tercet("blast", BLAST, "--resume", folder=folder)
    tercet("sod", folder=folder)
    assert not saved_steps(folder)


def test_an_end_at_the_checkpoints_own_time_finishes_the_run(tercet):
    folder = tercet("blast", BLAST | stop_at(2), status=3).folder
    time = (folder / "history.csv").read_text().splitlines()[-1].split(",")[1]
    run = tercet("blast", BLAST | {"End time": time}, "--resume", folder=folder)
    assert run.summary["steps"] == 2 and len(run.frames) == 2
    tercet("blast", BLAST, folder=folder)
