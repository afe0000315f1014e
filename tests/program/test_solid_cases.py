"""What a case with a solid is told, and what it writes."""

import numpy as np
import pytest

from cases import blocks, box, gas
from conftest import read_table

DISC = box(2, 32, -1, 1) | gas(rho=1, p=1) | {
    "Solid/Shape": "x^2 + y^2 - 0.25", "Boundaries/All": "wall", "End time": 0}


@pytest.mark.parametrize("change, words", [
    ({"Scheme/Variant": "paper"}, "local"),
    (box(1, 32) | {"Solid/Shape": "x - 0.5"}, "2 or 3 dimensions"),
    ({"Solid/Shape": "x - t"}, "cannot move"),
    ({"Solid/Shape": "x^2 + y^2 < 0.25"}, "never negative"),
    ({"Solid/Shape": "x - 2"}, "no gas"),
    ({"Solid/Shape": "x + 2"}, "no solid"),
    ({"Solid/Shape": "sqrt(x) - 0.5"}, "not a number at"),
    ({"Output/Fields": "fluid = 1"}, "Rename"),
    ({"Output/Probes": "0.9, 0; 0.1, 0"}, "probe 2 at x = 0.1, y = 0 is inside the solid"),
    ({"Output/Lines": "0, 0, 0.9, 0; -0.1, 0, 0.1, 0"}, "line 2 lies inside the solid"),
    ({"Refinement/Levels": 1, "Refinement/Highest level": "1 + t"}, "depends on t"),
    ({"Refinement/Levels": 1, "Refinement/Highest level": "x < 0"}, "changes too near the solid"),
    ({"Boundaries/All": "periodic", "Background state/rho": 1, "Background state/u": 0.1,
      "Background state/p": 1}, "flows into the solid")])
def test_what_cannot_go_with_a_solid_is_refused_by_name(tercet, change, words):
    run = tercet(None, DISC | change, status=2)
    assert words in run.err and not run.folder.exists()


def test_other_equations_refuse_a_solid(tercet):
    assert "Solid/Shape is set, but has no meaning for burgers" in tercet(
        "burgers-2d", {"Solid/Shape": "x"}, status=2).err


@pytest.mark.parametrize("shape, words", [
    ("max(abs(x - 0.8 - 0.1*y) - 1e-7, abs(y) - 0.4)", "thinner than the cells"),
    ("(x - 0.81)^2 + (y - 0.71)^2 - 1e-5", "y = 0.71875"),
    ("max(abs(x - 0.75) - 0.2, 1e-3 - abs(y - 0.01))", "thinner than the cells"),
    ("max(abs(x - 0.75) - 0.2, 0.02 - abs(y - 0.03))", "too narrow for the step"),
    ("(x - 0.95)^2 + y^2 - 0.04", "two periodic sides")])
def test_what_the_cells_cannot_hold_is_noted_with_its_place(tercet, shape, words):
    assert words in tercet(None, DISC | {
        "Solid/Shape": f"min(x^2 + y^2 - 0.25, {shape})", "Boundaries/All": "periodic"}).out


@pytest.mark.parametrize("shape", [
    "x^2 + y^2 - 0.25", "abs(x - 0.01) + abs(y) - 0.43", "0.751 - max(abs(x), abs(y))",
    "y + 1 - 0.2*x", "cos(pi*x) + cos(pi*y) + 1"])
def test_plain_shapes_get_no_note(tercet, shape):
    sides = "periodic" if "cos" in shape else "wall"
    assert "Note" not in tercet(None, DISC | {"Solid/Shape": shape, "Boundaries/All": sides}).out


def test_gravity_without_a_background_is_noted(tercet):
    assert "Gravity stirs gas" in tercet(None, DISC | {"Equation/Gravity": "0, -1"}).out


def test_a_line_reads_tracers_within_their_range(tercet):
    run = tercet(None, DISC | gas(rho=1.4, u=2, p=1, dye="abs(y) < 0.15") | {
        "Equation/Tracers": "dye", "Boundaries/All": "prescribed", "End time": 0.6,
        "Output/Lines": "-1, 0.01, 1, 0.01; -0.6, -1, -0.4, 1; 0.9, -1, 0.5, 1"})
    dye = np.concatenate([read_table(path)["dye"] for path in run.folder.glob("line-*.csv")])
    assert -1e-9 < dye.min() < 0.01 and 0.99 < dye.max() < 1 + 1e-9


