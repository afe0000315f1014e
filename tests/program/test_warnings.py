"""The watch over a run: what it stops, what it doubts, and what it lets be."""

import pytest

from cases import advection, box
from checkpoints import stop_at

LINE = box(1, 64) | {"Boundaries/All": "periodic", "Equation/Name": "formulas"}

# Sound meets a stiffness that its stated speeds, which are right at first, soon fail to bound.
UNSTABLE = LINE | {
    "End time": 3, "Output/Interval": 0.05, "Equation/Variables": "p, u", "X flux/u": "p",
    "X flux/p": "(1 + 8*max(t - 0.3, 0))*u", "Equation/X speeds": "-1, 1",
    "Initial state/p": "abs(x - 0.5) < 0.2", "Initial state/u": 0}


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_blow_up_stops_the_run_and_leaves_a_sound_state(tercet, ranks):
    run = tercet(None, UNSTABLE | {"Mesh/Cells per block": 16}, csv=True, status=1, ranks=ranks)
    assert "has blown up" in run.err and "changes its sign" in run.err and "at x = " in run.err
    history = run.history
    assert abs(run.cells()["p"]).max() < 5 and history["p_max"].max() < 5
    assert [path.name for path in run.folder.glob("*.h5")] == [
        f"checkpoint-{history['step'][-1]:.0f}.h5"]


def test_a_scalar_that_leaves_its_range_stops_the_run_within_it(tercet):
    run = tercet(None, LINE | {
        "End time": 3, "Equation/Variables": "u", "X flux/u": "(1 + 8*max(t - 0.3, 0))*u",
        "Equation/X speeds": "1, 1", "Initial state/u": "abs(x - 0.5) < 0.2"}, csv=True, status=1)
    assert "has blown up" in run.err and "lie between 0 and 1" in run.err
    assert run.history["time"][-1] > 0.3 and abs(run.cells()["u"] - 0.5).max() < 0.52


@pytest.mark.parametrize("more", [
    {"Source/u": "20*u"}, {"Source/u": "20*u", "Initial state/u": "random()"},
    {"Source/u": "exp(20*t)*sin(60*x)", "Initial state/u": 0},
    {"Boundaries/All": "prescribed", "Initial state/u": "exp(20*(t - x))*sin(90*(t - x))"},
    {"Equation/Variables": "u, v", "X flux/v": "v", "Initial state/v": 0,
     "Source/u": "200*v + 20*u", "Source/v": "20*v - 200*u"}],
    ids=["source", "noise", "forced", "inflow", "spiral"])
def test_true_growth_gets_no_warning(tercet, more):
    run = tercet(None, LINE | {
        "End time": 1, "Equation/Variables": "u", "X flux/u": "u", "Equation/X speeds": "1, 1",
        "Initial state/u": "sin(2*pi*x)"} | more)
    assert run.summary["max"]["u"] > 1e4 and run.summary["warnings"] == []


@pytest.mark.parametrize("more, words", [
    ({"Equation/Velocity": "if(t > 0.01 && abs(x - 0.3) < 0.01, 1e7, 1)"}, "Waves in the cell"),
    ({"Equation/Diffusivity": "if(abs(x - 0.3) < 0.01, 1e4, 0)"}, "Diffusi")])
def test_a_crawl_is_told_at_once_with_its_cell_and_survives_a_resume(tercet, more, words):
    case = box(1, 64) | advection(1, 0) | {"End time": 1, "Boundaries/All": "periodic"} | more
    run = tercet(None, case | stop_at(200), status=3)
    (warning,) = run.summary["warnings"]
    assert "crawls" in warning and words in warning and "x = 0.304688" in warning
    assert run.out.count("the run crawls") == 2
    resumed = tercet(None, case | stop_at(210), "--resume", folder=run.folder, status=3)
    assert resumed.summary["warnings"] == [warning]


def test_a_short_largest_step_is_no_crawl(tercet):
    case = box(1, 64) | advection(1, "x") | {
        "End time": 1, "Boundaries/All": "periodic", "Scheme/Largest step": 1e-8}
    assert tercet(None, case | stop_at(200), status=3).summary["warnings"] == []


def test_a_wall_that_a_scalar_passes_gets_a_warning(tercet):
    case = box(1, 32) | {"End time": 1, "Boundaries/All": "wall"}
    (warning,) = tercet(None, case | advection(1, "abs(x - 0.5) < 0.2")).summary["warnings"]
    assert "0.4 of u has left through the wall" in warning
    assert tercet(None, case | advection("sin(pi*x)", 1)).summary["warnings"] == []


@pytest.mark.parametrize("size, is_noted", [(4, True), (16, False)])
def test_a_note_tells_when_small_blocks_cost_more_than_refinement_saves(tercet, size, is_noted):
    run = tercet("blast", {
        "Mesh/Cells": "64, 64", "Mesh/Cells per block": f"{size}, {size}", "End time": 1e-4,
        "Refinement/Levels": 1, "Refinement/Threshold": "none",
        "Refinement/Region": "x < 0.25"})
    assert ("Cells per block = 16, 16" in run.out) == is_noted
