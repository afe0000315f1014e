"""Gravity between walls, and cylindrical and spherical geometry."""

import numpy as np
import pytest

from cases import PAPER, blocks, box, gas, stretched

ATMOSPHERE = box(1, 64, 0, 8) | {"Equation/Gravity": -1, "Boundaries/All": "wall"} | gas(
    rho="exp(-x)", p="exp(-x)")
CYLINDER = {"Mesh/Geometry": "cylindrical", "Boundaries/All": "wall"}
SPHERE = {"Mesh/Geometry": "spherical", "Boundaries/All": "wall"}


def total_energy(cells):
    density = cells["p"] / 0.4 + cells["rho"] * (cells["u"]**2 / 2 + cells["x"])
    return (density * cells["dx"]).sum()


def self_order(tercet, case, meshes):
    """The order of the mass in the coarsest mesh's cells, for a mesh along [0, 1]."""
    masses = []
    for n in meshes:
        frame = tercet(None, case | box(1, n), csv=True).frame()
        masses.append((frame["rho"] * frame["volume"]).reshape(meshes[0], -1).sum(1))
    return np.log2(abs(masses[0] - masses[1]).sum() / abs(masses[1] - masses[2]).sum())


@pytest.mark.parametrize("variant", [{}, PAPER], ids=["local", "paper"])
def test_a_closed_atmosphere_keeps_its_energy_and_temperature(tercet, variant):
    run = tercet(None, ATMOSPHERE | variant | {"End time": 1000}, csv=True)
    cells = run.cells()
    assert total_energy(cells) == pytest.approx(total_energy(run.cells(0)), rel=1e-10)
    assert abs(cells["p"] / cells["rho"] - 1).max() < 0.005


@pytest.mark.parametrize("more", [
    {}, *(pytest.param(more, marks=pytest.mark.long) for more in [
        PAPER | {"Scheme/Reconstruction": "H3"}, stretched(1),
        {"Equation/Gravity": "-2*x"} | gas(rho="exp(-x^2)", p="exp(-x^2)")])],
    ids=["local", "paper", "stretched", "formula"])
def test_a_moving_atmosphere_between_walls_is_third_order(tercet, more):
    case = ATMOSPHERE | {"End time": 1, "Initial state/u": "0.02*sin(2*pi*x)^3"} | more
    assert self_order(tercet, case, (64, 128, 256)) > 2.8


@pytest.mark.long
def test_a_vortex_in_a_central_field_is_third_order(tercet):
    case = box(2, 32, -1, 1) | stretched(2) | {
        "End time": 0.3, "Equation/Gravity": "-2*x, -2*y", "Boundaries/All": "prescribed",
        "Exact solution/Kind": "initial state", "Definitions": "a = exp(-(x^2 + y^2)/2)",
    } | gas(rho="a", u="-y", v="x", p="a")
    assert tercet.study(None, 2, case)["energy_L1_order"][-1] > 2.8


@pytest.mark.parametrize("case", [
    box(1, 32) | SPHERE, box(1, 32, 0.3, 1) | CYLINDER, box(2, 16) | CYLINDER | blocks(2, 8)],
    ids=["sphere", "annulus", "axisymmetric"])
def test_gas_at_rest_stays_so_along_a_radius(tercet, case):
    run = tercet(None, case | gas(rho=1.2, p=1e5) | {
        "End time": 2e-3, "Mesh/Jitter": 0.2, "Refinement/Levels": 2, "Refinement/Interval": 3,
        "Refinement/Threshold": "none", "Refinement/Region": "abs(x - 500*t) < 0.1"})
    assert run.summary["regrids"] > 0
    assert max(abs(run.summary[end]["u"]) for end in ("min", "max")) < 1e-13 * 340
    assert run.summary["max"]["p"] - run.summary["min"]["p"] < 1e-13 * 1e5


def test_integrals_use_true_volumes(tercet):
    for case, volume in [(box(1, 8, 0, 2) | SPHERE, 32 * np.pi / 3),
                         (box(2, 8, 0, 2) | CYLINDER, 8 * np.pi)]:
        run = tercet(None, case | gas(rho=1, p=1) | {"End time": 0})
        assert run.summary["integrals"]["rho"] == pytest.approx(volume, rel=1e-14)


@pytest.mark.parametrize("geometry", [CYLINDER, SPHERE], ids=["cylinder", "sphere"])
def test_a_pulse_passes_through_the_axis_at_third_order(tercet, geometry):
    case = geometry | {"End time": 0.45, "Definitions": "s = 1 + 0.01*exp(-((x - 0.4)/0.1)^2)"}
    case |= gas(rho="s", p="s^gamma/gamma")
    assert self_order(tercet, case, (128, 256, 512)) > 2.7


@pytest.mark.long
def test_a_spherical_sound_wave_is_third_order_on_an_axisymmetric_refined_mesh(tercet):
    # An outgoing and an incoming wave, whose sum is regular at the centre.
    case = box(2, 32) | blocks(2, 8) | stretched(2) | CYLINDER | {
        "End time": 0.3, "Boundaries/Top": "prescribed", "Boundaries/Right": "prescribed",
        "Refinement/Levels": 1, "Refinement/Threshold": "none", "Refinement/Region": "x < 0.45",
        "Exact solution/Kind": "initial state",
        "Definitions": "r = sqrt(x^2 + y^2); k = 8; s = 1e-7*sin(k*r)/(k*r)*cos(k*t); "
                       "w = 1e-7*(sin(k*r)/(k*r) - cos(k*r))/(k*r^2)*sin(k*t)",
    } | gas(rho="1 + s", u="w*x", v="w*y", p="1/gamma + s")
    table = tercet.study(None, 2, case)
    assert table["rho_L1_order"][-1] > 2.7 and table["momentum_y_L1_order"][-1] > 2.7


@pytest.mark.parametrize("levels", [0, pytest.param(2, marks=pytest.mark.long)])
def test_a_point_blast_is_round_and_has_sedovs_radius(tercet, levels):
    run = tercet(None, box(2, 64, 0, 0.25) | CYLINDER | {
        "End time": 0.01, "Refinement/Levels": levels, "Definitions": "r0 = 0.008"} | gas(
        rho=1, p="if(x^2 + y^2 < r0^2, (gamma - 1)/(4/3*pi*r0^3), 1e-5)"), csv=True)
    cells = run.cells()
    assert run.summary["integrals"]["energy"] == pytest.approx(0.5, rel=0.005)
    for name in ("rho", "energy"):
        assert run.summary["integrals"][name] == pytest.approx(
            run.summary["initial_integrals"][name], rel=1e-12)
    for along, across in ("xy", "yx"):
        line = cells[cells[across] < cells["d" + across]]
        assert line[along][line["rho"] > 2].max() == pytest.approx(1.033 * 0.01**0.4, rel=0.02)


@pytest.mark.parametrize("change, message", [
    ({"Boundaries/Left": "outflow"}, "lies on the axis"),
    ({"Mesh/Lower corner": -1}, "starts at -1"),
    (PAPER, "not part of the paper's variant"), (box(2, 8), "not available in 2D")])
def test_a_radius_that_cannot_work_is_refused(tercet, change, message):
    case = box(1, 8) | SPHERE | gas(rho=1, p=1) | {"End time": 0}
    assert message in tercet(None, case | change, status=2).err