def test_a_wall_without_thickness_on_a_line_of_the_mesh_is_tight(tercet):
    run = tercet(None, DISC | {"Solid/Shape": "abs(x - 0.25)", "End time": 0.5,
                               "Initial state/p": "if(x < 0.25, 10, 1)"})
    assert run.summary["max"]["u"] < 1e-13 and run.summary["force_x"] == pytest.approx(18)


def test_bodies_that_touch_each_other_or_a_side_leave_no_film_of_gas(tercet):
    lower, upper = (f"max(abs(x) - 0.3, abs(y - {y}) - 0.15)" for y in (0.25, 0.55))
    summary = tercet(None, DISC | {"Solid/Shape": f"min({lower}, {upper})", "Mesh/Cells": "20, 10",
                                   "Mesh/Lower corner": "-1, 0.1",
                                   "Mesh/Upper corner": "1, 1.1"}).summary
    assert summary["force_y"] == pytest.approx(-0.6, rel=1e-12)
    assert summary["integrals"]["rho"] == pytest.approx(2 - 0.36, rel=1e-12)


def test_frames_and_measurements_know_only_the_gas(tercet):
    # The swirl has no value at the centre, and is so slow that the cells' pressures are equal.
    run = tercet(None, DISC | blocks(2, 8) | gas(rho="2 + x", u="1e-6*y/(x^2 + y^2)^0.5", p=1) | {
        "Refinement/Levels": 1, "Output/Fields": "slope = ddx(rho); far = log(x^2 + y^2 - 0.2)",
        "Output/Integrals": "area = 1; moment = x*rho", "Output/Probes": "0.3, 0.4; -0.5, 0",
        "Output/Lines": "-1, 0.3, 1, 0.3"}, csv=True, ranks=2)
    cells, integrals = run.cells(), run.summary["integrals"]
    area = 4 - np.pi / 4
    assert cells["fluid"].min() > 0 and np.isfinite(cells["far"]).all()
    assert [(cells["fluid"] * cells["dx"] * cells["dy"]).sum(), integrals["area"],
            integrals["rho"] / 2] == pytest.approx([area] * 3, rel=1e-4)
    assert integrals["moment"] == pytest.approx(4 / 3 - np.pi / 64, rel=1e-4)
    assert cells["slope"] == pytest.approx(1, rel=1e-9)
    assert read_table(run.folder / "probes.csv")["rho"] == pytest.approx([2.3, 1.5], rel=1e-9)

    line = read_table(run.folder / "line-1-0000.csv")
    assert abs(line["x"]).min() == pytest.approx(0.4, abs=0.02)
    assert line["rho"] == pytest.approx(2 + line["x"], rel=1e-9)


def test_derivatives_are_not_flattened_where_gas_runs_into_the_solid(tercet):
    cells = tercet(None, DISC | gas(rho="2 + x", u="-3*x", p=1) | {
        "Output/Fields": "slope = ddx(rho)"}, csv=True).cells()
    assert cells["slope"] == pytest.approx(1, rel=1e-9)


def test_the_error_is_estimated_without_an_exact_solution(tercet):
    """A pulse with a slope towards a wall would start kinks, which converge at a lower order."""
    table = tercet.study(None, 3, DISC | {
        "Definitions": "r = sqrt(x^2 + y^2); s = 1 + 0.1*exp(-25*(r - 0.5)^2)*x/r", "End time": 0.3,
        "Mesh/Cells": "24, 24"} | gas(rho="s", p="s^1.4"))
    assert np.log2(table["rho_L1"][0] / table["rho_L1"][1]) > 1.8


@pytest.mark.parametrize("change, words", [
    ({"Solid/Shape": "x^2 + y^2 - 0.26"}, "Solid/Shape"), ({"Solid/Shape": ""}, "Solid/Shape"),
    ({"Refinement/Levels": 1}, "another level at the solid")])
def test_a_resumed_run_keeps_its_solid_and_the_cells_at_it(tercet, change, words):
    case = DISC | blocks(2, 8) | {"End time": 0.1}
    first = tercet(None, case | {"Checkpoint/Stop after steps": 2}, status=3)
    assert words in tercet(None, case | change, "--resume", folder=first.folder, status=2).err
