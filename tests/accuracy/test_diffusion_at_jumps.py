"""Diffusion on rough data: jumps in the density or a coefficient, fronts, and closed vessels."""

from math import erf

import numpy as np
import pytest
from pytest import approx

from cases import advection, blocks, box, gas

WALLS = {"Boundaries/All": "wall"}


def bar(cells, diffusivity, u, end):
    return box(1, cells) | WALLS | advection(0, u) | {
        "End time": end, "Equation/Diffusivity": diffusivity}


@pytest.mark.parametrize("contrast, viscosity", [(20, 0), (1000, 0), (1000, "0.05*rho")])
def test_dye_leaves_dense_gas_as_theory_says_and_no_step_is_taken_twice(
        tercet, contrast, viscosity):
    """Conduction is all but off, since it would move the contact."""
    keys = {"Equation/Viscosity": viscosity, "Equation/Prandtl": 1e9} if viscosity else {}
    run = tercet(None, box(1, 200) | WALLS | keys | {
        "End time": 0.02, "Equation/Tracers": "dye", "Equation/Diffusivity": 0.05} | gas(
        rho=f"if(x < 0.5, {contrast}, 1)", p=1, dye="x < 0.5"), csv=True)
    cells = run.cells()
    at_contact = contrast / (contrast + 1)
    spread = np.vectorize(erf)(abs(cells["x"] - 0.5) / (2 * np.sqrt(0.05 * 0.02)))
    assert cells["dye"] == approx(at_contact + ((cells["x"] < 0.5) - at_contact) * spread, abs=1e-3)
    assert run.history["dye_min"].min() >= 0 and run.history["dye_max"].max() <= 1 + 1e-15
    assert run.summary["retries"] == 0


def test_dye_keeps_its_range_in_a_pocket_of_one_light_cell(tercet):
    history = tercet(None, box(1, 20) | WALLS | {
        "End time": 0.01, "Equation/Tracers": "dye", "Equation/Diffusivity": 1} | gas(
        rho="if(x > 0.5 && x < 0.55, 1, 1000)", p=1e-6, dye="x > 0.5 && x < 0.55")).history
    assert history["dye_min"].min() >= 0 and history["dye_max"].max() <= 1


def test_a_heat_front_enters_a_cold_bar_at_its_speed(tercet):
    """With D = u² the front is at 1.0903 sqrt(t), by shooting on the similarity equation. The
    prescribed value lies in the first ghost cell."""
    cells = tercet(None, bar(32, "u^2", 0, 0.1) | {
        "Boundaries/Left": "prescribed", "Boundary state/u": 1}, csv=True).cells()
    assert cells["u"].min() >= 0 and cells["u"].max() <= 1
    assert cells["x"][cells["u"] > 0.01].max() == approx(1.0903 * np.sqrt(0.1), abs=1 / 32)


def test_a_step_spreads_under_a_diffusivity_that_starts_at_zero(tercet):
    cells = tercet(None, bar(64, "t", "x < 0.5", 0.1), csv=True).cells()
    assert cells["u"].min() >= 0 and cells["u"].max() <= 1
    exact = 0.5 - 0.5 * np.vectorize(erf)((cells["x"] - 0.5) / (2 * np.sqrt(0.005)))
    assert cells["u"] == approx(exact, abs=2e-3)


@pytest.mark.parametrize("dimension", [1, 2])
def test_barenblatts_mound_converges(tercet, dimension):
    """With D = u its radius grows as t to the power 1/(2 + dimension)."""
    r2 = " + ".join(f"{axis}^2" for axis in "xy"[:dimension])
    mound = f"max(0, 1 - ({r2})/(0.16*g^2))/g^{dimension}"
    table = tercet.study(None, 3, box(dimension, 16, -1, 1) | WALLS | advection(
        ",".join("0" * dimension), mound) | {
            "End time": 0.04, "Equation/Diffusivity": "u", "Exact solution/Kind": "initial state",
            "Definitions": f"g = (1 + {2 * (2 + dimension)}*t/0.16)^(1/{2 + dimension})"})
    assert table["u_L1"][-1] < table["u_L1"][0] / 8


@pytest.mark.parametrize("factor", ["", "*(1 + 1e-3*u)"], ids=["of position", "of the state too"])
def test_a_film_of_two_cells_resists_as_layers_in_series(tercet, factor):
    cells = tercet(None, bar(16, f"if(abs(x - 0.5) < 1/16, 0.01, 1){factor}", "x < 0.5", 2) | {
        "Boundaries/All": "prescribed", "Boundary state/u": "x < 0.5"}, csv=True).cells()
    assert 16 * (cells["u"][2] - cells["u"][3]) == approx(1 / (15 / 16 + 12.5), rel=0.002)


def test_layers_on_cells_of_unequal_widths_keep_their_steady_profile(tercet):
    faces = [*np.linspace(0, 0.5, 17), 0.625, 0.75, 0.875, 1]
    cells = tercet(None, bar(20, "if(x < 0.5, 0.01, 1)", "min(x, 0.495 + 0.01*x)", 1) | {
        "Mesh/X faces": ",".join(map(str, faces)), "Boundaries/All": "prescribed"},
        csv=True).cells()
    assert cells["u"] == approx(np.minimum(cells["x"], 0.495 + 0.01 * cells["x"]), abs=1e-12)


