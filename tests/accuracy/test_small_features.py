"""A charge has its mass on any cells, and the log says what the cells cannot show."""

import random
import re

import numpy as np
import pytest
from pytest import approx

from cases import advection, blocks, box, gas, seeds
from conftest import CASES

START = {"End time": 0, "Boundaries/All": "wall"}
MISSED = "has a feature that the cells miss"


def charge(test):
    """A dense, dyed gas where `test` holds."""
    return START | {"Definitions": f"in = {test}", "Equation/Tracers": "prod"} | gas(
        rho="if(in, 1630, 1.225)", p="if(in, 3e9, 1e5)", prod="in")


def ball(centre, radius):
    return "+".join(f"({x} - {c})^2" for x, c in zip("xyz", centre)) + f" < {radius**2}"


def charge_volume(run):
    return run.summary["integrals"]["rho_prod"] / 1630


def on_the_ground(cells):
    """A hemisphere of radius 0.0664 about the axis. The ground is on a face if 16 divides cells."""
    return charge(ball((0, 0), 0.0664)) | {
        "Dimension": 2, "Solid/Shape": "x", "Mesh/Geometry": "cylindrical",
        "Mesh/Lower corner": "-0.125, 0", "Mesh/Upper corner": "1.875, 2",
        "Mesh/Cells": f"{cells}, {cells}"}


@pytest.mark.parametrize("cells", [16, 24, 48, 190])
def test_a_charge_on_the_ground_has_its_mass_and_energy(tercet, cells):
    run = tercet(None, on_the_ground(cells))
    volume, room = 2 / 3 * np.pi * 0.0664**3, np.pi * 2**2 * 1.875
    assert charge_volume(run) == approx(volume, rel=0.002)
    assert run.summary["integrals"]["rho"] - 1.225 * (room - volume) == approx(
        1630 * volume, rel=0.002)
    assert 0.4 * run.summary["integrals"]["energy"] - 1e5 * (room - volume) == approx(
        3e9 * volume, rel=0.002)
    assert MISSED not in run.out


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("seed", seeds(2, 6))
def test_a_charge_of_any_size_on_a_slope_has_its_mass(tercet, dimension, seed):
    pick = random.Random(seed)
    centre = [pick.uniform(0.4, 0.6) for _ in range(dimension)]
    radius = [0.7, 0.02, 1.4, 0.3, 2.5, 1e-4][seed] / 8
    slope = "+".join(f"{pick.uniform(-1, 1)}*({x} - {c})" for x, c in zip("xyz", centre))
    run = tercet(None, box(dimension, 8) | charge(ball(centre, radius)) | {
        "Solid/Shape": slope, "Mesh/Jitter": 0.2 * (seed % 2)})
    half = np.pi * radius**dimension * (1 / 2 if dimension == 2 else 2 / 3)
    assert charge_volume(run) == approx(half, rel=0.01)


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_charge_has_its_mass_also_beside_a_long_jump(tercet, dimension):
    case = box(dimension, 24) | charge(ball((0.61, 0.53, 0.49)[:dimension], 0.03))
    run = tercet(None, case | {"Solid/Shape": "y - 0.53 + 0.3*(x - 0.61)",
                               "Initial state/u": "x + 0.1*y < 0.13"})
    half = np.pi * 0.03**dimension * (1 / 2 if dimension == 2 else 2 / 3)
    assert charge_volume(run) == approx(half, rel=0.01)


def test_a_charge_on_a_round_body_has_its_mass(tercet):
    # The disc of radius r, less its lens within the body of radius R.
    r, R = 0.04, 0.3
    lens = (r**2 * np.arccos(r / (2 * R)) + R**2 * np.arccos(1 - r**2 / (2 * R**2))
            - r / 2 * np.sqrt(4 * R**2 - r**2))
    run = tercet(None, box(2, 32) | charge(ball((0.5 + 0.6 * R, 0.5 + 0.8 * R), r)) | {
        "Solid/Shape": f"(x - 0.5)^2 + (y - 0.5)^2 - {R**2}"})
    assert charge_volume(run) == approx(np.pi * r**2 - lens, rel=0.01)


def test_a_charge_keeps_its_symmetries_and_its_bits_on_any_ranks_and_levels(tercet):
    case = box(2, 12, -1, 1) | charge("(abs(x) - 0.3)^2 + (abs(y) - 0.3)^2 < 0.01") | {
        "Solid/Shape": "abs(x) + abs(y) - 0.6"}
    run = tercet(None, case, csv=True)
    rho = {(x, y): value for x, y, value in run.cells()[["x", "y", "rho"]].tolist()}
    assert all(rho[x, y] == rho[-x, y] == rho[y, x] for x, y in rho)
    assert tercet(None, case | blocks(2, 4), ranks=2).checksum == run.checksum
    refined = tercet(None, case | blocks(2, 4) | {"Refinement/Levels": 2})
    assert [charge_volume(run), charge_volume(refined)] == approx([0.02 * np.pi] * 2, rel=0.002)


