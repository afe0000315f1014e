"""Laws that a case file states by formulas, velocity fields, and sources."""

import numpy as np
import pytest

from cases import PAPER, advection, blocks, box, gas, rough_gas, stretched

PATCH = {"Refinement/Levels": 1, "Refinement/Threshold": "none",
         "Refinement/Region": "abs(x - 0.45) < 0.1 && abs(y - 0.55) < 0.1"}
QUARTER = PATCH | {"Refinement/Region": "x > 0.51 && y > 0.51"}

SWIRL = box(2, 64) | {"End time": 1, "Boundaries/All": "outflow"} | advection(
    "sin(pi*x)^2*sin(2*pi*y)*cos(pi*t), -sin(pi*y)^2*sin(2*pi*x)*cos(pi*t)",
    "exp(-((x - 0.5)^2 + (y - 0.7)^2)/0.15^2)")
SHEAR = box(2, 32) | {"End time": 0.25, "Boundaries/All": "periodic"} | advection(
    "1 + 0.5*sin(2*pi*y), 0", "sin(2*pi*(x - t*(1 + 0.5*sin(2*pi*y))))")

# The gas moves along the diagonal as s does. Only the pressure's gradient is left to the source,
# which is written with the state where it can be.
MANUFACTURED = box(2, 32) | {
    "End time": 0.2, "Boundaries/All": "periodic",
    "Definitions": "s = 2*pi*(x + y - 2*t); push = -0.6*pi*sin(s)*rho/(1 + 0.2*sin(s))",
    "Source/momentum_x": "push", "Source/momentum_y": "push", "Source/energy": "(u + v)*push",
} | gas(rho="1 + 0.2*sin(s)", u=1, v=1, p="1 + 0.3*cos(s)")

EULER = {
    "Equation/Name": "formulas", "Equation/Variables": "rho, mx, my, E",
    "Definitions": "u = mx/rho; v = my/rho; p = 0.4*(E - (mx*u + my*v)/2); c = sqrt(1.4*p/rho)",
    "Equation/X speeds": "u - c, u + c", "Equation/Y speeds": "v - c, v + c",
    "Equation/Admissible": "rho > 0 && p > 0", "Equation/Wall negates": "mx, my",
    "X flux/rho": "mx", "X flux/mx": "mx*u + p", "X flux/my": "my*u", "X flux/E": "(E + p)*u",
    "Y flux/rho": "my", "Y flux/mx": "mx*v", "Y flux/my": "my*v + p", "Y flux/E": "(E + p)*v"}


def scalar(flux, speed, u, cells=16, end=1):
    return box(1, cells) | {
        "End time": end, "Boundaries/All": "periodic", "Equation/Name": "formulas",
        "Equation/Variables": "u", "X flux/u": flux, "Equation/X speeds": f"{speed}, {speed}",
        "Initial state/u": u}


def order_of(tercet, case, settings, variable):
    exact = {"Exact solution/Kind": "initial state"}
    return tercet.study(case, 2, settings | exact)[f"{variable}_L1_order"][-1]


@pytest.mark.parametrize("case, settings, variable", [
    ("acoustics", box(2, 32) | {"End time": 0.3}, "p"), (None, SHEAR, "u"),
    pytest.param(None, MANUFACTURED, "rho", marks=pytest.mark.long),
    pytest.param(None, SWIRL, "u", marks=pytest.mark.long)],
    ids=["acoustics", "shear", "source", "swirl"])
def test_third_order_on_stretched_and_refined_meshes(tercet, case, settings, variable):
    assert order_of(tercet, case, blocks(2, 16) | settings | stretched(2) | QUARTER, variable) > 2.8


def test_a_velocity_that_starts_from_rest_and_reverses_keeps_third_order(tercet):
    case = box(1, 400) | {"End time": 3, "Boundaries/All": "periodic"} | advection(
        "sin(pi*t)", "sin(2*pi*(x - (1 - cos(pi*t))/pi))")
    assert order_of(tercet, None, case, "u") > 2.8


@pytest.mark.parametrize("case, settings", [
    pytest.param("acoustics", box(2, 32) | {"End time": 0.1}, marks=pytest.mark.long),
    pytest.param(None, SWIRL | box(2, 32) | {"End time": 0.6}, marks=pytest.mark.long),
    (None, MANUFACTURED | {"End time": 0.05})], ids=["acoustics", "swirl", "source"])
def test_the_bits_do_not_depend_on_ranks_or_restarts(tercet, case, settings):
    settings = settings | stretched(2) | PATCH | blocks(2, 8)
    first = tercet(case, settings | {"Checkpoint/Stop after steps": 7}, status=3, ranks=3)
    resumed = tercet(case, settings, "--resume", folder=first.folder)
    assert resumed.checksum == tercet(case, settings).checksum


def test_euler_as_formulas_is_the_built_in_equation(tercet):
    common = box(2, 32) | stretched(2) | PATCH | PAPER | {
        "End time": 0.1, "Scheme/Flux": "HLL", "Scheme/Alpha": 5, "Boundaries/All": "wall"}
    rho, p = "1 + 0.3*sin(3*x + y)", "if(x + 0.5*y < 0.6, 3, 1)"
    built_in = tercet(None, common | gas(rho=rho, p=p), csv=True).cells()
    start = {"Initial state/rho": rho, "Initial state/E": f"{p}/0.4"}
    stated = tercet(None, common | EULER | start, csv=True).cells()
    assert np.ptp(built_in["u"]) > 0.3
    assert abs(stated["rho"] - built_in["rho"]).max() < 1e-12
    assert abs(stated["mx"] - built_in["rho"] * built_in["u"]).max() < 1e-12


