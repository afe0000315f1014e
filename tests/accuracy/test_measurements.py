"""Fields, integrals, probes and lines against solutions that are known."""

import numpy as np
import pytest

from cases import LOCAL, advection, blocks, box, gas, stretched
from conftest import read_table

AT_START = {"End time": 0, "Boundaries/All": "outflow"}
VORTICITY = "vorticity = ddx(v) - ddy(u)"


def vortex(x, y, t):
    x, y = x - t, y - t
    swirl = 5 / (2 * np.pi) * np.exp((1 - x**2 - y**2) / 2)
    temperature = 1 - swirl**2 / 7
    return {"rho": temperature**2.5, "u": 1 - y * swirl, "v": 1 + x * swirl,
            "p": temperature**3.5, "vorticity": (2 - x**2 - y**2) * swirl}


def line(run, number=1, frame=-1):
    return read_table(sorted(run.folder.glob(f"line-{number}-*.csv"))[frame])


@pytest.mark.parametrize("mesh", [{}, pytest.param(blocks(2, 8) | {
    "Refinement/Levels": 1, "Refinement/Threshold": "none", "Refinement/Region": "x > 0.1"},
    marks=pytest.mark.long)], ids=["uniform", "refined"])
def test_the_vortex_has_third_order_points_and_second_order_vorticity(tercet, mesh):
    errors = []
    for n in 64, 128:
        run = tercet("vortex", LOCAL | mesh | {
            "Mesh/Cells": f"{n},{n}", "End time": 0.5, "Output/Fields": VORTICITY,
            "Output/Probes": "0.25, 0.25; 1.1, -0.3", "Output/Lines": "-3, -2, 4, 3"}, csv=True)
        cells, probes, along = run.cells(), read_table(run.folder / "probes.csv"), line(run)
        assert len(probes) == 2 * (run.summary["steps"] + 1)

        def error(table, name, time):
            return np.abs(table[name] - vortex(table["x"], table["y"], time)[name])

        errors.append([error(cells, "vorticity", 0.5).max(),
                       error(along, "vorticity", 0.5).mean(),
                       *(error(probes, name, probes["time"]).mean() for name in ("rho", "u", "p")),
                       *(error(along, name, 0.5).mean() for name in ("rho", "u", "p"))])
    orders = np.log2(np.divide(*errors))
    assert min(orders[:2]) > 1.8 and min(orders[2:]) > 2.6


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_a_quadratic_is_exact_across_blocks_and_level_jumps_and_at_the_sides(tercet, dimension):
    axes = "xyz"[:dimension]
    total = "(1 + " + " + ".join(f"{i + 1}*{a}" for i, a in enumerate(axes)) + ")"
    slopes = [f"e{a} = dd{a}(u) - {2 * (i + 1)}*{total}" for i, a in enumerate(axes)]
    ones = ",".join("1" * dimension)
    run = tercet(None, box(dimension, 16) | blocks(dimension, 4) | stretched(dimension) | advection(
        ones, f"{total}^2") | {
        "End time": 0, "Boundaries/All": "prescribed", "Refinement/Levels": 1,
        "Refinement/Threshold": "none",
        "Refinement/Region": "+".join(f"({a} - 0.4)^2" for a in axes) + " < 0.002",
        "Output/Fields": "; ".join([*slopes, f"e = u - {total}^2"]),
        "Output/Integrals": "moment = x*u",
        "Output/Lines": ",".join("0" * dimension) + "," + ones}, csv=True)
    cells, along = run.cells(), line(run)
    assert set(cells["level"]) == {0, 1} and along["x"][[0, -1]].tolist() == [0, 1]
    assert max(np.abs(table[f"e{a}"]).max() for a in axes for table in (cells, along)) < 1e-10
    assert np.abs(along["e"]).max() < 1e-11
    moment = [17 / 12, 15 / 4, 37 / 4][dimension - 1]
    assert run.summary["integrals"]["moment"] == pytest.approx(moment, rel=1e-6)


@pytest.mark.parametrize("geometry, moment", [
    pytest.param("cylindrical", 2 * np.pi * (1 / 4 + 1 / 6), marks=pytest.mark.long),
    ("spherical", 4 * np.pi * (1 / 5 + 1 / 7))])
def test_a_quadratic_is_exact_along_a_radius(tercet, geometry, moment):
    run = tercet(None, box(1, 32) | gas(rho="1 + x^2", p=1) | {
        "Mesh/Geometry": geometry, "End time": 0, "Boundaries/All": "wall",
        "Output/Integrals": "moment = x^2*rho", "Output/Lines": "0, 1",
        "Output/Fields": "slope = ddx(rho)"})
    along = line(run)
    assert along["rho"] == pytest.approx(1 + along["x"]**2, abs=1e-10)
    assert along["slope"] == pytest.approx(2 * along["x"], abs=1e-8)
    assert run.summary["integrals"]["moment"] == pytest.approx(moment, rel=1e-6)


