"""Tracers, inlets and outlets, and the flux for slow flow."""

import pytest

from cases import blocks, box, gas, mixed_sides, rough_gas, stretched

GRESHO = box(2, 40, -0.5, 0.5) | {"End time": 0.25, "Boundaries/All": "periodic"} | gas(
    rho=1, u="-om*y", v="om*x",
    p="1/(gamma*M^2) + if(r < 0.2, 12.5*r^2, if(r < 0.4, "
      "12.5*r^2 + 4*(1 - 5*r + log(5*r)), 4*log(2) - 2))")


def gresho(mach):
    return GRESHO | {"Definitions": f"M = {mach}; r = sqrt(x^2 + y^2); "
                                    "om = if(r < 0.2, 5, if(r < 0.4, 2/r - 5, 0))"}


def kinetic(cells):
    return (cells["rho"] * (cells["u"]**2 + cells["v"]**2)).sum()


@pytest.mark.parametrize("dimension, cells, more", [
    (1, 64, {}), (2, 16, {"Scheme/Reconstruction": "MP5"}),
    pytest.param(2, 32, {}, marks=pytest.mark.long),
    (2, 16, {"Mesh/Geometry": "cylindrical", "Boundaries/Bottom": "wall"}),
    pytest.param(3, 16, {}, marks=pytest.mark.long)])
def test_tracers_stay_uniform_and_bounded_in_shocks_and_regrids(tercet, dimension, cells, more):
    case = rough_gas(dimension, cells) | mixed_sides(dimension) | blocks(dimension, 8) | more | {
        "Refinement/Levels": 2 if dimension < 3 else 1, "Equation/Tracers": "even, step",
        "Initial state/even": 0.3, "Initial state/step": "abs(x - 0.5) < 0.2", "End time": 0.1}
    history = tercet(None, case).history
    assert max(abs(history[f"even_{end}"] - 0.3).max() for end in ("min", "max")) < 1e-13
    assert history["step_min"].min() > -1e-4 and history["step_max"].max() < 1 + 1e-4


def test_a_tracer_keeps_its_bounds_at_a_strong_contact(tercet):
    case = box(2, 48) | {"End time": 0.1, "Boundaries/All": "periodic", "Equation/Tracers": "dye"}
    history = tercet(None, case | gas(rho="if((x - 0.5)^2 + (y - 0.5)^2 < 0.04, 1000, 1)", u=5, v=3,
                                      p=1, dye="x + y < 1")).history
    assert history["dye_min"].min() > -1e-4 and history["dye_max"].max() < 1 + 1e-4


def test_sixteen_tracers_leave_the_gas_as_it_is(tercet):
    case = rough_gas(2, 24) | mixed_sides(2) | stretched(2)
    names = [f"y{k}" for k in range(16)]
    dyed = tercet(None, case | {"Equation/Tracers": ",".join(names)} | {
        f"Initial state/{name}": f"x < {k / 16}" for k, name in enumerate(names)}, csv=True).cells()
    plain = tercet(None, case, csv=True).cells()
    assert all((dyed[name] == plain[name]).all() for name in ("rho", "u", "v", "p"))


@pytest.mark.long
def test_a_tracer_is_third_order_in_a_vortex(tercet):
    table = tercet.study("vortex", 2, {
        "Scheme/Variant": "local", "Scheme/Alpha": "auto", "End time": 0.5, "Mesh/Cells": "96,96",
        "Equation/Tracers": "dye", "Initial state/dye": "exp(-(xc^2 + yc^2)/2)"})
    assert table["rho_dye_L1_order"][-1] > 2.8


def test_a_loudspeaker_gives_its_amplitude(tercet):
    cells = tercet(None, box(1, 400, 0, 10) | gas(rho=1.2, p=1e5) | {
        "End time": 0.025, "Boundaries/Left": "inlet", "Boundaries/Right": "outflow",
        "Boundary state/u": "0.1*sin(2*pi*400*t)"}, csv=True).cells()
    near = cells["u"][cells["x"] < 2]
    assert [near.min(), near.max()] == pytest.approx([-0.1, 0.1], rel=0.03)


@pytest.mark.parametrize("more", [
    {"Equation/Viscosity": 0.05, "Mesh/Cells": 16},
    {"Boundary state/u": "0.4 - 0.3*exp(-(t/15)^2)",
     "Boundary state/p": "0.8 + 0.2*exp(-(t/15)^2)"}],
    ids=["sudden", "gentle"])
def test_a_duct_settles_to_the_outlets_pressure(tercet, more):
    summary = tercet(None, box(1, 32) | gas(rho=1, u=0.1, p=1) | {
        "End time": 120, "Boundaries/Left": "inlet", "Boundaries/Right": "outlet",
        "Boundary state/rho": 1.3, "Boundary state/u": 0.4, "Boundary state/p": 0.8} | more).summary
    ringing = 1e-2 if "Boundary state/u" in more else 1e-4
    for end in ("min", "max"):
        assert summary[end] == pytest.approx({"rho": 1.3, "u": 0.4, "p": 0.8}, rel=ringing)


def test_a_supersonic_stream_ignores_the_outlets_pressure(tercet):
    summary = tercet(None, box(2, 8) | gas(rho=1.4, u=2, v=0.5, p=1) | {
        "End time": 1, "Boundaries/All": "periodic", "Boundaries/Left": "inlet",
        "Boundaries/Right": "outlet", "Boundary state/u": 2, "Boundary state/v": 0.5,
        "Boundary state/p": "if(x < 0.5, 1, 0.2)"}).summary
    for end in ("min", "max"):
        assert summary[end] == pytest.approx({"rho": 1.4, "u": 2, "v": 0.5, "p": 1}, rel=1e-12)


@pytest.mark.parametrize("mach", [0.1, 0.01, pytest.param(0.001, marks=pytest.mark.long)])
def test_the_low_mach_flux_keeps_a_slow_vortex(tercet, mach):
    run = tercet(None, gresho(mach) | {"Scheme/Flux": "HLLC-LM"}, csv=True)
    assert 0.97 < kinetic(run.cells()) / kinetic(run.cells(0)) < 1
    assert "HLLC-LM damps" not in run.out


def test_the_log_suggests_it_for_slow_flow_alone(tercet):
    for mach, is_slow in [(0.01, True), (0.5, False)]:
        assert ("HLLC-LM damps" in tercet(None, gresho(mach) | {"End time": 0}).out) == is_slow


@pytest.mark.long
@pytest.mark.parametrize("case", ["sod", "leblanc", "vacuum"])
def test_shock_tubes_stay_sound_with_it(tercet, case):
    assert tercet(case, {"Scheme/Flux": "HLLC-LM"}).error() < 1.1 * tercet(case).error()
