"""Viscous flow and diffusion at solids, where the answers are known."""

import numpy as np
import pytest
from pytest import approx

from cases import box, gas, stretched
from conftest import read_table

LONG = pytest.mark.long
HEAT = 3.5 / 0.72  # The conductivity over the viscosity.


def surface(run):
    return read_table(sorted(run.folder.glob("surface-*.csv"))[-1])


def errors_of(run, *names):
    """The mean magnitudes of fields, which a cut cell has at its centroid."""
    frame = run.frame()
    return np.array([np.average(abs(frame[name]), weights=frame["volume"]) for name in names])


def two_cylinders(tercet, cells):
    """The inner one, of radius 1/2, turns at a speed of 0.3. The outer one is hot."""
    mu, b = 0.03, 0.2
    slope = (0.2 - 3 * b**2 / HEAT) / np.log(2)
    run = tercet(None, box(2, cells, -1.03, 1.07) | gas(
        rho="1/exact", u="-spin*y", v="spin*x", p=1) | {
        "Definitions": f"r = sqrt(x^2 + y^2); spin = {b}*(1/r^2 - 1);"
                       f"exact = 1.2 + {b**2 / HEAT}*(1 - 1/r^2) + {slope}*log(r)",
        "Solid/Shape": "min(r - 0.5, 1 - r)", "Solid/Parts": "inner = r < 0.7; outer = r > 0.7",
        "Equation/Viscosity": mu, "Scheme/Flux": "HLLC-LM", "End time": 5, "Boundaries/All": "wall",
        "Boundaries/Wall velocity": "-0.6*y*(r < 0.7), 0.6*x*(r < 0.7)",
        "Boundaries/Wall temperature": "if(r < 0.7, 1, 1.2)",
        "Output/Fields": "speed = sqrt((u + spin*y)^2 + (v - spin*x)^2); heat = T - exact"},
        csv=True)
    loads = [run.summary["parts"][part][name] for name in ("moment_z", "heat_flow")
             for part in ("inner", "outer")]
    torque, conduction = 4 * np.pi * mu * b, 2 * np.pi * mu * HEAT
    exact = [-torque, torque, conduction * (slope + 8 * b**2 / HEAT),
             -conduction * (slope + 2 * b**2 / HEAT)]
    assert run.summary["integrals"]["rho"] == approx(
        run.summary["initial_integrals"]["rho"], rel=1e-12)
    return errors_of(run, "speed", "heat"), np.array(loads) / exact - 1


@pytest.mark.parametrize("cells", [20, pytest.param(40, marks=LONG)])
def test_flow_between_two_cylinders_converges_and_has_its_torque_and_heat_flow(tercet, cells):
    coarse, _ = two_cylinders(tercet, cells)
    fine, load_errors = two_cylinders(tercet, 2 * cells)
    assert np.log2(coarse / fine).min() > 1.8
    assert abs(load_errors).max() < 0.02


@pytest.mark.parametrize("dimension", [2, pytest.param(3, marks=LONG)])
def test_a_pipe_has_poiseuilles_flow_and_wall_shear(tercet, dimension):
    """In 2D about an axis. The wall bears the whole of the force that drives the gas."""
    radius, mu, drive = 0.813, 0.1, 0.02
    squared = "y^2" if dimension == 2 else "(y^2 + z^2)"
    mesh = ({"Mesh/Geometry": "cylindrical", "Mesh/Lower corner": "0, 0", "Mesh/Cells": "4, 16"}
            if dimension == 2 else {"Mesh/Lower corner": "0, -1, -1", "Mesh/Cells": "2, 20, 20"})
    run = tercet(None, box(dimension, 1) | mesh | gas(rho=1, p=1) | {
        "Solid/Shape": f"{radius**2} - {squared}", "Equation/Viscosity": mu, "End time": 7,
        "Equation/Gravity": ",".join([str(drive)] + ["0"] * (dimension - 1)),
        "Boundaries/All": "wall", "Boundaries/Left": "periodic", "Boundaries/Right": "periodic",
        "Boundaries/Wall temperature": 1, "Output/Surface": "true"})
    assert run.summary["max"]["u"] == approx(drive * radius**2 / (4 * mu), rel=0.02)
    assert run.summary["force_x"] == approx(drive * np.pi * radius**2, rel=0.01)
    assert np.median(surface(run)["shear_x"]) == approx(drive * radius / 2, rel=0.02)


