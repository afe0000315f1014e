"""A Background state is held to round-off, and what rides on it converges."""

import numpy as np
import pytest

from cases import PAPER, blocks, box, gas, stretched

MOVING = {"Refinement/Levels": 2, "Refinement/Threshold": "none", "Refinement/Interval": 2,
          "Refinement/Region": "abs(x - 0.4 - 6*t) < 0.05 && abs(y - 0.3 - 3*t) < 0.05"}
LAKE = {"Mesh/Cells": "32,16", "End time": 0.15, "Initial state/h": "1 - bed",
        "Exact solution/Kind": "initial state"} | blocks(2, 8) | MOVING

AIR = box(2, 16) | blocks(2, 8) | MOVING | stretched(2) | {
    "End time": 0.12, "Equation/Gravity": "0,-2", "Background state/rho": "exp(-2*y)",
    "Background state/p": "exp(-2*y)"} | gas(rho="exp(-2*y)", p="exp(-2*y)")


def canal(bed, slope, ripple):
    return box(1, 100) | {
        "End time": 0.2, "Definitions": f"bed = {bed}; c = sqrt(h)", "Boundaries/All": "wall",
        "Equation/Name": "formulas", "Equation/Variables": "h, q", "Equation/Wall negates": "q",
        "Equation/X speeds": "q/h - c, q/h + c", "Equation/Admissible": "h > 0",
        "X flux/h": "q", "X flux/q": "q^2/h + h^2/2", "Source/q": f"-h*({slope})",
        "Background state/h": "1 - bed", "Initial state/h": f"1 - bed + {ripple}"}


def largest(history, *names):
    return max(abs(history[f"{name}_{end}"]).max() for name in names for end in ("min", "max"))


@pytest.mark.parametrize("more", [
    {"Boundaries/Top": "prescribed"} | stretched(2), PAPER,
    {"Boundaries/Bottom": "if(x < 1, wall, prescribed)", "Scheme/Reconstruction": "MP5"}])
def test_a_lake_stays_at_rest_through_regrids(tercet, more):
    run = tercet("lake", LAKE | more)
    assert run.summary["regrids"] > 5
    assert largest(run.history, "hu", "hv") < 1e-12
    assert run.error("h", "Linf") < 1e-12 and run.drift() < 1e-13


def test_a_bed_with_kinks_is_held_too(tercet):
    case = canal("max(0, 0.5 - 20*(x - 0.5)^2)", "if(bed > 0, -40*(x - 0.5), 0)", 0) | blocks(1, 10)
    run = tercet(None, case | MOVING | {"Refinement/Region": "abs(x - 0.2 - 3*t) < 0.05"})
    assert largest(run.history, "q") < 1e-12 and run.drift() < 1e-13


@pytest.mark.parametrize("levels", [pytest.param(0, marks=pytest.mark.long), 1])
def test_a_ripple_of_a_millionth_converges(tercet, levels):
    case = canal("0.5*exp(-((x - 0.5)/0.1)^2)", "-200*(x - 0.5)*bed",
                 "1e-6*exp(-((x - 0.35)/0.06)^2)")
    discharges = []
    for cells in (160, 320, 640):
        table = tercet(None, case | box(1, cells) | blocks(1, cells // 10) | {
            "Refinement/Levels": levels, "Refinement/Threshold": "none",
            "Refinement/Region": "abs(x - 0.55) < 0.04"}, csv=True).cells()
        discharges.append(np.bincount((160 * table["x"]).astype(int), table["q"] * table["dx"]))
    coarse, fine = (abs(a - b).sum() for a, b in zip(discharges, discharges[1:]))
    assert abs(discharges[-1]).sum() > 5e-8
    assert np.log2(coarse / fine) > 2.8


@pytest.mark.parametrize("more", [
    {"Boundaries/All": "wall"}, {"Boundaries/All": "outflow"},
    {"Boundaries/All": "noslip", "Equation/Viscosity": 0.001, "Boundaries/Top": "outlet",
     "Equation/Tracers": "dye", "Initial state/dye": "x < 0.5"},
    {"Boundaries/All": "wall", "Mesh/Geometry": "cylindrical", "Scheme/Flux": "HLLC-LM"}],
    ids=["walls", "outflow", "viscous", "cylindrical"])