def test_integrals_and_the_pressure_of_a_shear_flow_are_better_than_second_order(tercet):
    errors = []
    for n in 64, 128:
        run = tercet(None, box(2, n) | gas(rho="2 + sin(2*pi*y)", u="sin(2*pi*y)", p=1) | {
            "End time": 0, "Boundaries/All": "periodic", "Output/Lines": "0.3, 0, 0.3, 1",
            "Output/Integrals": "kinetic = rho*u^2/2; mass = rho"})
        integrals = run.summary["integrals"]
        assert integrals["mass"] == pytest.approx(integrals["rho"], rel=1e-14)
        assert run.history["kinetic_integral"].tolist() == [integrals["kinetic"]]
        errors.append([abs(integrals["kinetic"] - 0.5), np.abs(line(run)["p"] - 1).mean()])
    assert min(np.log2(np.divide(*errors))) > 2.7


@pytest.mark.parametrize("case", [pytest.param("sod", marks=pytest.mark.long), "vacuum", "leblanc"])
def test_points_beside_jumps_stay_within_the_cells_values(tercet, case):
    start = tercet(case, {"End time": 0}, csv=True).cells()
    run = tercet(case, {"Output/Lines": f"{start['x'][0]}, {start['x'][-1]}"}, csv=True)
    for frame in 0, -1:
        cells, along = run.cells(frame), line(run, frame=frame)
        assert along["rho"].min() > 0 and along["p"].min() > 0
        for name in "rho", "u", "p":
            slack = 2e-3 * np.ptp(cells[name]) + 1e-15
            assert cells[name].min() - slack <= along[name].min()
            assert along[name].max() <= cells[name].max() + slack
    assert len(set(line(run, frame=0)["rho"].round(12))) <= 3


def test_a_gauge_in_a_wall_reads_the_reflected_shock(tercet):
    # A Mach 2 shock raises the pressure from 1 to 4.5, and its reflection to 15.
    run = tercet(None, box(1, 100) | gas(
        rho="if(x < 0.7, 1.4*8/3, 1.4)", u="if(x < 0.7, 1.25, 0)", p="if(x < 0.7, 4.5, 1)") | {
        "End time": 0.3, "Boundaries/Left": "outflow", "Boundaries/Right": "wall",
        "Output/Probes": 1})
    gauge = read_table(run.folder / "probes.csv")
    assert gauge["p"].min() == pytest.approx(1) and gauge["p"].max() < 15 * 1.02
    assert gauge["p"][-1] == pytest.approx(15, rel=0.01)
    assert gauge["time"][gauge["p"] > 8][0] == pytest.approx(0.15, abs=0.01)  # One cell.


def test_a_moving_contact_keeps_its_pressure_and_velocity_at_points(tercet):
    run = tercet(None, box(2, 16) | gas(rho="if(x + y < 0.9, 100, 1)", u=300, v=-100, p=1e5) | (
        AT_START | {"Output/Lines": "0, 0.1, 1, 0.8"}))
    for name, value in ("u", 300), ("v", -100), ("p", 1e5):
        assert line(run)[name] == pytest.approx(value, rel=1e-11)


@pytest.mark.parametrize("speed", [1, pytest.param(1e3, marks=pytest.mark.long)])
def test_the_mesh_follows_a_field_and_not_its_round_off(tercet, speed):
    def refined(variable, shear):
        state = gas(rho="1 + exp(-1000*(x - 0.2)^2)", u=f"0.3*{speed}", p=speed**2,
                    v=f"{speed}*(0.7 + {shear}*tanh(50*(x - 0.7)))")
        cells = tercet(None, box(2, 32) | blocks(2, 4) | state | AT_START | {
            "End time": 0.01 / speed, "Refinement/Levels": 1, "Refinement/Variable": variable,
            "Output/Fields": VORTICITY + "; T = p/rho"}, csv=True).cells()
        return cells["x"][cells["level"] == 1]

    assert len(refined("vorticity", 0)) == 0
    at_shear = refined("vorticity", 0.1)
    assert 0.4 < at_shear.min() < 0.65 and 0.75 < at_shear.max()
    if speed == 1:
        assert 0.25 < refined("T", 0).max() < 0.5


@pytest.mark.long
def test_a_field_finds_a_jet_that_is_thinner_than_the_base_cells(tercet):
    run = tercet(None, box(2, 16) | blocks(2, 4) | AT_START | gas(
        rho=1, p=1, u="if(abs(y - 0.5031) < 0.003, 1e-2, 0)") | {
        "Refinement/Levels": 4, "Refinement/Variable": "vorticity", "Output/Fields": VORTICITY,
        "Output/Integrals": "flow = u"})
    assert run.summary["cells"] > 16 * 256
    assert run.summary["integrals"]["flow"] == pytest.approx(6e-5, rel=0.05)