@pytest.mark.parametrize("height", [0.2, 0.25, 0.2500001, 0.2499])
def test_a_wall_that_starts_to_slide_drags_stokes_layer_along_at_the_uncut_step(tercet, height):
    case = box(2, 1) | gas(rho=1, p=1) | {
        "Mesh/Cells": "4, 32", "Equation/Viscosity": 0.05, "End time": 0.3,
        "Boundaries/All": "wall", "Boundaries/Left": "periodic", "Boundaries/Right": "periodic"}
    run = tercet(None, case | {
        "Solid/Shape": f"y - {height}", "Boundaries/Wall velocity": "0.01, 0",
        "Output/Fields": f"error = u/0.01 - erfc((y - {height})/sqrt(4*0.05*max(t, 1e-9)))"},
        csv=True)
    assert abs(run.cells()["error"]).max() < 0.01
    assert run.summary["force_x"] == approx(-0.01 * np.sqrt(0.05 / np.pi / 0.3), rel=0.02)
    assert run.summary["steps"] == approx(tercet(None, case).summary["steps"], abs=1)
    assert run.summary["retries"] == 0


@pytest.mark.parametrize("wall", [10, 0.1])
def test_a_thin_layer_does_not_pass_the_walls_temperature(tercet, wall):
    cells = tercet(None, box(2, 24, -1, 1) | gas(rho=1, u=0.3, p=1) | {
        "Solid/Shape": "(x - 0.03)^2 + (y - 0.011)^2 - 0.25", "Equation/Viscosity": 1e-3,
        "Boundaries/All": "prescribed", "Boundaries/Wall temperature": wall, "End time": 10},
        csv=True).cells()
    temperature = cells["p"] / cells["rho"]
    assert temperature.max() < 1.1 * max(wall, 1) and temperature.min() > 0.9 * min(wall, 1)


def test_a_hot_wall_heats_no_sliver_far_past_itself_while_its_layer_forms(tercet):
    run = tercet(None, box(2, 24, -1, 1) | gas(rho=1, p=1) | {
        "Solid/Shape": "(x - 0.062)^2 + (y - 0.011)^2 - 0.25", "Equation/Viscosity": 1e-3,
        "Boundaries/All": "prescribed", "Boundaries/Wall temperature": 10, "End time": 8,
        "Output/Interval": 0.25}, csv=True)
    assert max((cells["p"] / cells["rho"]).max() for cells in map(run.cells, range(33))) < 10.2


def test_a_surface_on_a_mirror_plane_gets_a_note(tercet):
    case = box(2, 8) | gas(rho=1, p=1) | {
        "Equation/Viscosity": 0.1, "Boundaries/All": "wall", "End time": 0}
    assert "mirror plane" in tercet(None, case | {"Solid/Shape": "min(y, 0.7 - y)"}).out
    assert "mirror plane" not in tercet(None, case | {"Solid/Shape": "0.7 - y"}).out


def test_a_hot_sphere_about_an_axis_conducts_as_theory_says(tercet):
    """The conductivity goes with T, so T² is linear in 1/r."""
    run = tercet(None, box(2, 1) | gas(rho="1/sqrt(1 + 1.5*(1/r - 1))", p=1) | {
        "Definitions": "r = sqrt(x^2 + y^2)", "Mesh/Geometry": "cylindrical",
        "Mesh/Cells": "20, 20",
        "Mesh/Upper corner": "1.05, 1.05", "Solid/Shape": "min(r - 0.5, 1 - r)", "End time": 1.5,
        "Equation/Viscosity": "0.02*T", "Boundaries/All": "wall", "Solid/Parts": "ball = r < 0.7",
        "Boundaries/Wall temperature": "if(r < 0.7, sqrt(2.5), 1)"})
    assert run.summary["parts"]["ball"]["heat_flow"] == approx(
        -2 * np.pi * 0.02 * HEAT * 1.5 / 2, rel=0.02)


