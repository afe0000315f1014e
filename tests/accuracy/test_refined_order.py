"""Accuracy on refined meshes."""

import numpy as np
import pytest
from pytest import approx

from cases import LOCAL, PAPER, advection, blocks, box, gas, rough_gas, stretched

REGION_ONLY = {"Refinement/Levels": 1, "Refinement/Threshold": "none"}
EXACT = {"Exact solution/Kind": "initial state"}


@pytest.mark.parametrize("region", ["x > 0 && x < 3.5 && y > 0 && y < 3.5", "xc^2 + yc^2 < 2"],
                         ids=["fixed patch", "following patch"])
@pytest.mark.long
def test_the_vortex_keeps_third_order_through_level_jumps(tercet, region):
    """The blocks grow with the mesh, so that the patch covers the same ground."""
    def errors(settings):
        return np.array([tercet("vortex", LOCAL | settings | blocks(2, n // 16) | {
            "End time": 3, "Mesh/Cells": f"{n},{n}"}).error() for n in (128, 256)])

    refined = errors(REGION_ONLY | {"Refinement/Region": region})
    assert np.log2(refined[0] / refined[1]) >= 2.8
    assert np.all(refined < errors({}))


@pytest.mark.parametrize("region", ["x > -0.2 && x < 0.6 && y > -0.6 && y < 0.2",
                                    "abs(x - t) < 0.4 && abs(y - t) < 0.4"],
                         ids=["fixed patch", "moving patch"])
@pytest.mark.parametrize("variant", [LOCAL, pytest.param(PAPER, marks=pytest.mark.long)],
                         ids=["local", "paper"])
def test_burgers_keeps_third_order_through_level_jumps_on_a_stretched_mesh(tercet, region, variant):
    case = variant | stretched(2) | blocks(2, 10)
    base = tercet.study("burgers-2d", 3, case)
    refined = tercet.study("burgers-2d", 3, case | REGION_ONLY | {"Refinement/Region": region})
    assert refined["u_L1_order"][-1] >= 2.8
    assert np.all(refined["u_L1"] < base["u_L1"])


@pytest.mark.parametrize("dimension, cells, levels", [(1, 32, 2), (2, 16, 2), (3, 8, 1)])
def test_refining_everything_gives_the_fine_mesh(tercet, dimension, cells, levels):
    walls = {"Boundaries/All": "wall"}
    fine = tercet(None, rough_gas(dimension, cells << levels) | walls, csv=True).cells()
    refined = tercet(None, rough_gas(dimension, cells) | walls | {
        "Refinement/Levels": levels, "Refinement/Region": 1}, csv=True).cells()
    assert np.all(refined["level"] == levels)
    for name in ("x", "dx", "rho", "u", "p"):
        assert refined[name] == approx(fine[name], rel=1e-13, abs=1e-13)


@pytest.mark.parametrize("mesh", [{}, stretched(2)], ids=["uniform", "stretched"])
def test_a_plane_is_exact_where_a_level_jump_meets_the_boundary(tercet, mesh):
    run = tercet(None, box(2, 16) | blocks(2, 4) | mesh | advection("1, 0.5", "x + 2*y - 2*t")
                 | EXACT | REGION_ONLY | {
                     "End time": 0.3, "Boundaries/All": "prescribed", "Refinement/Levels": 2,
                     "Refinement/Region": "x < 0.2 && y < 0.2"}, ranks=2)
    assert 16**2 < run.summary["cells"] < 32**2
    assert run.error("u", "Linf") < 1e-10


def test_uniform_3d_flow_is_exact_where_a_level_jump_meets_the_boundary(tercet):
    run = tercet(None, box(3, 12) | blocks(3, 4) | stretched(3) | EXACT | REGION_ONLY
                 | gas(rho=1.3, u=1, v=0.5, w=-0.7, p=2) | {
                     "End time": 0.03, "Boundaries/All": "prescribed", "Refinement/Levels": 2,
                     "Refinement/Region": "max(x, y, z) < 0.15"}, ranks=2)
    assert 12**3 < run.summary["cells"] < 24**3
    assert max(errors["Linf"] for errors in run.summary["errors"].values()) < 1e-10


def test_adaptive_sod_is_as_accurate_as_its_finest_mesh_for_far_less_work(tercet):
    adaptive = tercet("sod", {"Refinement/Levels": 3})
    uniform = tercet("sod", {"Mesh/Cells": 3200})
    assert adaptive.error() <= 1.2 * uniform.error()
    assert adaptive.summary["cell_steps"] < 0.35 * uniform.summary["cell_steps"]


def density_on_grid(cells, columns, rows):
    """The density of the double Mach case, spread or averaged to a uniform grid."""
    grid = np.zeros((rows, columns))
    for dx in np.unique(cells["dx"]):
        some = cells[cells["dx"] == dx]
        level = np.zeros((round(1 / dx), round(3 / dx)))
        level[(some["y"] / dx).astype(int), (some["x"] / dx).astype(int)] = some["rho"]
        if len(level) > rows:
            grid += level.reshape(rows, 2, columns, 2).mean(axis=(1, 3))
        else:
            grid += np.kron(level, np.ones((rows // len(level),) * 2))
    return grid


@pytest.mark.long
def test_adaptive_double_mach_is_as_accurate_as_its_finest_mesh_for_far_less_work(tercet):
    def run(cells, levels):
        result = tercet("double-mach", LOCAL | {
            "End time": 0.1, "Mesh/Cells": cells, "Refinement/Levels": levels,
            "Mesh/Cells per block": "8,8" if levels else "auto"}, csv=True)
        return density_on_grid(result.cells(), 384, 128), result.summary["cell_steps"]

    (truth, _), (uniform, full_work) = run("768,256", 0), run("384,128", 0)
    adaptive, work = run("96,32", 2)
    assert np.abs(adaptive - truth).mean() <= 1.2 * np.abs(uniform - truth).mean()
    assert work < 0.35 * full_work


def test_a_region_finds_a_feature_that_the_base_mesh_misses(tercet):
    bump = "exp(-((x - 0.53)^2 + (y - 0.47)^2)/0.004^2)"
    run = tercet(None, box(2, 16) | advection("1, 0", bump) | {
        "End time": 0.005, "Boundaries/All": "periodic", "Refinement/Levels": 5,
        "Refinement/Region": "(x - 0.51)^2 + (y - 0.49)^2 < 0.05^2"})
    assert run.summary["integrals"]["u"] == approx(np.pi * 0.004**2, rel=0.01)