def test_a_dye_with_an_edge_leaves_the_gas_at_a_solid_as_it_is(tercet):
    case = box(2, 12) | START | gas(rho="exp(-y)", p="exp(-y)") | {"Solid/Shape": "y - 0.2 - x/3"}
    plain = tercet(None, case, csv=True).cells()
    dyed = tercet(None, case | {"Equation/Tracers": "dye", "Initial state/dye": "x < 0.4321"},
                  csv=True)
    assert np.array_equal(dyed.cells()[["rho", "p"]], plain[["rho", "p"]])
    mass = 3 * np.exp(-0.2) * (1 - np.exp(-0.4321 / 3)) - 0.4321 / np.e
    assert dyed.summary["integrals"]["rho_dye"] == approx(mass, rel=3e-4)


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_a_charge_between_the_gauss_points_keeps_its_mass_and_gets_a_warning(tercet, dimension):
    centre = (0.5391, 0.2891, 0.7891)[:dimension]
    run = tercet(None, box(dimension, 8) | charge(ball(centre, 0.001)) | blocks(dimension, 4),
                 ranks=2 if dimension == 2 else 1)
    assert charge_volume(run) == approx([2, np.pi, 4 / 3 * np.pi][dimension - 1] * 0.001**dimension,
                                        rel=0.01)
    place = re.search(rf"Warning .*{MISSED}: at t = 0 it is \S+ at (.*),\n", run.out)[1]
    assert np.linalg.norm(np.array(re.findall(r"= ([^,]+)", place), float) - centre) <= 0.00101


@pytest.mark.parametrize("case", [
    on_the_ground(6),
    box(2, 16) | START | advection("1, 0", "y + 10*exp(-((x - 0.52)^2 + (y - 0.27)^2)/1e-6)") | {
        "Boundaries/All": "outflow"},
    box(3, 16) | START | gas(rho="1 + (x + y < z)", p="if(x > 0.52 && x < 0.5201, 9, 1)")])
def test_other_features_that_the_cells_miss_get_a_warning(tercet, case):
    (warning,) = tercet(None, case).summary["warnings"]
    assert MISSED in warning


def test_a_feature_inside_the_solid_or_on_fine_cells_gets_no_warning(tercet):
    case = box(2, 16) | charge(ball((0.52, 0.27), 0.004))
    assert MISSED not in tercet(None, case | {"Solid/Shape": "y - 0.28"}).out
    assert MISSED not in tercet(None, case | {"Refinement/Levels": 5}).out


@pytest.mark.parametrize("u", ["(x < 0) + (x > 0)", "random()", "abs(y) < 0.1*x", "atan2(y, x)"])
def test_a_gap_of_no_width_noise_or_a_sharp_corner_gets_no_warning(tercet, u):
    run = tercet(None, box(2, 33, -1, 1) | advection("1, 1", u) | {
        "End time": 0, "Boundaries/All": "outflow"})
    assert run.summary["warnings"] == []


@pytest.mark.long
def test_no_shipped_case_has_a_missed_feature(tercet):
    cases = sorted(CASES.glob("*/*.prm"))
    assert cases and [case for case in cases if MISSED in tercet(case, {}, "--check").out] == []


@pytest.mark.parametrize("dimension, excess", [(1, 0.04), (1, 0.39), (2, 0.06), (3, 0.39)])
def test_the_log_notes_a_first_pressure_that_the_averages_raise(tercet, dimension, excess):
    # The variance of u = x in a cell is h^2/12, and its energy counts as heat.
    p = 0.4 / 2 / 8**2 / 12 / excess
    run = tercet(None, box(dimension, 8) | START | gas(rho=1, u="x", p=p))
    assert run.summary["max"]["p"] == approx((1 + excess) * p)
    assert re.findall(r"Note .*p is up to (\d+) %", run.out) == [f"{100 * excess:.0f}"] * (
        excess > 0.05)


def test_a_jump_in_the_pressure_within_a_cell_gets_no_note(tercet):
    run = tercet(None, box(1, 8) | START | gas(rho=1, u="x < 0.55", p="if(x < 0.55, 5, 1)"))
    assert "Note" not in run.out and "Warning" not in run.out
