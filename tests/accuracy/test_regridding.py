"""Conservation, symmetry and reproducibility while the mesh changes."""

import numpy as np
import pytest
from pytest import approx

from cases import advection, blocks, box, gas, mixed_sides, rough_gas, stretched

EVERY_STEP = {"Refinement/Levels": 2, "Refinement/Interval": 1}
PERIODIC = {"Boundaries/All": "periodic"}


@pytest.mark.parametrize("dimension, cells, size", [
    (1, 64, 4), pytest.param(2, 24, 4, marks=pytest.mark.long),
    pytest.param(3, 12, 4, marks=pytest.mark.long)])
@pytest.mark.parametrize("is_closed", [pytest.param(True, marks=pytest.mark.long), False],
                         ids=["periodic", "mixed sides"])
def test_mesh_and_bits_do_not_depend_on_the_ranks(tercet, dimension, cells, size, is_closed):
    case = rough_gas(dimension, cells) | blocks(dimension, size) | stretched(dimension)
    case |= EVERY_STEP | (PERIODIC if is_closed else mixed_sides(dimension))
    case |= {"Refinement/Threshold": [1500, 500, 0][dimension - 1]}
    if dimension == 3:
        case |= {"End time": 0.02, "Refinement/Threshold": "none",
                 "Refinement/Region": "(x - 50*t)^2 + y^2 + (z - 0.1)^2 < 0.15^2"}
    runs = [tercet(None, case, ranks=ranks) for ranks in (1, 2, 3, 5)]
    assert len({(run.checksum, tuple(run.history["cells"])) for run in runs}) == 1
    changes = np.diff(runs[0].history["cells"])
    assert changes.min() < 0 < changes.max()
    assert not is_closed or runs[0].drift() < 1e-12


@pytest.mark.long
def test_integrals_hold_through_hundreds_of_regrids(tercet):
    run = tercet(None, rough_gas(2, 24) | blocks(2, 4) | stretched(2) | EVERY_STEP | PERIODIC | {
        "End time": 0.8, "Scheme/CFL": 0.4, "Refinement/Threshold": 500,
        "Refinement/Region": "sin(2*pi*(x - 20*t)) > 0.9 && y < 0.1"}, ranks=2)
    assert run.summary["regrids"] >= 300
    assert run.drift() < 1e-12


def test_a_blast_keeps_the_symmetries_of_the_square(tercet):
    run = tercet("blast", csv=True)
    assert run.checksum == tercet("blast", ranks=3).checksum
    assert run.summary["integrals"]["rho"] == approx(1, abs=1e-12)
    assert run.summary["integrals"]["energy"] == approx(1.796875, abs=1e-12)
    rho = {(cell["x"], cell["y"]): cell["rho"] for cell in run.cells()}
    assert len(set(run.cells()["level"])) > 1
    assert all(rho[-x, y] == rho[y, x] == value for (x, y), value in rho.items())


@pytest.mark.long
def test_a_refined_3d_blast_keeps_the_symmetries_of_the_cube(tercet):
    case = box(3, 16, -1, 1) | blocks(3, 4)
    case |= gas(rho=1, p="1 + 9*(max(abs(x), abs(y), abs(z)) < 0.25)")
    cells = tercet(None, case | {
        "End time": 0.2, "Boundaries/All": "wall", "Refinement/Levels": 1,
        "Refinement/Threshold": "none", "Refinement/Region": "x^2 + y^2 + z^2 < 0.1 + 2*t"},
        csv=True).cells()
    rho = {(cell["x"], cell["y"], cell["z"]): cell["rho"] for cell in cells}
    assert len(set(cells["level"])) > 1
    assert all(rho[-x, y, z] == rho[y, x, z] == rho[x, z, y] == value
               for (x, y, z), value in rho.items())


@pytest.mark.long
def test_a_periodic_corner_is_like_any_other_place(tercet):
    def run(centre):
        square = f"1 + (max(abs(x - {centre}), abs(y - {centre})) < 0.125)"
        result = tercet(None, box(2, 32) | blocks(2, 4) | advection("1, 1", square) | PERIODIC | {
            "End time": 0.25, "Refinement/Levels": 2}, csv=True, ranks=2)
        assert result.summary["integrals"]["u"] == approx(1.0625, abs=1e-12)
        return {((cell["x"] - centre) % 1, (cell["y"] - centre) % 1): cell["u"]
                for cell in result.cells()}

    assert run(0.875) == run(0.375)


def test_the_mesh_around_a_resting_contact_stops_changing(tercet):
    run = tercet(None, box(2, 32) | blocks(2, 8) | gas(rho="if(x < 0.5, 1, 3)", p=1) | EVERY_STEP
                 | {"End time": 0.1, "Boundaries/All": "wall"}, csv=True)
    cells = run.cells()
    assert np.all(cells["level"][np.abs(cells["x"] - 0.5) < 0.03] == 2)
    assert cells["level"].min() < 2
    assert run.summary["regrids"] == 0
    assert set(cells["rho"]) == {1, 3}


@pytest.mark.long
def test_memory_does_not_grow_with_the_regrids(tercet):
    def peak(laps):
        pulse = advection("1, 0", "1 + exp(-((x - 0.5)^2 + (y - 0.5)^2)/0.005)")
        summary = tercet(None, box(2, 16) | blocks(2, 4) | pulse | PERIODIC | EVERY_STEP | {
            "End time": laps, "Refinement/Threshold": 20}).summary
        assert summary["regrids"] > 10 * laps
        return summary["peak_bytes"]

    assert peak(20) - peak(2) < 5e6


def test_cold_shear_crosses_a_level_jump(tercet):
    run = tercet("cold-shear")
    assert run.history["p_min"].min() > 0
    assert run.drift() < 1e-12
    exact = {"rho": 1, "momentum_x": 1, "momentum_y": 0, "energy": 25.5000025}
    assert run.summary["integrals"] == approx(exact, abs=1e-9)
    before, after = run.summary["initial_integrals"], run.summary["integrals"]
    assert all(abs(after[k] - before[k]) < 1e-12 * max(1, exact[k]) for k in exact)
    assert run.checksum == tercet("cold-shear", ranks=3).checksum


def test_blocks_that_cannot_be_refined_are_refused_with_sizes_that_can(tercet):
    run = tercet("sod", {"Refinement/Levels": 1, "Mesh/Cells per block": 25}, status=2)
    assert "Cells per block" in run.err and "20" in run.err