@pytest.mark.parametrize("factor", ["", "*sqrt(T)"])
def test_two_layers_in_couette_flow_have_one_stress(tercet, factor):
    cells = tercet(None, box(2, 16) | {
        "Mesh/Cells": "2, 16", "Mesh/Upper corner": "4, 1", "End time": 6,
        "Equation/Viscosity": f"if(y < 0.5, 0.02, 0.2){factor}", "Boundaries/All": "noslip",
        "Boundaries/Left": "periodic", "Boundaries/Right": "periodic",
        "Boundaries/Wall velocity": "if(y > 0.9, 0.011, 0), 0"} | gas(
        rho=1, p=1, u="if(y < 0.5, 0.02*y, 0.01 + 0.002*(y - 0.5))"), csv=True).cells()
    shear = 16 * np.diff(cells["u"][::2])
    assert shear[:7] == approx(0.02, rel=1e-3) and shear[8:] == approx(0.002, rel=1e-3)


def test_a_formula_need_not_hold_beyond_the_domain(tercet):
    run = tercet(None, bar(32, "sqrt(x*(1 - x))", "x < 0.5", 2), csv=True)
    assert run.cells()["u"] == approx(0.5, abs=1e-4)


BLAST = {"End time": 0.4, "Equation/Viscosity": 0.01, "Equation/Tracers": "dye",
         "Equation/Diffusivity": 0.01} | WALLS | gas(
    rho="if(hot, 10, 1)", p="if(hot, 10, 1)", dye="hot")
SQUARE = box(2, 16) | {"Definitions": "hot = (x - 0.2)^2 + y^2 < 0.2"}


@pytest.mark.parametrize("keys", [
    SQUARE | {"Equation/Gravity": "0, -1"},
    SQUARE | {"Mesh/Geometry": "cylindrical", "Boundaries/Top": "noslip"},
    SQUARE | {"Boundaries/Bottom": "if(x < 0.4, wall, noslip)"},
    SQUARE | blocks(2, 4) | {"Refinement/Levels": 1, "End time": 0.1},
    box(1, 16) | {"Mesh/Geometry": "spherical", "Definitions": "hot = x < 0.6"}],
    ids=["gravity", "pipe", "mixed side", "small blocks", "sphere"])
def test_nothing_diffuses_through_a_tight_wall(tercet, keys):
    run = tercet(None, BLAST | keys)
    for name in ["rho", "rho_dye"] + ["energy"] * ("Equation/Gravity" not in keys):
        assert run.summary["integrals"][name] == approx(
            run.summary["initial_integrals"][name], rel=1e-13)
    assert run.history["dye_min"].min() > -1e-14 and run.history["dye_max"].max() < 1 + 1e-14


@pytest.mark.parametrize("diffusivity, potential", [
    ("max(0, u - 0.5)", lambda u: np.maximum(0, u - 0.5)**2 / 2),
    ("u > 0.6", lambda u: np.maximum(0, u - 0.6)),
    ("exp(12*(u - 1))", lambda u: np.exp(12 * (u - 1)) / 12)], ids=["ramp", "Stefan", "soil"])
def test_a_jump_spreads_though_nothing_diffuses_at_its_middle(tercet, diffusivity, potential):
    """The reference takes the second differences of the diffusivity's integral, on 200 cells."""
    u = np.repeat([1., 0.], 100)
    for _ in range(5000):
        u += 0.4 * np.diff(potential(np.r_[u[0], u, u[-1]]), 2)
    cells = tercet(None, bar(80, diffusivity, "x < 0.5", 0.05), csv=True).cells()
    assert cells["u"][40:].mean() == approx(u[100:].mean(), rel=0.03)


@pytest.mark.parametrize("diffusivity, integral", [
    ("0.01*max(0, sin(2*pi*t))", 0.1 / np.pi), ("0.01*sin(pi*t)^2", 0.05),
    ("if(t > 1 && t < 2, 0.02, 0)", 0.02)])
def test_no_step_passes_over_a_diffusivity_that_comes_and_goes(tercet, diffusivity, integral):
    cells = tercet(None, bar(64, diffusivity, "cos(2*pi*x)", 10), csv=True).cells()
    decay = np.exp(-4 * np.pi**2 * integral)
    assert cells["u"] == approx(decay * np.cos(2 * np.pi * cells["x"]), abs=0.01 * decay)


@pytest.mark.parametrize("key, values, gained", [
    ("Wall temperature", "if(pulse, 10, 1)", "energy"),
    ("Wall velocity", "0, if(pulse, 0.1, 0)", "momentum_y")])
@pytest.mark.parametrize("wall", [{"Solid/Shape": "x - 0.15", "Boundaries/All": "wall"}, {}])
def test_no_step_passes_over_a_pulse_at_a_wall(tercet, key, values, gained, wall):
    case = box(2, 16) | gas(rho=1, p=1) | {
        "Mesh/Cells": "16, 2", "End time": 0.2, "Equation/Viscosity": 0.01,
        "Boundaries/All": "noslip", "Boundaries/Top": "periodic", "Boundaries/Bottom": "periodic",
        "Definitions": "pulse = t > 0.042 && t < 0.052", f"Boundaries/{key}": values} | wall
    free, forced = (np.ptp(tercet(None, case | keys).history[f"{gained}_integral"])
                    for keys in ({}, {"Scheme/Largest step": 5e-5}))
    assert forced > 0 and free == approx(forced, rel=0.02)


def test_an_inlet_that_sucks_lets_no_heat_or_dye_in(tercet):
    run = tercet(None, box(1, 20) | WALLS | gas(rho=1, p=1) | {
        "End time": 1, "Equation/Viscosity": 0.02, "Equation/Tracers": "dye",
        "Equation/Diffusivity": 0.02, "Boundaries/Left": "inlet", "Boundary state/u": -0.01,
        "Boundary state/rho": 0.5, "Boundary state/dye": 1})
    assert run.summary["max"]["dye"] == 0
    assert run.summary["max"]["p"] < 1 and run.summary["min"]["rho"] > 0.98
