"""What a case of shallow water may and may not say."""

import pytest
from pytest import approx

from cases import box

LAKE = box(1, 32) | {"Equation/Name": "shallow water", "End time": 0.5, "Equation/Bed": "0.5*x",
                     "Initial state/surface": 1, "Boundaries/All": "wall"}


@pytest.mark.parametrize("change, words", [
    ({"Initial state/h": 1}, "Initial state/surface is set, and so is h"),
    ({"Initial state/hu": 1, "Initial state/u": 1}, "Initial state/hu is set, and so is u"),
    ({"Initial state/surface": ""}, "h or surface is missing"),
    ({"Initial state/surface": "", "Initial state/h": "0.3 - bed"}, "h must not be negative"),
    ({"Initial state/surface": "sqrt(0.5 - x)"}, "Initial state/surface is not a number"),
    ({"Equation/Bed": "sqrt(0.5 - x)"}, "Equation/Bed is not a number at"),
    ({"Equation/Bed": "t"}, "Equation/Bed depends on t"),
    ({"Equation/Manning": "x - 0.5"}, "and 0 or more"),
    ({"Equation/Coriolis": 1}, "has no meaning in 1D"),
    ({"Equation/Gravity": -9.81}, "Use a value above 0"),
    ({"Scheme/Reconstruction": "MP5"}, "is not for shallow water"),
    ({"Scheme/Variant": "paper"}, "not part of the paper's variant"),
    ({"Background state/h": 1}, "holds still water without one"),
    ({"Boundaries/Left": "reservoir"}, "is not for shallow water"),
    ({"Boundaries/Left": "prescribed", "Boundary state/hu": 1}, "make it an inlet"),
    ({"Exact solution/Kind": "riemann", "Exact solution/Position": 0.5}, "a sloping bed"),
    (box(3, 8), "is not available in 3D")])
def test_a_bad_case_is_refused(tercet, change, words):
    assert words in " ".join(tercet(None, LAKE | change, status=2).err.split())


def test_the_bed_is_read_only_within_the_domain(tercet):
    for kind in "wall", "outflow", "prescribed", "inlet", "outlet":
        run = tercet(None, LAKE | {"Equation/Bed": "sqrt(x*(1 - x))", "Boundaries/All": kind})
        assert run.summary["max"]["u"] == approx(0, abs=1e-13)


def test_formulas_know_the_bed_unless_a_definition_has_its_name(tercet):
    case = LAKE | {"End time": 0, "Initial state/surface": "", "Initial state/h": "1 - bed"}
    assert tercet(None, case).summary["integrals"]["h"] == approx(0.75)
    case["Definitions"] = "bed = 0.1"
    assert tercet(None, case).summary["integrals"]["h"] == approx(0.9)


def test_a_source_knows_the_surface(tercet):
    run = tercet(None, LAKE | {"Source/h": "2 - surface"}, csv=True)
    assert run.cells()["surface"] == approx(2 - 0.60653066, rel=1e-6)


def test_an_inlet_gives_its_discharge_even_to_dry_land(tercet):
    case = LAKE | {"Initial state/surface": -1, "Boundaries/Right": "inlet"}
    for given in {"hu": -0.1}, {"h": 0.05, "u": -2}, {"hu": "-0.4*t", "surface": 0}:
        run = tercet(None, case | {f"Boundary state/{k}": v for k, v in given.items()})
        assert run.summary["integrals"]["h"] == approx(0.05, rel=1e-4)


def test_an_inlet_that_cannot_draw_its_discharge_warns(tercet):
    case = LAKE | {"Boundaries/Right": "inlet"}
    assert tercet(None, case | {"Boundary state/hu": 0.1}).summary["warnings"] == []
    (warning,) = tercet(None, case | {"Boundary state/hu": 2}).summary["warnings"]
    assert "is to draw a discharge of 2" in warning


def test_a_start_on_other_beds_warns(tercet):
    source = tercet(None, LAKE | {"Equation/Bed": "0.5*sin(9*x)", "Checkpoint/At end": "true"})
    case = LAKE | {"Equation/Bed": "0.5*sin(9*x)", "Start/From": source.folder, "End time": 1}
    same = tercet(None, case).summary
    assert same["warnings"] == [] and same["max"]["u"] < 1e-13
    other = tercet(None, case | {"Mesh/Cells": 48}).summary
    assert "starts rough" in other["warnings"][0]
    assert other["integrals"]["h"] == approx(same["integrals"]["h"], rel=1e-13)


def test_a_resumed_run_keeps_the_levels_that_its_beds_rest_on(tercet):
    folder = tercet(None, LAKE | {"Checkpoint/Stop after steps": 3}, status=3).folder
    assert "Refinement/Levels = 0" in tercet(
        None, LAKE | {"Refinement/Levels": 1}, "--resume", folder=folder, status=2).err


def test_a_steady_river_is_found(tercet):
    run = tercet(None, LAKE | box(1, 64, 0, 25) | {
        "End time": "", "Steady/Tolerance": 1e-4, "Equation/Bed": "0.2*exp(-(x - 10)^2/4)",
        "Initial state/surface": 2, "Boundary state/hu": 4.42,
        "Boundaries/Left": "inlet", "Boundaries/Right": "outlet"}, csv=True)
    cells = run.cells()
    assert run.summary["steady"]
    assert cells["surface"] + cells["u"]**2 / 19.62 == approx(2 + 2.21**2 / 19.62, rel=1e-3)
