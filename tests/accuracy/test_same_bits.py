"""Results depend on neither ranks nor blocks, conserve, and keep the symmetries of their data."""

import numpy as np
import pytest

from cases import LOCAL, PAPER, blocks, box, gas, mixed_sides, rough_gas, stretched

SIZES = {1: (120, [120, 8, 2]), 2: (48, [48, 12, 2]), 3: (12, [12, 6, 2])}


@pytest.mark.parametrize("dimension", [pytest.param(1, marks=pytest.mark.long), 2, 3])
@pytest.mark.parametrize("is_closed", [pytest.param(True, marks=pytest.mark.long), False],
                         ids=["periodic", "mixed sides"])
@pytest.mark.parametrize("scheme", [
    {}, pytest.param(PAPER, marks=pytest.mark.long),
    pytest.param({"Scheme/Reconstruction": "MP5"}, marks=pytest.mark.long)], ids=str)
def test_ranks_and_block_sizes_give_the_same_bits(tercet, dimension, is_closed, scheme):
    cells, sizes = SIZES[dimension]
    case = scheme | rough_gas(dimension, cells) | (
        {"Boundaries/All": "periodic"} if is_closed else
        mixed_sides(dimension) | stretched(dimension) | {"Mesh/Jitter": 0.2})
    runs = [tercet(None, case | blocks(dimension, size), ranks=ranks)
            for size, ranks in zip(sizes + sizes[1:2], (1, 2, 3, 1))]
    assert len({run.checksum for run in runs}) == 1
    assert not is_closed or max(run.drift() for run in runs) < 1e-12


@pytest.mark.long
@pytest.mark.parametrize("dimension, size", [(1, 8), (2, 4), (3, 6)])
def test_small_refined_blocks_give_the_same_bits_with_a_tracer_and_on_three_ranks(
        tercet, dimension, size):
    axes = "xyz"[:dimension]
    distance = "+".join(f"({axis} - 0.25)^2" for axis in axes)
    case = box(dimension, 24 if dimension == 3 else 64) | blocks(dimension, size) | gas(
        rho="if(x > 0.8, 0.5, 1)", u=0.5, p=f"if({distance} < 0.01, 10, 1)")
    case |= mixed_sides(dimension) | stretched(dimension) | {
        "End time": 0.015 if dimension == 3 else 0.05, "Boundaries/Right": "outflow",
        "Refinement/Levels": 1 if dimension == 3 else 2, "Refinement/Variable": "p",
        "Refinement/Region": "abs(x - 0.7) < 0.01"}
    plain = tercet(None, case, csv=True)
    dyed = tercet(None, case | {"Equation/Tracers": "dye", "Initial state/dye": 1}, csv=True)
    for name in ["rho", "p"] + list("uvw"[:dimension]):
        assert np.array_equal(plain.cells()[name], dyed.cells()[name])
    assert tercet(None, case, ranks=3).checksum == plain.checksum


def test_the_checksum_notices_one_rounding(tercet):
    case = {"End time": 0, "Exact solution/Kind": "none", "Exact solution/Position": 0}
    nudged = case | {"Initial state/rho": "if(x < 0.5, 1, 0.125) + (x < 0.0025)*2^-52"}
    assert tercet("sod", case).checksum != tercet("sod", nudged).checksum


@pytest.mark.parametrize("dimension", [2, 3])
def test_walls_keep_mass_and_energy_on_rough_meshes(tercet, dimension):
    summary = tercet(None, rough_gas(dimension, 16) | stretched(dimension) | {
        "End time": 0.3, "Boundaries/All": "wall", "Mesh/Jitter": 0.3}).summary
    for name in ("rho", "energy"):
        assert abs(summary["integrals"][name] / summary["initial_integrals"][name] - 1) < 1e-12


@pytest.mark.parametrize("cells, ranks", [("16,16", 4), ("97,53", 2), ("128,2", 3)])
def test_any_cell_count_runs_on_any_rank_count(tercet, cells, ranks):
    case = LOCAL | {"Mesh/Cells": cells, "End time": 0.05}
    run = tercet("four-shocks", case, ranks=ranks, csv=True)
    assert run.checksum == tercet("four-shocks", case).checksum
    assert [len(set(run.cells()[axis])) for axis in "xy"] == [int(n) for n in cells.split(",")]
    assert len(run.cells()) == run.summary["cells"] == np.prod([int(n) for n in cells.split(",")])


@pytest.mark.parametrize("side", ["periodic", "wall", "outflow"])
@pytest.mark.parametrize("reconstruction", ["H3Lc", "MP5"])
def test_an_axis_of_two_cells_equals_its_repetition(tercet, side, reconstruction):
    """Over walls a row of two cells repeats in mirror images; outflow needs equal cells."""
    pattern = {"periodic": "sin(pi*y)", "wall": "cos(pi*y/2)", "outflow": "1"}[side]
    shear = {"periodic": "cos(pi*y) + sin(pi*y)", "wall": "sin(pi*y/2)", "outflow": "1"}[side]
    case = gas(rho=f"2 + (x < 8)*{pattern}", v=f"0.3*({shear})", p="1 + (x < 6)") | {
        "Dimension": 2, "End time": 2, "Mesh/Lower corner": "0,0", "Boundaries/All": side,
        "Scheme/Reconstruction": reconstruction}
    thin, thick = (
        tercet(None, case | {"Mesh/Upper corner": f"16,{n}", "Mesh/Cells": f"16,{n}"},
               csv=True).cells()[:32] for n in (2, 8))
    for name in ("rho", "u", "v", "p"):
        assert thin[name] == pytest.approx(thick[name], rel=0, abs=1e-12)


@pytest.mark.parametrize("variant", [LOCAL, pytest.param(PAPER, marks=pytest.mark.long)],
                         ids=["local", "paper"])
def test_four_shocks_stay_their_own_transpose(tercet, variant):
    rho = tercet("four-shocks", variant | {"Mesh/Cells": "200,200"}, csv=True).cells()["rho"]
    assert np.array_equal(rho.reshape(200, 200), rho.reshape(200, 200).T)


@pytest.mark.parametrize("scheme", [
    {}, PAPER, {"Scheme/Flux": "HLLC"}, {"Scheme/Flux": "HLL"}, {"Scheme/Flux": "Rusanov"},
    {"Scheme/Reconstruction": "MP5"}, {"Scheme/Reconstruction": "WENO-Z3"}], ids=str)
def test_a_3d_blast_keeps_the_symmetries_of_the_cube(tercet, scheme):
    case = box(3, 16, -1, 1) | gas(rho=1, p="1 + 9*(max(abs(x), abs(y), abs(z)) < 0.3)")
    case |= {"End time": 0.5, "Boundaries/All": "wall"} | scheme
    rho = tercet(None, case, csv=True).cells()["rho"].reshape(16, 16, 16)
    assert np.ptp(rho) > 0.1
    for image in (rho[::-1], rho.swapaxes(0, 1), rho.swapaxes(1, 2)):
        assert np.array_equal(rho, image)
