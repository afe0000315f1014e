"""What enters through a side meets a step that is short enough and a mesh that is fine enough."""

import numpy as np
import pytest
from pytest import approx

from cases import advection, blocks, box, gas
from checkpoints import assert_same_run, stop_at

LEFT = {"Boundaries/All": "outflow", "Boundaries/Left": "prescribed"}


def channel(dimension, cells):
    """The unit box, with few cells across x."""
    return box(dimension, cells) | {"Mesh/Cells": ",".join([str(cells), "4", "4"][:dimension])}


def beyond(**primitive):
    return {f"Boundary state/{name}": formula for name, formula in primitive.items()}


def gain(run, name):
    return run.summary["integrals"][name] - run.summary["initial_integrals"][name]


@pytest.mark.parametrize("dimension, interval, rest", [
    (1, "none", 0), (1, 0.3, 0), (1, 0.013, 0), (1, "none", 1e-9), (2, "none", 0), (3, 0.7, 0)])
def test_a_late_pulse_enters_fluid_at_rest_whatever_the_frames(tercet, dimension, interval, rest):
    """The integral of u is that of u^2/2 at the inlet."""
    run = tercet(None, channel(dimension, 400) | LEFT | beyond(u="exp(-((t - 0.25)/0.05)^2)") | {
        "End time": 1, "Equation/Name": "burgers", "Initial state/u": rest,
        "Output/Interval": interval})
    assert gain(run, "u") == approx(0.025 * np.sqrt(np.pi / 2), rel=0.01)


@pytest.mark.parametrize("dimension", [1, 2, pytest.param(3, marks=pytest.mark.long)])
@pytest.mark.parametrize("switch", ["state", "kind"])
def test_a_short_jet_enters_cold_gas(tercet, dimension, switch):
    is_on = "abs(t - 0.31) < 0.02"
    case = channel(dimension, 100) | gas(rho=1, p=1e-8) | LEFT | {"End time": 0.45} | (
        beyond(rho=1, u=f"2*({is_on})", p=f"if({is_on}, 0.01, 1e-8)") if switch == "state" else
        beyond(rho=1, u=2, p=0.01) | {"Boundaries/Left": f"if({is_on}, prescribed, wall)"})
    gains = [gain(tercet(None, case | {"Output/Interval": interval}), "rho")
             for interval in ("none", 0.1)]
    assert gains[0] == approx(gains[1], rel=0.01)
    assert gains[0] == approx(2 * 0.04, rel=0.1)


@pytest.mark.parametrize("pulse, area", [("abs(t - 0.4321) < 0.005", 0.01),
                                         ("exp(-((t - 0.4321)/0.004)^2)", 0.004 * np.sqrt(np.pi))])
@pytest.mark.parametrize("interval", ["none", 0.11])
def test_a_pulse_within_one_step_is_counted_though_it_is_no_faster(tercet, pulse, area, interval):
    run = tercet(None, box(1, 16) | advection(1, 1) | LEFT | beyond(u=f"1 + ({pulse})") | {
        "End time": 0.6, "Output/Interval": interval, "Scheme/Reconstruction": "H3L"})
    assert gain(run, "u") == approx(area, rel=0.02)


def test_smooth_or_travelling_inflow_leaves_the_steps_alone(tercet):
    def steps(u):
        return tercet(None, box(2, 16) | advection("1, 0.5", u) | {
            "End time": 0.5, "Boundaries/All": "prescribed"}).summary["steps"]

    assert steps("sin(6*(x - t))") == steps("x + 0.6*y < 0.1 + 1.3*t") == steps(1)


def test_no_step_exceeds_the_largest(tercet):
    case = box(1, 16) | advection(1, "x") | LEFT | {"End time": 0.1, "Scheme/Largest step": 0.004}
    assert tercet(None, case).history["dt"][1:] == approx([0.004] * 25)
    assert tercet(None, case | {"Equation/Velocity": 0}).summary["steps"] == 25
    assert "about 25 at" in tercet(None, case, "--check").out
    assert "Use a time above 0" in tercet(None, case | {"Scheme/Largest step": 0}, status=2).err


def test_the_mesh_meets_a_flash_that_only_the_largest_step_resolves(tercet):
    run = tercet(None, box(1, 16) | blocks(1, 4) | LEFT | beyond(u="abs(t - 0.3) < 1.5e-4") | {
        "End time": 1, "Equation/Name": "burgers", "Initial state/u": 0, "Refinement/Levels": 3,
        "Scheme/Largest step": 2e-4})
    history = run.history
    assert history["cells"][np.argmax(history["u_max"] > 0)] > 16
    assert gain(run, "u") == approx(1.5e-4, rel=0.2)


