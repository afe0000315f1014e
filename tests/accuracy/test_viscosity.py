"""Viscosity, conduction, diffusion and noslip walls."""

import numpy as np
import pytest

from cases import PAPER, advection, blocks, box, gas, stretched

EXACT = {"Exact solution/Kind": "initial state"}
HALF = {"Refinement/Levels": 1, "Refinement/Threshold": "none",
        "Refinement/Region": "x > 0.51 && y > 0.51"}

# With a Prandtl number of 1, u = y and T = 1 + 1/7 y (1 - y) between walls of temperature 1.
COUETTE = box(2, 16) | {
    "Mesh/Cells": "2,16", "Mesh/Upper corner": "100,1", "End time": 6, "Equation/Viscosity": 0.2,
    "Equation/Prandtl": 1, "Boundaries/All": "noslip", "Boundaries/Left": "periodic",
    "Boundaries/Right": "periodic", "Boundaries/Wall velocity": "y, 0",
    "Boundaries/Wall temperature": 1} | gas(rho=1, u="y", p=1)


def manufactured_flow():
    """A steady flow with rho = 1, whose sources follow by hand from u, v and p."""
    definitions = """k = 2*pi; s = sin(k*(x + y)); c = cos(k*(x + y));
        e = sin(k*(x - y)); f = cos(k*(x - y));
        U = 1 + 0.2*s + 0.1*e; V = 0.5 - 0.2*s + 0.1*e; P = 2 + 0.3*c; mu = 0.02*(2 + s);
        Ux = k*(0.2*c + 0.1*f); Uy = k*(0.2*c - 0.1*f); Vx = k*(0.1*f - 0.2*c); Vy = -Ux;
        Px = -0.3*k*s; mux = 0.02*k*c; shear = Uy + Vx;
        fx = -2*k^2*mu*(U - 1) + mux*(2*Ux + shear); fy = -2*k^2*mu*(V - 0.5) + mux*(shear + 2*Vy);
        Sx = U*Ux + V*Uy + Px - fx; Sy = U*Vx + V*Vy + Px - fy;
        conduction = 3.5/0.72*(2*mux*Px - 0.6*k^2*mu*c)"""
    return box(2, 16) | EXACT | gas(rho=1, u="U", v="V", p="P") | {
        "End time": 0.05, "Boundaries/All": "periodic",
        "Definitions": " ".join(definitions.split()),
        "Equation/Viscosity": "mu", "Source/momentum_x": "Sx", "Source/momentum_y": "Sy",
        "Source/energy": "U*Sx + V*Sy + 2.5*(U + V)*Px - mu*(4*Ux^2 + shear^2) - conduction"}


@pytest.mark.long
def test_beckers_shock_is_third_order(tercet):
    # At Prandtl 3/4 the total enthalpy is constant, and x is an elementary function of u.
    fast, slow = 1, 0.375  # Mach 2.
    u = slow + (fast - slow) / (1 + np.exp(np.linspace(-30, 30, 200001)))
    length = 2 * 1.4 / 2.4 * 4 / 3 * 0.02
    x = length * (fast * np.log(fast - u) - slow * np.log(u - slow)) / (fast - slow)
    rows = np.column_stack([np.r_[-9, x[::4], 9], np.r_[fast, u[::4], slow]])
    rows = rows[np.r_[True, np.diff(np.maximum.accumulate(rows[:, 0])) > 0]]
    np.savetxt(tercet.folder / "becker.csv", rows, delimiter=",")

    case = box(1, 100, -1, 0.5) | EXACT | {
        "End time": 0.2, "Tables": "speed = becker.csv", "Boundaries/All": "prescribed",
        "Definitions": "U = speed(x); H = 0.5 + 1/(4*0.4)", "Equation/Viscosity": 0.02,
        "Equation/Prandtl": 0.75} | gas(rho="1/U", u="U", p="(H - U^2/2)/(3.5*U)")
    assert tercet.study(None, 3, case)["rho_L1_order"][-1] > 2.8


@pytest.mark.parametrize("mesh", [
    stretched(2), pytest.param(stretched(2) | HALF | blocks(2, 8), marks=pytest.mark.long),
    pytest.param(HALF | blocks(2, 4), marks=pytest.mark.long)],
    ids=["stretched", "refined", "small blocks"])
def test_a_manufactured_flow_is_third_order(tercet, mesh):
    table = tercet.study(None, 2, manufactured_flow() | box(2, 32) | mesh)
    assert min(table[f"{name}_L1_order"][-1] for name in ("rho", "momentum_x", "energy")) > 2.8


@pytest.mark.long
def test_a_shear_wave_decays_at_its_rate_in_3d(tercet):
    case = box(3, 12) | EXACT | {
        "End time": 0.1, "Boundaries/All": "periodic", "Equation/Viscosity": 0.05,
        "Definitions": "s = 1e-5*sin(2*pi*(x + y + z))*exp(-0.6*pi^2*t)",
        "Scheme/Reconstruction": "MP5"} | gas(rho=1, u="s", v="s", w="-2*s", p=1)
    assert tercet(None, case).error("momentum_z", "Linf") < 0.005 * 1e-5