def test_a_stated_gas_stays_admissible_beside_a_vacuum(tercet):
    run = tercet(None, box(2, 32) | EULER | {
        "End time": 0.02, "Boundaries/All": "periodic", "Refinement/Levels": 1,
        "Initial state/rho": 1, "Initial state/mx": "if(x < 0.5, -10, 10)",
        "Initial state/my": 0, "Initial state/E": 50.01})
    assert 0 < run.summary["min"]["rho"] < 0.01
    assert run.drift() < 1e-13


def test_sixteen_variables_travel_at_their_own_speeds_in_3d(tercet):
    names = [f"q{k}" for k in range(16)]
    case = box(3, 4) | {
        "Mesh/Cells": "4,4,32", "End time": 0.25, "Boundaries/All": "periodic",
        "Equation/Name": "formulas", "Equation/Variables": ",".join(names),
        "Equation/Z speeds": "-1, 1", "Exact solution/Kind": "initial state"}
    for k, name in enumerate(names):
        case |= {f"Z flux/{name}": f"{k / 8 - 1}*{name}",
                 f"Initial state/{name}": f"sin(2*pi*(z - {k / 8 - 1}*t))"}
    run = tercet(None, case)
    assert max(run.error(name) for name in names) < 1e-3


@pytest.mark.parametrize("scheme", [{}, {"Scheme/Reconstruction": "MP5"}, PAPER,
                                    {"Background state/s": 0}])
def test_a_flux_that_is_not_convex_gives_the_entropy_solution(tercet, scheme):
    cells = tercet("buckley-leverett", scheme | {"Mesh/Cells": 1600}, csv=True).cells()

    def speed(s):
        return s * (1 - s) / (s**2 + 0.5 * (1 - s)**2)**2

    height = np.sqrt(0.5 / 1.5)
    front = 0.5 * height / (height**2 + 0.5 * (1 - height)**2)
    fan = (cells["x"] > 0.02) & (cells["x"] < front - 0.02)
    assert cells["x"][cells["s"] > height / 2].max() == pytest.approx(front, abs=0.006)
    assert abs(0.5 * speed(cells["s"]) - cells["x"])[fan].max() < 0.01
    assert -1e-9 < cells["s"].min() and cells["s"].max() < 1 + 1e-9


@pytest.mark.long
def test_smooth_data_cross_an_inflection_at_third_order(tercet):
    case = scalar("u^3/3", "u^2", "sin(2*pi*(x - t))", 64, 0.2) | {
        "Source/u": "2*pi*(u^2 - 1)*cos(2*pi*(x - t))"}
    assert order_of(tercet, None, case, "u") > 2.8


def test_a_rotating_cylinder_keeps_its_range(tercet):
    run = tercet("slotted-cylinder", {"Refinement/Levels": 1, "End time": 1})
    assert run.history["u_min"].min() > -1e-6 and run.history["u_max"].max() < 1 + 1e-6


@pytest.mark.long
def test_a_converging_flow_piles_up_beyond_the_initial_range(tercet):
    case = box(1, 64, -1, 1) | {"End time": 1, "Boundaries/All": "prescribed"} | advection(
        "-x", "exp(t)*exp(-(x*exp(t))^2)")
    assert order_of(tercet, None, case, "u") > 2.8


@pytest.mark.parametrize("source, start, end, exact", [
    ("-1000*u", 1, 0.005, np.exp(-5)), ("-1e4*(u - 2)", 1, 0.1, 2),
    ("1 + u^2", 0, 1.4, np.tan(1.4)), ("cos(200*t)", 0, 1, np.sin(200) / 200),
    ("exp(-((t - 0.6)/0.01)^2)", 0, 1, 0.01 * np.sqrt(np.pi)), ("t > 0.3", 0, 1, 0.7)])
def test_a_source_is_followed_where_nothing_moves(tercet, source, start, end, exact):
    run = tercet(None, scalar(0, 0, start, 4, end) | {"Source/u": source})
    assert run.summary["max"]["u"] == pytest.approx(exact, rel=2e-3)
    assert ("Source/u is stiff" in run.out) == ("u" in source)


@pytest.mark.long
def test_a_source_sets_burgers_gas_moving(tercet):
    case = box(1, 64) | {"End time": 0.5, "Boundaries/All": "periodic", "Equation/Name": "burgers",
                         "Initial state/u": "t*sin(2*pi*x)",
                         "Source/u": "sin(2*pi*x) + 2*pi*t*u*cos(2*pi*x)"}
    assert order_of(tercet, None, case, "u") > 2.8


def test_a_force_is_not_taken_for_stiffness_in_any_units(tercet):
    case = rough_gas(1, 32) | {"Boundaries/All": "wall", "Source/momentum_x": "-9.81*rho",
                               "Source/energy": "-9.81*rho*u", "Initial state/p": 1e5,
                               "End time": 1e-3}
    assert "stiff" not in tercet(None, case).out