def test_a_narrow_pulse_enters_at_its_full_height(tercet):
    case = box(1, 64) | advection(1, "1 + exp(-((x - t + 0.2)/0.02)^2)") | LEFT | {
        "End time": 0.7, "Exact solution/Kind": "initial state"}
    adaptive = tercet(None, case | {"Refinement/Levels": 4})
    uniform = tercet(None, case | {"Mesh/Cells": 1024})
    assert adaptive.summary["max"]["u"] >= 1.97
    assert adaptive.error("u") <= 1.3 * uniform.error("u")
    assert adaptive.summary["cell_steps"] < 0.35 * uniform.summary["cell_steps"]


def slot_jet(dimension, opening, cells=32):
    return box(dimension, cells, -0.5, 0.5) | gas(rho=0.5, p=0.4) | beyond(rho=5, u=10, p=0.4) | {
        "End time": 0.03, "Refinement/Levels": 3, "Boundaries/All": "wall",
        "Boundaries/Left": f"if({opening}, prescribed, wall)"}


@pytest.mark.parametrize("opening, time", [("abs(y) < 0.015", 0.03),
                                           ("abs(y) < 0.015 && t > 0.01", 0.02)])
def test_a_jet_enters_through_a_slot_between_the_base_cells_centres(tercet, opening, time):
    run = tercet(None, slot_jet(2, opening))
    assert gain(run, "rho") == approx(5 * 10 * 0.03 * time, rel=0.05)
    assert "its area" not in run.out


def test_a_jet_enters_through_a_small_hole_in_3d(tercet):
    run = tercet(None, slot_jet(3, "max(abs(y), abs(z)) < 1/32", cells=8) | blocks(3, 4)
                 | {"End time": 0.004})
    assert gain(run, "rho") == approx(5 * 10 / 16**2 * 0.004, rel=0.05)


def test_gas_leaves_through_a_vent_between_the_base_cells_centres(tercet):
    case = box(2, 16, -0.5, 0.5) | gas(rho=1, u=-0.3, p=1) | {
        "End time": 0.1, "Boundaries/All": "wall",
        "Boundaries/Left": "if(abs(y) < 1/64, outflow, wall)"}
    loss = gain(tercet(None, case | {"Mesh/Cells": "64,64"}), "rho")
    assert loss < -1e-4
    assert gain(tercet(None, case | blocks(2, 4) | {"Refinement/Levels": 2}), "rho") == approx(
        loss, rel=0.01)


@pytest.mark.parametrize("opening, keys, share", [
    ("abs(y - 0.25) < 0.015", {"Refinement/Levels": 0}, "0 %"),
    ("abs(y - 0.25) < 0.015", {"Refinement/Threshold": "none"}, "0 %"),
    ("abs(y - 0.25) < 0.001", {}, "0 %"), ("abs(y - 0.25) < 0.0025 && t > 0.01", {}, "156 %")])
def test_a_note_names_a_slot_that_the_cells_get_wrong(tercet, opening, keys, share):
    log = tercet(None, slot_jet(2, opening) | keys, "--check").out
    assert "Boundaries/Left changes its kind within a cell near x = -0.5, y = 0.2" in log
    assert f"give prescribed {share}" in log


@pytest.mark.parametrize("dimension", [1, pytest.param(2, marks=pytest.mark.long),
                                       pytest.param(3, marks=pytest.mark.long)])
def test_a_late_inflow_has_the_same_bits_on_any_ranks_and_after_restarts(tercet, dimension):
    spot = " && ".join(["abs(t - 0.21) < 0.03", "abs(y - 0.4) < 0.1", "z < 0.1"][:dimension])
    case = channel(dimension, 16) | blocks(dimension, 4) | gas(rho=1, p=0.01) | LEFT | beyond(
        rho=f"1 + ({spot})", u=f"{spot}", p=0.01) | {
            "End time": 0.3, "Refinement/Levels": [4, 2, 1][dimension - 1]}
    unbroken = tercet(None, case)
    assert unbroken.summary["cells"] > 4**(dimension + 1) and gain(unbroken, "rho") > 1e-4
    steps = unbroken.summary["steps"]
    folder = tercet(None, case | stop_at(1), ranks=3, status=3).folder
    tercet(None, case | stop_at(steps // 2), "--resume", ranks=2, folder=folder, status=3)
    assert_same_run(tercet(None, case, "--resume", folder=folder), unbroken)
