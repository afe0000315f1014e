"""Cells that a jump cuts get accurate averages."""

import random

import numpy as np
import pytest
from pytest import approx

from cases import advection, blocks, box, gas


def averages(tercet, dimension, formula, cells=8, keys=None):
    case = box(dimension, cells, -1, 1) | advection(",".join("1" * dimension), formula)
    return tercet(None, case | {"End time": 0, "Boundaries/All": "outflow"} | (keys or {}),
                  csv=True).cells()


def share_below(cells, normal, offset):
    """Each cell's share of the half-space normal . x < offset, by inclusion and exclusion."""
    axes = "xyz"[:len(normal)]
    total = 0
    for signs in np.ndindex(*[2] * len(normal)):
        height = offset - sum(n * (cells[x] + (s - 0.5) * cells["d" + x])
                              for n, x, s in zip(normal, axes, signs))
        total += (-1)**sum(signs) * np.maximum(height, 0)**len(normal)
    return total / np.prod([k * n * cells["d" + x]
                            for k, (n, x) in enumerate(zip(normal, axes), 1)], axis=0)


@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize("share", [0.03, 0.5, 0.6789])
def test_a_jump_along_the_mesh_is_exact_even_outside_the_gauss_points(tercet, dimension, share):
    axis = "xyz"[dimension - 1]
    cells = averages(tercet, dimension, f"x + ({axis} < {0.25 * share})")
    exact = cells["x"] + np.clip(share + 0.5 - 4 * cells[axis], 0, 1)
    assert cells["u"] == approx(exact, abs=1e-7)


@pytest.mark.parametrize("dimension, tolerance", [(2, 0.003), (3, 0.01)])
@pytest.mark.parametrize("seed", range(3))
def test_a_slanted_jump_is_accurate_in_every_cell(tercet, dimension, tolerance, seed):
    pick = random.Random(seed)
    normal, offset = [pick.uniform(0.1, 1) for _ in range(dimension)], pick.uniform(-0.2, 0.2)
    cells = averages(tercet, dimension,
                     "+".join(f"{n}*{x}" for n, x in zip(normal, "xyz")) + f" < {offset}")
    assert cells["u"] == approx(share_below(cells, normal, offset), abs=tolerance)


def test_a_body_keeps_its_symmetries_and_its_bits_in_any_blocks(tercet):
    body = "max(abs(x), abs(y), abs(z)) < 0.71 && x^2 + y^2 + z^2 < 0.83"
    u = averages(tercet, 3, body)["u"].reshape(8, 8, 8)
    assert np.any((u > 0.01) & (u < 0.99))
    for image in (u[::-1], u[:, :, ::-1], u.swapaxes(0, 1), u.swapaxes(1, 2)):
        assert np.array_equal(u, image)
    assert np.array_equal(u.ravel(), averages(tercet, 3, body, keys=blocks(3, 2))["u"])


@pytest.mark.parametrize("formula", ["sin(3*x + 2*y)", "exp(-(x^2 + y^2)/0.02)"])
def test_smooth_data_keep_the_plain_gauss_rule(tercet, formula):
    cells = averages(tercet, 2, formula, cells=32)
    rule = list(zip(np.sqrt(0.15) * np.array([-1, 0, 1]) / 16, np.array([5, 8, 5]) / 18))
    gauss = sum(a * b * eval(formula.replace("^", "**"), {
        "sin": np.sin, "exp": np.exp, "x": cells["x"] + i, "y": cells["y"] + j})
        for i, a in rule for j, b in rule)
    assert cells["u"] == approx(gauss, rel=1e-11, abs=1e-15 * ("sin" in formula))


@pytest.mark.parametrize("dimension, time", [(2, ""), (2, "+ 0*t"), (3, "+ 0*t")])
def test_a_prescribed_state_that_jumps_within_a_cell_brings_in_its_share(tercet, dimension, time):
    run = tercet(None, box(dimension, 8) | advection(",".join("100"[:dimension]), 0) | {
        "End time": 0.01, "Boundaries/All": "outflow", "Boundaries/Left": "prescribed",
        "Boundary state/u": f"(y > 0.26 && y < 0.53) {time}", "Scheme/Reconstruction": "H3L"})
    assert run.summary["integrals"]["u"] == approx(0.27 * 0.01, rel=1e-6)


def test_an_exact_solution_that_jumps_within_a_cell_is_averaged_exactly(tercet):
    run = tercet(None, box(1, 10) | gas(rho=1, p=1) | {
        "End time": 0, "Boundaries/All": "wall", "Exact solution/Kind": "formulas",
        "Exact solution/rho": "1 + (x < 0.307)", "Exact solution/p": 1})
    assert run.error() == approx(0.307, abs=1e-8)
