"""Shocks that run along a solid's surface."""

import numpy as np
import pytest

from cases import blocks, box, gas
from conftest import read_table

LONG = pytest.mark.long

# Rankine and Hugoniot's state behind a shock of Mach 3, in gas with ρ = 1.4 and p = 1.
DENSITY, SPEED, PRESSURE = 5.4, 20 / 9, 31 / 3


def mesh(*cells):
    """Cells of width 1, from the origin on."""
    return box(len(cells), 1) | dict.fromkeys(("Mesh/Upper corner", "Mesh/Cells"),
                                              ", ".join(map(str, cells)))


def shock(normal, start, path):
    """A shock that starts at a distance from the origin, and runs `path` along its `normal`."""
    distance = "+".join(f"{part!r}*{axis}" for part, axis in zip(normal, "xyz"))
    velocity = {name: f"behind*{SPEED * part!r}" for name, part in zip("uvw", normal)}
    return gas(rho=f"if(behind, {DENSITY}, 1.4)", p=f"if(behind, {PRESSURE}, 1)", **velocity) | {
        "Definitions": f"behind = {distance} < {start}", "End time": path / 3,
        "Boundaries/All": "wall", "Boundaries/Left": "prescribed"}


def pressures_behind(cells, distance, front):
    """Those that neither the shock's own width nor the waves from its start have reached."""
    return cells["p"][(distance > front - 40) & (distance < front - 8)]


def assert_plane(run, front):
    history, cells = run.history, run.cells()
    assert history["u_max"].max() < 2.4 and history["p_max"].max() < 1.03 * PRESSURE
    for name in {"v_min", "v_max", "w_min", "w_max"} & set(history.dtype.names):
        assert abs(history[name]).max() < 0.1
    assert pressures_behind(cells, cells["x"], front) == pytest.approx(PRESSURE, rel=0.03)


@pytest.mark.parametrize("height", [3, 3.0001, 3.2, 3.5, 3.96, 3.9999])
def test_a_shock_stays_plane_along_a_floor_of_any_height(tercet, height):
    assert_plane(tercet(None, mesh(128, 16) | shock((1, 0), 10, 100) | {
        "Solid/Shape": f"y - {height}"}, csv=True), 110)


@pytest.mark.parametrize("more", [
    {"Scheme/Reconstruction": "MP5"}, {"Scheme/Flux": "HLLC-LM"},
    {"Mesh/Y map": "y + sin(pi*y/8)"},
    {"Mesh/Cells": "40, 16", "Refinement/Levels": 1} | blocks(2, 4),
    {"Mesh/Geometry": "cylindrical"},
    {"Mesh/Geometry": "cylindrical", "Solid/Shape": "12.04 - y"},
    mesh(80, 8, 8) | shock((1, 0, 0), 10, 60) | {"Solid/Shape": "min(y - 1.96, z - 1.3)"},
    pytest.param(mesh(80, 8, 8) | shock((1, 0, 0), 10, 60) | {"Solid/Shape": "6.3^2 - y^2 - z^2"},
                 marks=LONG)],
    ids=["MP5", "HLLC-LM", "stretched", "refined", "rod", "pipe", "corner in 3D", "pipe in 3D"])
def test_a_shock_stays_plane_along_any_wall_that_follows_its_path(tercet, more):
    assert_plane(tercet(None, mesh(80, 16) | shock((1, 0), 10, 60) | {
        "Solid/Shape": "y - 3.96"} | more, csv=True), 70)


@pytest.mark.parametrize("degrees", [3, 20, 45])
@pytest.mark.parametrize("height, path", [
    (3.96, 60), pytest.param(3, 200, marks=LONG), pytest.param(3.5, 200, marks=LONG)])