def test_a_scalar_diffuses_at_third_order(tercet):
    case = box(2, 16) | stretched(2) | EXACT | {
        "End time": 0.2, "Boundaries/All": "periodic", "Equation/Diffusivity": 0.02} | advection(
        "1, 0", "sin(2*pi*(x + y - t))*exp(-0.16*pi^2*t)")
    assert tercet.study(None, 3, case)["u_L1_order"][-1] > 2.8


def test_couette_flow_heats_to_its_exact_profile_at_second_order(tercet):
    errors = []
    for n in (8, 16):
        cells = tercet(None, COUETTE | {"Mesh/Cells": f"2,{n}"}, csv=True).cells()
        y = cells["y"]
        errors.append(abs(cells["p"] / cells["rho"] - 1 - y * (1 - y) / 7).mean())
        assert abs(cells["u"] - y).max() < 1e-3
    assert errors[1] < 0.01 / 28 and np.log2(errors[0] / errors[1]) > 1.95


@pytest.mark.long
def test_poiseuille_flow_in_a_pipe_has_its_parabola(tercet):
    errors = []
    for n in (8, 16):
        cells = tercet(None, COUETTE | gas(rho=1, u=0, p=1) | {
            "Mesh/Cells": f"2,{n}", "Mesh/Geometry": "cylindrical", "Boundaries/Bottom": "wall",
            "Boundaries/Wall velocity": 0, "Equation/Gravity": "8e-4, 0", "End time": 12},
            csv=True).cells()
        errors.append(abs(cells["u"] / 1e-3 - (1 - cells["y"]**2 - cells["dy"]**2 / 4)).max())
    assert errors[1] < 0.003 and np.log2(errors[0] / errors[1]) > 1.95


@pytest.mark.long
def test_a_closed_vessel_keeps_mass_energy_dye_and_bits_across_levels(tercet):
    case = box(2, 32) | stretched(2) | blocks(2, 8) | {
        "End time": 0.03, "Boundaries/All": "noslip", "Refinement/Levels": 1,
        "Equation/Viscosity": "0.002*sqrt(T)", "Equation/Tracers": "dye",
        "Equation/Diffusivity": 0.001, "Definitions": "inside = (x - 0.3)^2 + (y - 0.2)^2 < 0.03",
    } | gas(rho="if(inside, 0.2, 1)", p="if(inside, 20, 0.1)", dye="inside")
    run = tercet(None, case)
    assert run.summary["regrids"] > 0
    for name in ("rho", "energy", "rho_dye"):
        assert run.summary["integrals"][name] == pytest.approx(
            run.summary["initial_integrals"][name], rel=1e-13)

    first = tercet(None, case | {"Checkpoint/Stop after steps": 9}, status=3, ranks=3)
    assert tercet(None, case, "--resume", folder=first.folder).checksum == run.checksum


def test_the_bits_do_not_depend_on_the_blocks_and_keep_their_symmetry(tercet):
    case = box(2, 16, -1, 1) | {
        "End time": 0.2, "Boundaries/All": "noslip", "Equation/Viscosity": 0.01,
        "Mesh/X map": "x + 0.1*x^3", "Mesh/Y map": "y + 0.1*y^3"} | gas(
        rho=1, p="if(x^2 + y^2 < 0.3, 10, 1)")
    run = tercet(None, case, csv=True)
    assert tercet(None, case | blocks(2, 2)).checksum == run.checksum
    rho = run.cells()["rho"].reshape(16, 16)
    assert (rho == rho[::-1]).all() and (rho == rho.T).all()


@pytest.mark.parametrize("change, message", [
    ({"Equation/Viscosity": 0}, "the gas has no viscosity"), (PAPER, "paper's variant"),
    ({"Equation/Viscosity": "y - 0.5"}, "must not be negative"),
    ({"Boundaries/Wall temperature": "-1"}, "finite and positive")])
def test_what_cannot_work_is_refused_by_name(tercet, change, message):
    assert message in tercet(None, COUETTE | change, status=2).err


@pytest.mark.parametrize("contrast, end", [(20, 0.05), (1000, 0.005)])
def test_diffusion_is_stable_beside_a_jump_in_the_density(tercet, contrast, end):
    history = tercet(None, box(1, 100) | gas(
        rho=f"if(x < 0.5, {contrast}, 1)", u="0.01*sin(6*x)", p=1, dye="x < 0.5") | {
            "End time": end, "Boundaries/All": "wall", "Equation/Tracers": "dye",
            "Equation/Diffusivity": 0.05, "Equation/Viscosity": "0.05*rho",
            "Equation/Prandtl": 1e9}).history
    assert history["dye_min"].min() > -1e-14 and history["dye_max"].max() < 1 + 1e-14
    assert history["u_min"].min() > -0.011 and history["u_max"].max() < 0.011


def test_a_diffusivity_that_starts_at_zero_is_followed(tercet):
    """With D = t, a sine decays by exp(-k²t²/2)."""
    cells = tercet(None, box(1, 64) | {
        "End time": 0.2, "Boundaries/All": "periodic", "Equation/Name": "advection",
        "Equation/Velocity": 0, "Equation/Diffusivity": "t", "Initial state/u": "sin(2*pi*x)"},
        csv=True).cells()
    decay = np.exp(-0.5 * (2 * np.pi * 0.2)**2)
    assert cells["u"] == pytest.approx(decay * np.sin(2 * np.pi * cells["x"]), abs=1e-3)
