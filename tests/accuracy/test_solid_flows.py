"""Flows past bodies whose answers are known."""

import numpy as np
import pytest

from cases import box, gas
from conftest import read_table

LONG = pytest.mark.long


def first_rise(position, values, level):
    """Where `values` first pass `level`."""
    i = np.argmax(values > level)
    return np.interp(level, values[i - 1:i + 1], position[i - 1:i + 1])


def shock_angle(table, heights, level):
    rows = [table[table["y"] == table["y"][np.argmin(abs(table["y"] - y))]] for y in heights]
    x = [first_rise(row["x"], row["p"], level) for row in rows]
    return np.degrees(np.arctan2(1, np.polyfit([row["y"][0] for row in rows], x, 1)[0]))


@pytest.mark.parametrize("cells", ["80, 64", pytest.param("160, 128", marks=LONG)])
def test_a_wedge_has_the_angle_and_the_forces_of_its_oblique_shock(tercet, cells):
    run = tercet(None, box(2, 1) | gas(rho=1.4, u=2.5, p=1) | {
        "Mesh/Upper corner": "1.25, 1", "Mesh/Cells": cells, "End time": 1.5,
        "Solid/Shape": "y - (x - 0.25)*tan(pi/12)", "Boundaries/All": "outflow",
        "Boundaries/Left": "prescribed", "Boundaries/Bottom": "wall"}, csv=True)
    assert shock_angle(run.cells(), np.linspace(0.2, 0.6, 9), 1.73) == pytest.approx(36.94, abs=0.5)
    assert [run.summary["force_x"], run.summary["force_y"]] == pytest.approx(
        [2.4675 * np.tan(np.pi / 12), -2.4675], rel=0.02)


@pytest.mark.parametrize("shape", ["0.8 - x", "0.801 - x", "0.82 - x + 0.1*(y - 0.5)"])
@pytest.mark.parametrize("speed, pressure, overshoot", [(3, 17.08, 0.2), (0.3, 1.502, 0.04)])
def test_a_shock_that_a_wall_reflects_hardly_overshoots(tercet, shape, speed, pressure, overshoot):
    history = tercet(None, box(2, 50) | gas(rho=1.4, u=speed, p=1) | {
        "Solid/Shape": shape, "Boundaries/All": "outflow", "End time": 0.2}).history
    assert history["p_max"].max() - 1 == pytest.approx(pressure - 1, rel=overshoot)


def test_a_cone_has_taylor_and_maccolls_shock_and_pressure(tercet):
    run = tercet("cone", {"Mesh/Upper corner": "0.95, 0.9", "Mesh/Cells": "80, 60",
                          "End time": 1.5}, csv=True)
    assert shock_angle(run.cells(), np.linspace(0.2, 0.6, 9), 1.3) == pytest.approx(37.8, abs=0.7)
    assert read_table(run.folder / "probes.csv")["p"][-1] == pytest.approx(1.912, rel=0.01)
    section = np.pi * (0.95 * np.tan(np.radians(20)))**2
    assert run.summary["force_x"] == pytest.approx(1.912 * section, rel=0.01)


@pytest.mark.parametrize("cells, meshes", [(16, 2), pytest.param(32, 3, marks=LONG)])
def test_the_supersonic_vortex_converges_at_second_order(tercet, cells, meshes):
    """Aftosmis, Gaitonde and Tavares, AIAA J. 33 (1995). The formulas fail inside the solid."""
    table = tercet.study(None, meshes, box(2, cells, 0, 1.43) | gas(
        rho="s^2.5", u="2.25*y/r^2", v="-2.25*x/r^2", p="s^3.5/1.4") | {
        "Definitions": "r = sqrt(x^2 + y^2); s = 1 + 0.2*2.25^2*(1 - 1/r^2)",
        "Solid/Shape": "min(r - 1, 1.384 - r)", "End time": 3, "Boundaries/All": "prescribed",
        "Exact solution/Kind": "initial state"})
    errors = table["rho_L1"]
    assert np.log2(errors[:-1] / errors[1:]).min() > 1.8


@pytest.mark.parametrize("more, least, most", [
    ({}, 0.65, 0.73),
    ({"Mesh/Geometry": "cylindrical", "Mesh/Lower corner": "-1.5, 0", "Mesh/Upper corner": "0, 2",
      "Mesh/Cells": "60, 80", "End time": 3, "Output/Lines": "-1.5, 0, 0, 0"}, 0.195, 0.23),
    pytest.param({"Dimension": 3, "Solid/Shape": "x^2 + y^2 + z^2 - 1", "End time": 1.6,
                  "Mesh/Lower corner": "-1.35, 0, 0", "Mesh/Upper corner": "-0.45, 1.4, 1.4",
                  "Mesh/Cells": "27, 42, 42", "Boundaries/Back": "wall",
                  "Output/Probes": "-1, 0, 0", "Output/Lines": "-1.35, 0, 0, -0.9, 0, 0"},
                 0.195, 0.23, marks=LONG)],
    ids=["cylinder", "sphere", "sphere in 3D"])
def test_the_bow_shock_at_mach_3_stands_where_billig_has_it(tercet, more, least, most):
    run = tercet("cylinder", {
        "Mesh/Lower corner": "-2, 0", "Mesh/Upper corner": "0, 3.2", "Mesh/Cells": "50, 80",
        "Boundaries/Bottom": "wall", "End time": 8, "Output/Lines": "-1.9, 0, 0, 0"} | more)
    line = read_table(sorted(run.folder.glob("line-1-*.csv"))[-1])
    assert line["x"].max() == pytest.approx(-1, abs=0.02)
    assert least < -1 - first_rise(line["x"], line["p"], 5.67) < most
    assert read_table(run.folder / "probes.csv")["p"][-1] == pytest.approx(12.06, rel=0.03)


@LONG
def test_the_false_drag_of_slow_flow_falls_at_second_order(tercet):
    """Potential flow past the upper half of a cylinder of radius 1, at Mach 0.1."""
    def drag(n):
        force = tercet(None, box(2, 1) | gas(rho="(gamma*P)^(1/gamma)", u="U", v="V", p="P") | {
            "Definitions": "s = x^2 + y^2; U = 0.1*(1 - (x^2 - y^2)/s^2); V = -0.2*x*y/s^2; "
                           "P = 1/gamma + (0.01 - U^2 - V^2)/2",
            "Mesh/Lower corner": "-4, 0", "Mesh/Upper corner": "4, 4",
            "Mesh/Cells": f"{n}, {n // 2}", "Solid/Shape": "s - 1", "Scheme/Flux": "HLLC-LM",
            "Boundaries/All": "prescribed", "Boundaries/Bottom": "wall", "End time": 60,
        }).summary["force_x"]
        return force / 0.005

    assert 0 < drag(64) < drag(32) / 4
