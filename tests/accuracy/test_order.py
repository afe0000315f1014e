"""Third order for nonlinear problems on unequal widths."""

import pytest
from pytest import approx

from cases import LOCAL, PAPER, advection, box, gas, stretched

EXACT = {"Exact solution/Kind": "initial state"}
JITTER = {"Mesh/Jitter": 0.25}


def burgers_3d(cells):
    """u = 1 + sin(pi (x + y + z - 3 u t))/2, by Newton's method."""
    steps = "".join(
        f"; a{i} = pi*(x + y + z - 3*t*w{i})"
        f"; w{i + 1} = w{i} - (w{i} - 1 - sin(a{i})/2)/(1 + 1.5*pi*t*cos(a{i}))" for i in range(2))
    return box(3, cells, -1, 1) | EXACT | {
        "End time": 0.05, "Definitions": "w0 = 1 + sin(pi*(x + y + z - 3*t))/2" + steps,
        "Equation/Name": "burgers", "Initial state/u": "w2", "Boundaries/All": "periodic"}


@pytest.mark.parametrize("mesh", [stretched(2), JITTER], ids=["stretched", "jittered"])
@pytest.mark.parametrize("variant", [LOCAL, pytest.param(PAPER, marks=pytest.mark.long)],
                         ids=["local", "paper"])
def test_burgers_2d_keeps_third_order(tercet, mesh, variant):
    assert tercet.study("burgers-2d", 4, variant | mesh)["u_L1_order"][-2:] == approx(3, abs=0.1)


def test_burgers_2d_loses_third_order_without_the_fix(tercet):
    table = tercet.study("burgers-2d", 4, {"Scheme/Order fix": "false"})
    assert table["u_L1_order"][-1] == approx(2, abs=0.15)


@pytest.mark.parametrize("mesh", [{"Mesh/X map": "x - 0.7*sin(pi*x/7)"}, JITTER],
                         ids=["stretched", "jittered"])
@pytest.mark.parametrize("variant", [LOCAL, pytest.param(PAPER, marks=pytest.mark.long)],
                         ids=["local", "paper"])
def test_vortex_keeps_third_order(tercet, mesh, variant):
    table = tercet.study("vortex", 2, variant | mesh | {"End time": 1})
    for variable in ("rho", "momentum_x", "momentum_y", "energy"):
        assert table[variable + "_L1_order"][-1] > 2.85


@pytest.mark.parametrize("mesh", [stretched(3), JITTER], ids=["stretched", "jittered"])
@pytest.mark.long
def test_burgers_3d_keeps_third_order(tercet, mesh):
    assert tercet.study(None, 2, burgers_3d(48) | mesh)["u_L1_order"][-1] > 2.8


@pytest.mark.long
def test_burgers_3d_loses_third_order_without_the_fix(tercet):
    table = tercet.study(None, 2, burgers_3d(32) | {"Scheme/Order fix": "false"})
    assert table["u_L1_order"][-1] < 2.5


@pytest.mark.parametrize("mesh", [stretched(3), JITTER], ids=["stretched", "jittered"])
@pytest.mark.long
def test_euler_3d_keeps_third_order(tercet, mesh):
    """A simple wave along the diagonal. With gamma = 3 its speed u + c obeys Burgers' equation."""
    wave = burgers_3d(24) | mesh | {"Equation/Gamma": 3} | gas(
        rho="(2 + w2)/2", p="(2 + w2)^3/8", u="(w2 - 2)/2", v="(w2 - 2)/2", w="(w2 - 2)/2")
    assert tercet.study(None, 2, wave)["rho_L1_order"][-1] > 2.8


@pytest.mark.parametrize("variant", [LOCAL, PAPER], ids=["local", "paper"])
def test_prescribed_sides_keep_third_order_on_growing_widths(tercet, variant):
    case = box(1, 64) | advection(1, "exp(x - t)") | EXACT | variant | {
        "End time": 0.5, "Mesh/X map": "(4^x - 1)/3", "Boundaries/All": "prescribed",
        "Scheme/CFL": 0.95}
    errors = tercet.study(None, 3, case)["u_L1"] / [9.27e-7, 1.17e-7, 1.47e-8]
    assert errors == approx(1, abs=0.005) if variant is PAPER else max(errors) < 1.005


def test_an_atmosphere_at_rest_holds_to_third_order(tercet):
    case = box(1, 50) | gas(rho="exp(-x)", p="exp(-x)") | EXACT | {
        "End time": 1, "Equation/Gravity": -1, "Boundaries/All": "prescribed"}
    assert tercet.study(None, 3, case)["rho_L1"] == approx([2.03e-7, 2.53e-8, 3.15e-9], rel=0.005)


def test_a_list_of_faces_gives_the_result_of_the_same_map(tercet):
    faces = ",".join(repr((i / 16) ** 2) for i in range(17))
    case = {"Mesh/Cells": 16, "End time": 0.1}
    mapped = tercet("advection-1d", case | {"Mesh/X map": "x*x"})
    listed = tercet("advection-1d", case | {"Mesh/X map": "x", "Mesh/X faces": faces})
    assert listed.checksum == mapped.checksum