def test_a_shock_drives_no_jet_along_the_walls_of_a_tilted_channel(tercet, degrees, height, path):
    c, s = float(np.cos(np.radians(degrees))), float(np.sin(np.radians(degrees)))
    across = f"((y - {height})*{c!r} - x*{s!r})"
    start = 10 + (height + 16 / c) * s
    length = start + path + 16
    size = [8 * int(np.ceil(extent / 8)) for extent in (length * c, length * s + 24)]
    run = tercet(None, mesh(*size) | blocks(2, 8) | shock((c, s), start, path) | {
        "Solid/Shape": f"min({across}, 16 - {across})"}, csv=True)
    cells = run.cells()
    assert np.hypot(cells["u"], cells["v"]).max() < 2.55
    assert run.history["p_max"].max() < 1.05 * PRESSURE
    behind = pressures_behind(cells, c * cells["x"] + s * cells["y"], start + path)
    assert behind == pytest.approx(PRESSURE, rel=0.05)


def test_a_shock_in_a_funnel_keeps_its_bits_on_any_ranks_and_in_the_mirror(tercet):
    case = mesh(48, 24) | blocks(2, 4) | shock((1, 0), 6, 30) | {
        "Mesh/Lower corner": "0, -12", "Mesh/Upper corner": "48, 12", "Refinement/Levels": 1,
        "Solid/Shape": "9.04 - 0.03*x - abs(y)"}
    run = tercet(None, case, csv=True)
    assert tercet(None, case, ranks=3).checksum == run.checksum
    own = run.cells()
    image = own[np.lexsort([own["x"], -own["y"]])]
    assert (image["p"] == own["p"]).all() and (image["v"] == -own["v"]).all()


def overpressures(tercet, case, height, *gauges):
    """The peaks from a hemisphere of 1 kg of TNT, on ground at x = `height`."""
    squared = f"(x - {height})^2 + y^2" + " + z^2" * (case["Dimension"] == 3)
    probes = read_table(tercet(None, case | gas(
        rho="if(charge, 1630, 1.225)", p="if(charge, 0.4*1630*4.52e6, 101325)") | {
        "Definitions": f"charge = {squared} < (3/(2*pi*1630))^(2/3)", "End time": 1.2e-3,
        "Solid/Shape": f"x - {height}", "Boundaries/All": "wall",
        "Output/Probes": "; ".join(gauges)}).folder / "probes.csv")
    return [probes["p"][probes["probe"] == k + 1].max() - 101325 for k in range(len(gauges))]


@pytest.mark.parametrize("cells, ground, more", [
    (64, 0.9, {}), (64, 0.4, {}),
    pytest.param(32, 0.45, {"Refinement/Levels": 1}, marks=LONG),
    pytest.param(192, 0.9, {}, marks=LONG)])
def test_a_burst_on_solid_ground_is_as_strong_along_it_as_above(tercet, cells, ground, more):
    """`ground` is its height in cells."""
    height = ground * 2 / cells
    slant = 1.5 * 0.5**0.5
    along, *above = overpressures(tercet, box(2, cells) | more | {
        "Mesh/Geometry": "cylindrical", "Mesh/Lower corner": "-0.125, 0",
        "Mesh/Upper corner": "1.875, 2"}, height,
        f"{height}, 1.5", f"{height + slant}, {slant}", f"{height + 1.5}, 0")
    assert above == pytest.approx([along] * 2, rel=0.07)
    if cells == 192:
        assert along == pytest.approx(600e3, rel=0.07)


@LONG
def test_a_burst_on_solid_ground_is_as_strong_along_it_as_above_in_3d(tercet):
    """The charge's radius is two cells. Gauges on the mesh's axes and diagonals go in pairs."""
    peaks = overpressures(tercet, box(3, 56, 0, 1.75), 0.0595, "0.0595, 1.5, 0",
                          "0.0595, 1.0607, 1.0607", "1.5595, 0, 0", "1.1202, 1.0607, 0")
    assert peaks[:2] == pytest.approx(peaks[2:], rel=0.07)
