"""--convergence without an exact solution."""

import csv

import numpy as np
import pytest

from cases import LOCAL, advection, blocks, box, gas
from conftest import read_table

UNKNOWN = {"Exact solution/Kind": "none"}
REGION = blocks(2, 4) | {
    "Refinement/Levels": 1, "Refinement/Threshold": "none", "Refinement/Region": "x > 0.01"}

# On 8 cells this is one step on two levels. On 16 cells a second step follows, without any.
UNEVEN = {"End time": 0.02, "Boundaries/All": "periodic", "Refinement/Levels": 2,
          "Refinement/Threshold": "none", "Refinement/Region": "x > 0.8",
          "Refinement/Highest level": "if(t > 0, 0, 2)", "Refinement/Interval": 1}
long = pytest.mark.long


def estimates(run):
    with open(run.folder / "convergence-estimate.csv") as file:
        return {row["variable"]: row for row in csv.DictReader(file)}


@pytest.mark.parametrize("case, cells, settings", [
    ("burgers-2d", 25, {}),
    pytest.param("burgers-2d", 24, REGION | {"Mesh/X map": "x + 0.05*sin(2*pi*x)"}, marks=long),
    pytest.param("vortex", 32, LOCAL | blocks(2, 4) | {"End time": 0.5, "Refinement/Levels": 1},
                 marks=long),
    pytest.param("burgers-2d", 24, {"Mesh/Jitter": 0.2}, marks=long),
    pytest.param("vortex", 32, LOCAL | {"End time": 1}, marks=long),
    pytest.param("vortex", 64, {}, marks=long)])
def test_the_estimate_is_within_a_factor_of_one_and_a_half(tercet, case, cells, settings):
    run = tercet(case, settings | UNKNOWN | {
        "Mesh/Cells": f"{cells},{cells}", "Checkpoint/At end": "true"}, "--convergence", 3)
    assert run.convergence["cells"].tolist() == [cells, 2 * cells]
    assert "Estimated error" in run.out and "not converge" not in run.out
    assert "no finer" not in run.out

    folder = run.folder / f"cells-{4 * cells}"
    finest = tercet(folder / "parameters.prm", {"Exact solution/Kind": "initial state"},
                    "--resume", folder=folder)
    for variable, row in estimates(run).items():
        assert 1 / 1.5 < float(row["L1"]) / finest.error(variable) < 1.5
        assert float(row["L1_order"]) > 2.3


def test_meshes_that_are_refined_differently_are_compared_on_their_coarser_cells(tercet):
    run = tercet(None, box(1, 8) | blocks(1, 4) | advection(1, "2 + sin(2*pi*x)") | UNEVEN,
                 "--convergence", 2, csv=True)
    runs = [read_table(run.folder / f"cells-{n}/solution-0001.csv") for n in (8, 16)]
    assert runs[0]["dx"].min() < runs[1]["dx"].min() and "no finer" in run.out

    def faces(cells):
        return np.append(0, np.cumsum(cells["dx"]))

    shared = np.intersect1d(*map(faces, runs))
    first, second = (np.diff(np.interp(shared, faces(c), np.append(0, np.cumsum(c["u"] * c["dx"]))))
                     for c in runs)
    assert run.convergence["u_L1"][0] == pytest.approx(np.abs(first - second).sum(), rel=1e-8)


@pytest.mark.parametrize("dimension", [pytest.param(1, marks=long), 2, pytest.param(3, marks=long)])
def test_the_differences_have_the_same_bits_on_three_ranks(tercet, dimension):
    settings = box(dimension, 8) | blocks(dimension, 4) | advection(
        ",".join("100"[:dimension]), "2 + sin(2*pi*x)") | UNEVEN
    one, three = (tercet(None, settings, "--convergence", 2, ranks=n) for n in (1, 3))
    assert one.convergence["u_L1"][0] > 0 and "no finer" in one.out
    assert one.convergence.tobytes() == three.convergence.tobytes()


def test_runs_that_do_not_converge_get_no_estimate(tercet):
    run = tercet(None, box(1, 32) | advection(1, "sin(1e4*x^2)") | {
        "End time": 0.02, "Boundaries/All": "periodic"}, "--convergence", 3)
    assert "do not converge in u" in run.out and estimates(run)["u"]["L1"] == ""


def test_a_uniform_wind_agrees_to_round_off(tercet):
    run = tercet(None, box(2, 8) | gas(rho=1.2, u=30, p=1e5) | {
        "End time": 1e-3, "Boundaries/All": "periodic", "Mesh/Jitter": 0.2}, "--convergence", 3)
    assert "round-off in rho, momentum_x, momentum_y, energy" in run.out
    assert "not converge" not in run.out
