"""Hard flows stay positive and conservative at the default settings."""

import pytest
from pytest import approx

from cases import PAPER, box, gas

REFINED = pytest.mark.parametrize("levels", [0, 2])


def vacuum_2d(size):
    return gas(rho=1, p=0.4, u="if(x < 0.5, -3.5, 3.5)") | {
        "Dimension": 2, "End time": 0.08, "Mesh/Lower corner": "0,0", "Mesh/Upper corner": "1,0.25",
        "Mesh/Cells": "128,32", "Mesh/Cells per block": f"{size},{size}",
        "Boundaries/All": "outflow"}


def assert_positive(run):
    assert run.history["rho_min"].min() > 0 and run.history["p_min"].min() > 0


@pytest.mark.long
def test_a_near_vacuum_gives_the_same_bits_for_every_partition(tercet):
    runs = [tercet(None, vacuum_2d(size), ranks=ranks)
            for size in (8, 16, 32) for ranks in (1, 2, 3)]
    assert len({(run.checksum, run.summary["repaired_cells"]) for run in runs}) == 1
    assert_positive(runs[0])


def test_a_near_vacuum_beside_a_refined_strip_stays_positive(tercet):
    case = vacuum_2d(8) | {"Refinement/Levels": 1, "Refinement/Threshold": "none",
                           "Refinement/Region": "x > 0.5 && x < 0.6"}
    run = tercet(None, case)
    assert_positive(run)
    assert run.checksum == tercet(None, case, ranks=3).checksum


@pytest.mark.parametrize("levels", [0, pytest.param(2, marks=pytest.mark.long)])
@pytest.mark.parametrize("scheme", [
    pytest.param(PAPER, marks=pytest.mark.long), {"Scheme/Reconstruction": "H3"}],
    ids=["paper", "local"])
def test_repairs_cross_blocks_levels_and_ranks(tercet, levels, scheme):
    """Cold streams tear apart and collide, aslant to the mesh and to the refined patch."""
    streams = gas(rho=1, p=1e-8, u="30*sign(sin(2*pi*(x + 4*y)))", v="10*sin(8*pi*y)")
    case = vacuum_2d(4) | streams | scheme | {
        "End time": 0.005, "Mesh/Cells": "64,16", "Boundaries/All": "periodic"}
    if levels:
        case |= {"Refinement/Levels": levels, "Refinement/Threshold": "none",
                 "Refinement/Region": "abs(x - 0.4 - 50*t) < 0.1 && y < 0.1"}
    runs = [tercet(None, case), tercet(None, case, ranks=3)]
    if not levels:
        runs.append(tercet(None, case | {"Mesh/Cells per block": "64,16"}))
    assert runs[0].summary["repaired_cells"] > 1000
    assert len({(run.checksum, run.summary["repaired_cells"]) for run in runs}) == 1
    assert_positive(runs[0])
    assert runs[0].drift() < 1e-12
    assert runs[0].summary["integrals"]["rho"] == approx(0.25, abs=1e-13)


def test_ordinary_shocks_need_no_repair(tercet):
    for summary in (tercet("sod").summary, tercet("shock-channel").summary):
        assert summary["repaired_cells"] == summary["retries"] == 0


@REFINED
@pytest.mark.parametrize("case", ["vacuum", "leblanc"])
def test_extreme_riemann_problems_converge_to_the_exact_solution(tercet, case, levels):
    coarse = tercet(case, {"Refinement/Levels": levels})
    fine = tercet(case, {"Refinement/Levels": levels, "Mesh/Cells": 1600})
    assert_positive(coarse)
    assert_positive(fine)
    assert fine.error() < 0.7 * coarse.error() < 0.01

    # No wave has reached the ends, so what has left there is known.
    summary = coarse.summary
    outflow = {"vacuum": (2 * 4, 2 * 4 * (0.4 / 0.4 + 8 + 0.4)), "leblanc": (0, 0)}[case]
    for name, flux in zip(("rho", "energy"), outflow):
        expected = summary["initial_integrals"][name] - flux * summary["time"]
        assert summary["integrals"][name] == approx(expected, rel=1e-12)


@REFINED
def test_interacting_blast_waves(tercet, levels):
    run = tercet("blast-waves", {"Refinement/Levels": levels}, csv=True)
    assert_positive(run)
    assert run.summary["integrals"]["rho"] == approx(1, rel=1e-12)
    assert run.summary["integrals"]["energy"] == approx(275.02, rel=1e-12)

    # Woodward and Colella's density peaks near x = 0.78.
    cells = run.cells()
    assert cells["x"][cells["rho"].argmax()] == approx(0.78, abs=0.01)


def test_cold_gas_falls_freely(tercet):
    summary = tercet(None, box(1, 16) | gas(rho=1, p=1e-8) | {
        "End time": 0.5, "Equation/Gravity": -1, "Boundaries/All": "periodic"}).summary
    assert abs(summary["min"]["u"] + 0.5) < 1e-12
    assert abs(summary["min"]["p"] - 1e-8) < 1e-11