def test_a_dye_diffuses_along_a_tilted_channel_as_along_a_straight_one(tercet):
    run = tercet(None, box(2, 32, -1, 1) | gas(rho=1, p=1e-4, dye="along < 0") | {
        "Definitions": "along = 0.8*x + 0.6*y", "Solid/Shape": "0.2 - abs(0.8*y - 0.6*x - 0.01)",
        "Equation/Tracers": "dye", "Equation/Diffusivity": 1, "End time": 0.03,
        "Boundaries/All": "wall",
        "Output/Fields": "error = dye - erfc(along/sqrt(4*max(t, 1e-9)))/2"}, csv=True)
    assert abs(run.cells()["error"]).max() < 0.01
    assert run.history["dye_min"].min() > -1e-14 and run.history["dye_max"].max() < 1 + 1e-14


@pytest.mark.parametrize("wall", ["noslip", "slip"])
@pytest.mark.parametrize("dimension, cells", [(2, 16), (3, 8)])
def test_a_closed_vessel_conserves(tercet, dimension, cells, wall):
    squared = "+".join(f"({axis} - 0.5)^2" for axis in "xyz"[:dimension])
    run = tercet(None, box(dimension, cells) | stretched(dimension) | gas(
        rho="if(x < 0.4, 1000, 1)", u="0.3*sin(9*y)", p="if(y < 0.35, 10, 1)", dye="x < y") | {
        "Solid/Shape": f"0.47^2 - ({squared})", "Solid/Wall": wall, "End time": 0.1,
        "Equation/Viscosity": "0.02*sqrt(T)", "Equation/Tracers": "dye",
        "Equation/Diffusivity": 0.02, "Boundaries/All": "outflow"})
    for name in "rho", "energy", "rho_dye":
        integrals = run.history[f"{name}_integral"]
        assert np.ptp(integrals) < 1e-12 * integrals[0], name


def test_a_slip_wall_leaves_a_viscous_wind_alone(tercet):
    run = tercet(None, box(2, 16) | gas(rho=1, u=0.4, v=0.1, p=1) | {
        "Solid/Shape": "y - 0.25*x - 0.2", "Solid/Wall": "slip", "Equation/Viscosity": 0.05,
        "End time": 0.2, "Boundaries/All": "prescribed"})
    assert [run.summary[end]["u"] for end in ("min", "max")] == approx([0.4, 0.4], abs=1e-12)


def test_a_viscosity_need_have_no_value_in_the_solid(tercet):
    case = box(2, 16) | gas(rho=1, u=0.3, p=1) | {
        "Solid/Shape": "(x - 0.5)^2 + (y - 0.5)^2 - 0.06", "End time": 0.1,
        "Boundaries/All": "periodic"}
    assert tercet(None, case | {"Equation/Viscosity": "0.01*sqrt(T - 0.5)"}).summary["force_x"] > 0
    refused = tercet(None, case | {"Equation/Viscosity": 0.01,
                                   "Boundaries/Wall temperature": "x - 0.4"}, status=2)
    assert "Boundaries/Wall temperature is -" in refused.err


@LONG
def test_schaefer_and_tureks_cylinder_has_their_drag_and_pressure_drop(tercet):
    """Their case 2D-1 (Notes Numer. Fluid Mech. 52, 1996), at Mach 0.1 in a shorter channel."""
    run = tercet(None, box(2, 1) | gas(rho=1, u="1.2*y*(0.41 - y)/0.41^2", p="9/gamma") | {
        "Mesh/Upper corner": "0.8, 0.41", "Mesh/Cells": "128, 64", "End time": 5,
        "Solid/Shape": "(x - 0.2)^2 + (y - 0.2)^2 - 0.05^2", "Equation/Viscosity": 1e-3,
        "Scheme/Flux": "HLLC-LM", "Boundaries/All": "noslip", "Boundaries/Left": "inlet",
        "Boundaries/Right": "outlet", "Boundaries/Relaxation time": 0.4,
        "Output/Probes": "0.15, 0.2; 0.25, 0.2"})
    ahead, behind = read_table(run.folder / "probes.csv")["p"][-2:]
    assert [500 * run.summary["force_x"], ahead - behind] == approx([5.58, 0.1175], rel=0.05)
