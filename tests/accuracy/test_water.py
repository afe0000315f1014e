"""Shallow water, beside exact solutions."""

import random

import numpy as np
import pytest
from pytest import approx

from cases import blocks, box, seeds, stretched
from conftest import read_table

G = 9.81
LONG = pytest.mark.long
WATER = {"Equation/Name": "shallow water", "Boundaries/All": "wall"}
DAM = WATER | box(1, 300, -5, 10) | {
    "End time": 1, "Exact solution/Kind": "riemann", "Exact solution/Position": 0}


def speeds(cells):
    return np.hypot(cells["u"], cells["v"]) if "v" in cells.dtype.names else abs(cells["u"])


def fastest(run):
    """Along any axis, at any row of the history."""
    history = run.history
    return max(abs(history[name]).max() for name in history.dtype.names
               if name[0] in "uv" and name[1:] in ("_min", "_max"))


def imbalance(run):
    summary = run.summary
    lost = summary["initial_integrals"]["h"] - summary["integrals"]["h"]
    return abs(lost - sum(side["h"] for side in summary["outflows"].values())) / max(
        summary["initial_integrals"]["h"], summary["integrals"]["h"])


@pytest.mark.parametrize("refined", [True, pytest.param(False, marks=LONG)])
def test_a_steady_flow_over_a_curved_bed_is_third_order(tercet, refined):
    # Across the ridges the discharge and the head are constant, and along them the velocity is.
    case = WATER | stretched(2) | {
        "Boundaries/All": "periodic", "End time": 0.1, "Exact solution/Kind": "initial state",
        "Definitions": "d = 1 + 0.2*sin(2*pi*(x + y)); s = 0.6/d", "Equation/Bed": f"-d - s^2/{G}",
        "Initial state/h": "d", "Initial state/u": "s + 0.5", "Initial state/v": "s - 0.5"}
    if refined:
        case |= {"Refinement/Levels": 1, "Refinement/Threshold": "none",
                 "Refinement/Region": "abs(x - 0.5) < 0.2 && abs(y - 0.4) < 0.1"}
    errors = [tercet(None, case | box(2, n) | (blocks(2, n // 4) if refined else {}))
              for n in (32, 64)]
    for name in "h", "hu", "hv":
        assert np.log2(errors[0].error(name) / errors[1].error(name)) > 2.8, name


def test_a_dam_breaks_onto_dry_land_as_ritter_found(tercet):
    run = tercet(None, DAM | {"Initial state/h": "x < 0"})
    assert run.error("h") < 9e-4
    assert fastest(run) < 1.1 * 2 * np.sqrt(G)
    assert run.summary["min"]["h"] == 0 and imbalance(run) < 1e-14


@pytest.mark.parametrize("depth", [1e-6, 1e-4, 1e-2, 0.1])
def test_a_dam_breaks_onto_water_as_stoker_found(tercet, depth):
    run = tercet(None, DAM | {"Initial state/h": f"if(x < 0, 1, {depth})"}, csv=True)
    middle = np.geomspace(depth, 1, 100001)
    behind = 2 * (np.sqrt(G) - np.sqrt(G * middle))
    i = np.argmin(abs(behind - (middle - depth) * np.sqrt(G / 2 * (1 / middle + 1 / depth))))
    cells = run.cells()
    front = cells["x"][cells["h"] > (middle[i] + depth) / 2].max()
    assert front == approx(behind[i] * middle[i] / (middle[i] - depth), rel=0.06)
    assert run.error("h") < 1.1e-3 and fastest(run) < 1.1 * behind[i]


def test_water_that_parts_leaves_dry_land(tercet):
    run = tercet(None, DAM | box(1, 400, -10, 10) | {
        "Initial state/h": 0.1, "Initial state/u": "4*sign(x)", "Boundaries/All": "outflow"})
    assert run.error("h") < 5e-4 and fastest(run) < 4.1


def test_a_plane_surface_circles_a_bowl_as_thacker_found(tercet):
    run = tercet(None, WATER | box(2, 128, -2, 2) | {
        "Definitions": f"omega = sqrt(0.2*{G})", "End time": "2*pi/omega",
        "Equation/Bed": "0.1*(x^2 + y^2 - 1)", "Exact solution/Kind": "initial state",
        "Initial state/surface": "0.05*(2*x*cos(omega*t) + 2*y*sin(omega*t) - 0.5)",
        "Initial state/u": "-0.5*omega*sin(omega*t)", "Initial state/v": "0.5*omega*cos(omega*t)",
        "Output/Maxima": "top = if(h > 1e-3, sqrt(u^2 + v^2), 0)"}, csv=True)
    assert run.error("h") < 9e-5 and imbalance(run) < 1e-14
    assert run.cells()["top"].max() < 1.8


def test_a_river_jumps_behind_a_bump(tercet):
    run = tercet(None, WATER | box(1, 200, 0, 25) | {
        "End time": 300, "Equation/Bed": "max(0, 0.2 - 0.05*(x - 10)^2)",
        "Initial state/surface": 0.33, "Boundary state/hu": 0.18,
        "Boundaries/Left": "inlet", "Boundaries/Right": "outlet"}, csv=True)
    cells = run.cells()
    head = 0.2 + 1.5 * np.cbrt(0.18**2 / G)
    assert cells["h"][0] == approx(np.roots([1, -head, 0, 0.18**2 / (2 * G)]).max(), rel=1e-3)
    assert cells["h"][-1] == approx(0.33, rel=1e-3)
    # There the two depths have the same flux of momentum.
    assert cells["x"][np.argmax(np.diff(cells["h"]))] == approx(11.67, abs=0.15)
    assert (cells["h"] * cells["u"])[abs(cells["x"] - 11.67) > 0.3] == approx(0.18, rel=2e-3)


@pytest.mark.parametrize("bed, start", [
    ("abs(x - 50) < 6", "if(x < 44, 1.44, 0)"), ("abs(x - 50) < 6", 0),
    ("max(0, min(1, (10 - abs(x - 50))/4))", 0)])
def test_a_broad_weir_passes_critical_flow_whatever_the_start(tercet, bed, start):
    cells = tercet(None, WATER | box(1, 50, 0, 100) | {
        "End time": 1500, "Equation/Bed": bed, "Initial state/surface": start,
        "Boundary state/hu": 0.5, "Boundaries/Left": "inlet", "Boundaries/Right": "outflow"},
        csv=True).cells()
    head = (cells["h"] + cells["u"]**2 / (2 * G))[cells["x"] < 40]
    assert head == approx(1 + 1.5 * np.cbrt(0.25 / G), rel=2e-3)


def test_water_that_flows_back_through_an_outlet_settles(tercet):
    cells = tercet(None, WATER | box(1, 20, 0, 200) | {
        "End time": 20000, "Equation/Manning": 0.02, "Initial state/h": 2, "Boundary state/hu": -1,
        "Boundaries/Left": "inlet", "Boundaries/Right": "outlet"}, csv=True).cells()
    assert cells["h"] * cells["u"] == approx(-1, rel=1e-3)
    assert cells["h"][-1] + cells["u"][-1]**2 / (2 * G) == approx(2, rel=2e-4)


@pytest.mark.parametrize("sources", ["auto", "implicit"])
def test_water_that_soaks_away_leaves_the_rest_its_speed(tercet, sources):
    cells = tercet(None, WATER | box(1, 16, 0, 100) | {
        "End time": 90, "Initial state/h": 1, "Initial state/u": 1, "Boundaries/All": "periodic",
        "Source/h": "-min(0.01, h/5)", "Scheme/Sources": sources}, csv=True).cells()
    assert cells["h"] == approx(0.1) and cells["u"] == approx(1, rel=1e-3)


@pytest.mark.parametrize("slope, depth, width", [(1e-3, 1.5, 20), (0.05, 1e-3, 1), (0.05, 0.5, 1)])
def test_a_dry_channel_fills_to_its_normal_depth_at_the_step_of_its_waves(
        tercet, slope, depth, width):
    speed = depth**(2 / 3) * np.sqrt(slope) / 0.03
    end = 20 * 50 * width / speed
    run = tercet(None, WATER | box(1, 50, 0, 50 * width) | {
        "End time": end, "Equation/Bed": f"-{slope}*x", "Equation/Manning": 0.03,
        "Initial state/h": 0, "Boundary state/h": depth, "Boundary state/hu": depth * speed,
        "Boundaries/Left": "inlet", "Boundaries/Right": "outlet"}, csv=True)
    assert run.cells()["h"] == approx(depth, rel=1e-5) and imbalance(run) < 1e-12
    assert run.summary["steps"] < 1.1 * end * (speed + np.sqrt(G * depth)) / width


def test_a_geostrophic_eddy_stands(tercet):
    # The surface's slope balances the Coriolis force and the turning.
    case = WATER | {
        "Definitions": "f = 1e-4; L = 5e4; V = 0.5; e = exp(-(x^2 + y^2)/(2*L^2))",
        "End time": 86400, "Equation/Coriolis": "f", "Equation/Bed": -10,
        "Initial state/surface": f"-(f*V*L*e + V^2/2*e^2)/{G}", "Initial state/u": "-V*e*y/L",
        "Initial state/v": "V*e*x/L", "Exact solution/Kind": "initial state"}
    coarse, fine = (tercet(None, case | box(2, n, -3e5, 3e5)) for n in (48, 96))
    assert fine.error("h", "Linf") < 0.01 * 0.27
    assert np.log2(coarse.error("hu") / fine.error("hu")) > 2.7


def test_a_solitary_wave_runs_up_a_beach_as_synolakis_found(tercet):
    run = tercet(None, WATER | box(1, 1500, -5, 70) | {
        "End time": 70, "Equation/Gravity": 1, "Equation/Bed": "max(-1, -x/19.85)",
        "Definitions": "k = sqrt(0.75*0.019); wave = 0.019/cosh(k*(x - 19.85) - acosh(sqrt(20)))^2",
        "Initial state/surface": "wave", "Initial state/u": "-wave",
        "Output/Maxima": "top = if(h > 1e-4, surface, 0)"}, csv=True)
    assert run.cells()["top"].max() == approx(0.089, rel=0.05)
    assert run.summary["steps"] < 1.05 * 70 / 0.05


@pytest.mark.parametrize("shelf", [1, 25, 400])
def test_a_long_wave_meets_a_shelf_as_linear_theory_says(tercet, shelf):
    run = tercet(None, WATER | box(1, 4000, -10, 10) | {
        "End time": 0.7, "Equation/Gravity": 1, "Equation/Bed": f"if(x < 0, -100, -{shelf})",
        "Initial state/surface": "1e-4*exp(-(x + 4)^2)", "Initial state/u": "1e-5*exp(-(x + 4)^2)",
        "Boundaries/All": "outflow"}, csv=True)
    cells = run.cells()
    assert cells["surface"][cells["x"] > 0].max() == approx(2e-3 / (10 + np.sqrt(shelf)), rel=0.01)


def test_rain_runs_off_a_slope(tercet):
    run = tercet(None, WATER | box(1, 100, 0, 100) | {
        "End time": 3000, "Equation/Bed": "-0.05*x", "Equation/Manning": 0.03, "Source/h": 2e-5,
        "Initial state/h": 0, "Boundaries/Right": "outflow"}, csv=True)
    cells = run.cells()[10:-3]
    assert cells["h"] == approx((0.03 * 2e-5 * cells["x"] / np.sqrt(0.05))**0.6, rel=0.01)
    assert cells["h"] * cells["u"] == approx(2e-5 * cells["x"], rel=0.01)
    assert run.summary["warnings"] == []


def rough_bed(seed):
    """Hills, ripples, noise and a cliff, on a mesh whose refinement moves."""
    draw = random.Random(seed)
    dimension = (2, 1, 2)[seed % 3]
    y = "y" if dimension == 2 else 0.3
    bed = (f"0.3*sin({draw.uniform(3, 9)}*x + {draw.uniform(0, 6)})*cos({draw.uniform(3, 9)}*{y})"
           f" + 0.1*sin(47*x)*sin(39*{y}) + {draw.choice((0, 0.02, 0.2))}*random()"
           f" + {draw.choice((1, -1, -3))}"
           f"*(x + {draw.uniform(-1, 1)}*{y} > {draw.uniform(0.3, 0.8)})")
    case = WATER | box(dimension, 32) | blocks(dimension, 8) | {
        "Equation/Bed": bed, "End time": 0.1, "Refinement/Levels": 3 - dimension,
        "Refinement/Region": "abs(x - 0.5 - 0.45*sin(60*t)) < 0.02",
        "Equation/Manning": draw.choice((0, 0.03)), "Initial state/surface": draw.uniform(0, 0.3)}
    return case | (stretched(dimension) if draw.random() < 0.5 else {}), draw


@pytest.mark.parametrize("seed", seeds(2, 12))
def test_still_water_stays_still_among_islands_and_through_regrids(tercet, seed):
    case, draw = rough_bed(seed)
    run = tercet(None, case | {"Boundaries/All": draw.choice(
        ("wall", "periodic", "outflow", "outlet", "prescribed", "inlet"))}, csv=True)
    cells = run.cells()
    wet = cells["h"] > 0
    assert wet.any() and not wet.all()
    assert cells["surface"][wet] == approx(case["Initial state/surface"], abs=1e-12)
    assert (cells["bed"][~wet] >= case["Initial state/surface"]).all()
    assert fastest(run) < 1e-12 and imbalance(run) < 1e-14


@pytest.mark.parametrize("seed", seeds(2, 12))
def test_stirred_water_stays_positive_and_conserved_at_the_step_of_its_waves(tercet, seed):
    case, draw = rough_bed(seed)
    case["Initial state/surface"] = f"{case['Initial state/surface']} + (abs(x - 0.4) < 0.1)"
    run = tercet(None, case | {"Boundaries/All": draw.choice(("wall", "periodic"))}, csv=True)
    assert run.history["h_min"].min() >= 0 and imbalance(run) < 1e-14
    # Nothing outruns a dam break of the whole height.
    assert fastest(run) < 2 * np.sqrt(G * (1.3 - run.cells()["bed"].min()))
    assert run.summary["retries"] == 0 and run.summary["warnings"] == []


@pytest.mark.parametrize("bed, sides", [
    ("1.5*random()", "outflow"), ("0.9*random()", "wall"), ("0.9*(x + 0.4*y > 0.6)", "outlet"),
    ("0.9*sin(23*x)*sin(19*y)", "periodic")])
def test_ripples_over_a_very_rough_bed_do_not_grow(tercet, bed, sides):
    run = tercet(None, WATER | box(2, 16) | {
        "End time": 40, "Equation/Bed": bed, "Boundaries/All": sides,
        "Initial state/surface": "1 + 1e-9*random()*(abs(x - 0.5) < 0.3)*(abs(y - 0.5) < 0.3)"},
        csv=True)
    assert speeds(run.cells()).max() < 1e-9


def test_refinement_follows_shores_and_waves_but_not_the_bed(tercet):
    case = WATER | box(1, 128, 0, 32) | blocks(1, 8) | {
        "End time": 1, "Refinement/Levels": 2, "Initial state/surface": 0,
        "Equation/Bed": "max(x - 28, -2 + 0.5*sin(9*x) + (x > 16))"}
    still = tercet(None, case, csv=True).cells()
    assert (still["level"][abs(still["x"] - 28) < 0.2] == 2).all()
    assert (still["level"][still["x"] < 24] == 0).all()
    case["Initial state/surface"] = "0.01*exp(-9*(x - 8)^2)"
    cells = tercet(None, case, csv=True).cells()
    assert (cells["level"][cells["surface"] * (cells["h"] > 0) > 2e-3] == 2).all()
    assert (cells["level"][(cells["x"] > 20) & (cells["x"] < 24)] == 0).all()


def test_a_tide_that_comes_onto_dry_land_finds_the_finest_cells(tercet):
    case = WATER | box(1, 256, 0, 8) | blocks(1, 8) | {
        "End time": 0.3, "Equation/Bed": "0.5*x", "Initial state/h": 0,
        "Boundaries/Left": "prescribed", "Boundary state/surface": "t - 0.1"}
    coarse = {"Mesh/Cells": 32, "Refinement/Levels": 3, "Refinement/Interval": 20}
    fine, refined = (tercet(None, case | keys).summary["integrals"]["h"] for keys in ({}, coarse))
    assert fine > 0 and refined == approx(fine, rel=1e-3)


def test_a_pond_smaller_than_a_base_cell_is_found(tercet):
    run = tercet(None, WATER | box(2, 16) | blocks(2, 8) | {
        "End time": 0, "Refinement/Levels": 3, "Initial state/surface": 0,
        "Equation/Bed": "if(abs(x - 33/64) < 1/128 && abs(y - 17/64) < 1/128, -1, 1)"})
    assert run.summary["integrals"]["h"] == approx(1 / 64**2)


def test_probes_and_fields_read_a_level_surface_over_any_bed(tercet):
    run = tercet(None, WATER | box(2, 16) | {
        "End time": 0.01, "Equation/Bed": "0.6*random()", "Initial state/surface": 1,
        "Output/Probes": "0.3, 0.41; 1, 0.02", "Output/Fields": "tilt = ddx(surface)",
        "Output/Integrals": "excess = (surface - 1)^2"}, csv=True)
    probes = read_table(run.folder / "probes.csv")
    assert probes["surface"] == approx(1, abs=1e-14) and probes["tilt"] == approx(0, abs=1e-12)
    assert run.cells()["tilt"] == approx(0, abs=1e-12)
    assert run.summary["integrals"]["excess"] < 1e-28


def test_the_valley_floods_in_order(tercet):
    run = tercet("valley", {"Mesh/Cells": "64, 32", "Output/Interval": 0})
    upper, lower = run.summary["probes"]
    assert 0 < upper["flooded"] < lower["flooded"] < 420 and upper["deepest"] > lower["deepest"] > 1
    assert imbalance(run) < 1e-13 and run.summary["warnings"] == []