def test_an_atmosphere_stays_at_rest_through_regrids(tercet, more):
    run = tercet(None, AIR | more)
    assert run.summary["regrids"] > 3
    assert largest(run.history, "u", "v") < 1e-12 and run.drift() < 1e-13


def test_a_ripple_has_the_same_bits_on_any_ranks_and_after_a_restart(tercet):
    case = LAKE | {"Initial state/h": "1 - bed + 0.01*sin(3*x + 2*y)", "End time": 0.05}
    first = tercet("lake", case | {"Checkpoint/Stop after steps": 9}, status=3, ranks=3)
    resumed = tercet("lake", case, "--resume", folder=first.folder)
    assert resumed.checksum == tercet("lake", case).checksum


@pytest.mark.parametrize("change, variable", [
    ({"Equation/Gravity": "0,-2.02"}, "momentum_y"), ({"Background state/u": 0.1}, "at x = "),
    ({"Boundaries/All": "periodic"}, "momentum_y")])
def test_a_background_that_is_not_steady_is_refused(tercet, change, variable):
    message = tercet(None, AIR | {"Boundaries/All": "wall"} | change, status=2).err
    assert "Background state is not steady" in message and variable in message


@pytest.mark.parametrize("variant", ["local", "paper"])
def test_noise_in_still_air_dies_away_with_the_low_mach_flux(tercet, variant):
    history = tercet(None, box(2, 12, 0, 2) | gas(
        rho="exp(-y)*(1 + 1e-4*sin(40*x^2 + 31*y^2))", p="exp(-y)") | {
        "Background state/rho": "exp(-y)", "Background state/p": "exp(-y)", "End time": 200,
        "Equation/Gravity": "0, -1", "Boundaries/All": "wall", "Scheme/Flux": "HLLC-LM",
        "Scheme/Variant": variant}).history
    assert history["v_max"][history["time"] > 150].max() < 0.5 * history["v_max"].max()


@pytest.mark.parametrize("dimension, more", [
    (1, {}), (1, {"Refinement/Levels": 2}), (1, {"Scheme/Reconstruction": "MP5"}),
    (2, {"End time": 0.05, "Refinement/Levels": 1})])
def test_gas_far_lighter_than_the_background_keeps_velocity_and_pressure(tercet, dimension, more):
    history = tercet(None, box(dimension, 64 // dimension) | gas(
        rho="if(abs(x - 0.5) < 0.2, 0.001, 1)", u=1, p=1) | {
            "End time": 0.3, "Boundaries/All": "periodic", "Background state/p": 1,
            "Background state/rho": "1 + 0.5*sin(2*pi*x)"} | more).history
    for name in "u_min", "u_max", "p_min", "p_max":
        assert history[name] == pytest.approx(1, abs=2e-3)
    assert history["rho_min"].min() > 0.0009


def test_a_source_that_is_zero_but_for_round_off_leaves_a_background_steady(tercet):
    summary = tercet(None, box(1, 32) | gas(rho="1.1*exp(-x/3)", p="3.3*exp(-x/3)") | {
        "End time": 1, "Boundaries/All": "wall", "Equation/Gravity": -1, "Source/energy": "3 - T",
        "Background state/rho": "1.1*exp(-x/3)", "Background state/p": "3.3*exp(-x/3)"}).summary
    assert max(abs(summary[end]["u"]) for end in ("min", "max")) < 1e-13
    assert summary["warnings"] == []


def test_a_solid_may_meet_an_open_side_without_tracers(tercet):
    summary = tercet(None, box(2, 16) | gas(rho="exp(-y)", p="exp(-y)") | {
        "End time": 1, "Boundaries/All": "outlet", "Solid/Shape": "y - 0.2 - 0.1*x",
        "Equation/Gravity": "0, -1", "Background state/rho": "exp(-y)",
        "Background state/p": "exp(-y)"}).summary
    assert max(abs(summary[end][name]) for end in ("min", "max") for name in "uv") < 1e-13


@pytest.mark.parametrize("heat", [30, 1])
def test_a_faint_source_that_nothing_balances_is_refused(tercet, heat):
    run = tercet(None, box(1, 10) | gas(rho=1.2, p=1e5) | {
        "End time": 1e-3, "Boundaries/All": "wall", "Background state/rho": 1.2,
        "Background state/p": 1e5, "Source/energy": heat}, status=2)
    assert f"energy would change at the rate {heat}" in run.err
