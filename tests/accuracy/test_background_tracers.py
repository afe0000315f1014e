"""Over a Background state, tracers go with the gas and with the background's wind."""

import numpy as np
import pytest

from cases import blocks, box, gas


def steady(**state):
    return gas(**state) | {f"Background state/{name}": value for name, value in state.items()}


def air(height):
    return steady(rho=f"exp(-2*{height})", p=f"exp(-2*{height})")


DYED = box(2, 24) | {"Equation/Tracers": "even, step", "Initial state/even": 1, "End time": 0.5,
                     "Initial state/step": "x + 0.5*y > 0.7", "Boundaries/All": "wall"}
AIR = DYED | air("y") | {"Equation/Gravity": "0, -2"}
SLOPE = {"Solid/Shape": "y - 0.11 - 0.3*x"}
BURST = {"Initial state/p": "exp(-2*y)*(1 + 0.5*exp(-50*((x - 0.5)^2 + (y - 0.6)^2)))"}
MOVING = blocks(2, 4) | {"Refinement/Levels": 1, "Refinement/Threshold": "none",
                         "Refinement/Region": "abs(x - 2*t) < 0.1"}
AXIS = air("x") | {"Mesh/Geometry": "cylindrical", "Equation/Gravity": "-2, 0",
                   "Solid/Shape": "x - 0.11 - 0.3*y",
                   "Initial state/p": "exp(-2*x)*(1 + 0.5*exp(-50*((x - 0.6)^2 + y^2)))"}
PERIODIC = {"Boundaries/Left": "periodic", "Boundaries/Right": "periodic"}
WIND = steady(u="0.3 + 0.5*y") | PERIODIC | {"Solid/Shape": "y - 0.11"}
VORTEX = DYED | box(2, 24, -1, 1) | {"Boundaries/All": "periodic"} | steady(
    rho=1, u="-3*y*exp(-25*(x^2 + y^2))", v="3*x*exp(-25*(x^2 + y^2))",
    p="1 - 0.09*exp(-50*(x^2 + y^2))")


def assert_in_range(history):
    assert max(abs(history[f"even_{end}"] - 1).max() for end in ("min", "max")) < 1e-12
    assert history["step_min"].min() > -1e-12 and history["step_max"].max() < 1 + 1e-12


def drift(history):
    return np.ptp(history["rho_step_integral"]) / history["rho_step_integral"][0]


@pytest.mark.parametrize("more", [SLOPE, {"Scheme/Flux": "Rusanov"}], ids=["slope", "Rusanov"])
def test_tracers_in_still_air_stay_as_they_are(tercet, more):
    run = tercet(None, AIR | more | {"End time": 3}, csv=True)
    assert run.cells()["even"] == pytest.approx(1, abs=1e-13)
    assert run.cells()["step"] == pytest.approx(run.cells(0)["step"], abs=1e-12)


@pytest.mark.parametrize("more", [
    SLOPE | BURST | MOVING, BURST | MOVING, AXIS | MOVING, WIND | BURST | MOVING,
    AXIS | steady(rho="1 + y^2", p=1, u="1 - y^2") | PERIODIC | MOVING | {
        "Equation/Gravity": "0, 0", "Solid/Shape": "0.87 - y"},
    box(3, 12) | BURST | {"Equation/Gravity": "0, -2, 0", "End time": 0.2,
                          "Solid/Shape": "y - 0.11 - 0.3*x - 0.1*z"}],
    ids=["slope", "no solid", "axis", "wind", "pipe", "3D"])
def test_tracers_keep_their_range_and_their_mass(tercet, more):
    history = tercet(None, AIR | more).history
    assert_in_range(history)
    assert drift(history) < 1e-12


@pytest.mark.parametrize("more", [{}, MOVING], ids=["uniform", "refined"])
def test_a_vortex_conserves_tracers_as_well_as_its_fluxes_are_integrated(tercet, more):
    history = tercet(None, VORTEX | more | {"Initial state/step": "x > 0.1"}).history
    assert_in_range(history)
    assert drift(history) < 1e-9


@pytest.mark.parametrize("solid", [{}, SLOPE], ids=["no solid", "slope"])
@pytest.mark.parametrize("kind", ["outflow", "outlet", "reservoir", "prescribed"])
def test_tracers_keep_their_range_at_open_sides(tercet, kind, solid):
    assert_in_range(tercet(None, AIR | BURST | solid | {
        "Boundaries/Top": kind, "Boundaries/Left": kind, "End time": 1}).history)


@pytest.mark.parametrize("solid", [{}, {"Solid/Shape": "y - 0.11"}], ids=["no solid", "floor"])
def test_the_wind_brings_its_mass_flux_of_dye_through_an_inlet(tercet, solid):
    history = tercet(None, AIR | steady(u=0.3) | solid | {
        "Initial state/step": "x < 0.25", "Boundaries/Left": "inlet",
        "Boundaries/Right": "outlet"}).history
    column = (np.exp(-0.22 if solid else 0) - np.exp(-2)) / 2
    assert np.ptp(history["rho_step_integral"]) == pytest.approx(0.3 * 0.5 * column, rel=1e-4)


def test_ranks_leave_the_bits_of_tracers_in_a_wind(tercet):
    case = AIR | WIND | BURST | MOVING | {"End time": 0.2}
    assert tercet(None, case).checksum == tercet(None, case, ranks=3).checksum


def test_mirrored_tracers_in_a_wind_stay_so_in_every_bit(tercet):
    own = tercet(None, DYED | box(2, 24, -1, 1) | steady(rho="2 + y^2", u="cos(y)", p=1)
                 | PERIODIC | MOVING | {"Solid/Shape": "0.87 - abs(y)",
                                        "Initial state/step": "x > y^2"}, csv=True).cells()
    assert (own[np.lexsort([own["x"], -own["y"]])]["step"] == own["step"]).all()
