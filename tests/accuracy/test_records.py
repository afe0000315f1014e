"""Maxima, time integrals and arrivals."""

import math

import numpy as np
import pytest
from pytest import approx

from cases import advection, blocks, box, gas

WIDTH, END = 0.05, 0.5
PULSE = box(1, 256) | advection(1, f"exp(-((x - 0.2 - t)/{WIDTH})^2)") | {
    "End time": END, "Boundaries/All": "prescribed", "Output/Probes": "0.45; 0.95",
    "Output/Maxima": "peak = u", "Output/Time integrals": "dose = u",
    "Output/Arrivals": "front = u > 0.5; late = t >= 0.25 && x > 0.5"}
REFINED = blocks(1, 8) | {"Mesh/Cells": 64, "Refinement/Levels": 2}


def exact(x):
    """Where the whole pulse has passed."""
    return {"peak": 1, "dose": WIDTH * math.sqrt(math.pi),
            "front": x - 0.2 - WIDTH * math.sqrt(math.log(2))}


@pytest.mark.parametrize("mesh", [REFINED, {}])
def test_a_moving_pulse_leaves_its_exact_records(tercet, mesh):
    run = tercet(None, PULSE | mesh, csv=True)
    cells = run.cells()
    passed = cells[abs(cells["x"] - 0.45) < 0.08]
    assert not mesh or (run.summary["regrids"] > 0 and (passed["level"] < 2).any())
    # A coarse cell has the arrival of its first child.
    expected = exact(passed["x"] - (passed["dx"] - 1 / 256) / 2)
    assert passed["peak"] == approx(1, rel=5e-3)
    assert passed["dose"] == approx(expected["dose"], rel=1e-3)
    assert passed["front"] == approx(expected["front"], abs=2e-4)
    assert np.isnan(cells["front"][cells["x"] > 0.76]).all()
    assert (cells["front"][abs(cells["x"] - 0.2) < 0.03] == 0).all()
    assert cells["late"][cells["x"] > 0.5] == approx(0.252, abs=0.002)

    hit, missed = run.summary["probes"]
    assert hit == approx({"x": 0.45, "late": None} | exact(0.45), rel=3e-3)
    assert missed["front"] is None and missed["peak"] < 1e-6


@pytest.mark.parametrize("dimension, more", [
    (2, {"Solid/Shape": "(x - 0.7)^2 + (y - 0.5)^2 - 0.02"}), (1, {}), (3, {})])
def test_records_have_the_same_bits_on_other_ranks_and_after_a_resume(tercet, dimension, more):
    case = box(dimension, 16 if dimension < 3 else 8) | blocks(dimension, 4) | more | gas(
        rho=1, p="if(x < 0.25, 10, 1)") | {
        "End time": 0.08, "Boundaries/All": "wall", "Refinement/Levels": 1,
        "Output/Probes": ", ".join(["0.4"] * dimension), "Output/Fields": "slope = ddx(T)",
        "Output/Maxima": "peak = p; steepest = abs(slope)", "Output/Time integrals": "push = p - 1",
        "Output/Arrivals": "hit = p > 2"}
    whole = tercet(None, case, csv=True)
    folder = tercet(None, case | {"Checkpoint/Stop after steps": 4}, ranks=2, status=3).folder
    parts = tercet(None, case, "--resume", ranks=3, folder=folder, csv=True)
    assert parts.cells().tobytes() == whole.cells().tobytes()
    assert parts.summary["probes"] == whole.summary["probes"]
    assert 0 < whole.summary["probes"][0]["hit"] < 0.08
    bare = {key: "" for key in case if key.startswith("Output/")}
    assert whole.checksum == tercet(None, case | bare).checksum


def test_derivatives_of_derived_words_are_those_of_their_formulas(tercet):
    cells = tercet(None, box(1, 64) | gas(rho="1 + x", p="(1 + x)*(2 + 3*x)") | {
        "End time": 0, "Boundaries/All": "wall", "Output/Maxima": "most = ddx(c^2)",
        "Output/Fields": "slope = ddx(T); c = sqrt(gamma*T)"}, csv=True).cells()
    assert cells["slope"] == approx(3, rel=1e-3) and cells["most"] == approx(4.2, rel=1e-3)


def test_a_derivative_is_right_in_a_single_cell_between_a_side_and_a_solids_band(tercet):
    for gap in 5, 6:
        cells = tercet(None, box(2, 16) | gas(rho=1, p="1 + x") | {
            "End time": 0, "Boundaries/All": "wall", "Output/Fields": "slope = ddx(p)",
            "Solid/Shape": f"{gap - 0.5}/16 - x"}, csv=True).cells()
        assert cells["slope"][cells["x"] < 0.05] == approx(1, rel=1e-9)


def test_coarser_cells_keep_a_time_integral_about_a_centre(tercet):
    frame = tercet(None, box(1, 16) | blocks(1, 4) | gas(rho="1 + 9*(x < 1/32)", p=1) | {
        "Mesh/Geometry": "spherical", "Boundaries/All": "wall", "End time": 0.5,
        "Refinement/Levels": 1, "Refinement/Threshold": "none", "Refinement/Region": "t < 0.2",
        "Output/Time integrals": "dose = rho"}, csv=True).frame()
    assert (frame["level"] == 0).all()
    assert frame["dose"] @ frame["volume"] == approx(0.5 * frame["rho"] @ frame["volume"], rel=1e-9)


def test_a_value_that_is_not_a_number_stays_on_record(tercet):
    cells = tercet(None, PULSE | {"Output/Maxima": "root = sqrt(0.5 - u)"}, csv=True).cells()
    assert np.isnan(cells["root"][cells["x"] < 0.7][-50:]).all() and cells["root"][-1] > 0.7


@pytest.mark.parametrize("change, words", [
    ({"Output/Arrivals": "peak = u > 0"}, "has the name peak"),
    ({"Output/Maxima": "u = u"}, "has the name u"),
    ({"End time": "", "Steady/Tolerance": 1e-3, "Initial state/u": 1, "Output/Arrivals": ""},
     "has no time")])
def test_bad_records_are_refused(tercet, change, words):
    assert words in tercet(None, PULSE | change, status=2).err


def test_records_cannot_begin_or_change_with_a_resume(tercet):
    folder = tercet(None, PULSE | {"Checkpoint/Stop after steps": 4}, status=3).folder
    assert "Output/Maxima = peak = 2*u, but the checkpoint has peak = u" in tercet(
        None, PULSE | {"Output/Maxima": "peak = 2*u"}, "--resume", folder=folder, status=2).err
    moved = tercet(None, PULSE | {"Output/Probes": "0.6; 0.45"}, "--resume", folder=folder)
    assert moved.summary["probes"][0] == {"x": 0.6}
    assert moved.summary["probes"][1] == tercet(None, PULSE).summary["probes"][0]
