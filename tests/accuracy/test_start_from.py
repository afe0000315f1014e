"""Runs that start from another's result."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from cases import blocks, box, gas, rough_gas, stretched

SAVE = {"Checkpoint/At end": "true", "Boundaries/All": "outflow"}
STILL = gas(rho=1, p=1e-3) | {"Boundaries/All": "wall"}


def carried(tercet, source, case, **options):
    return tercet(None, case | {"Start/From": source.folder, "End time": source.summary["time"]},
                  csv=True, **options)


@pytest.mark.parametrize("dimension, cells", [(2, 16), (1, 64), (3, 8)])
def test_other_cells_and_levels_keep_the_integrals_on_any_ranks(tercet, dimension, cells):
    source = tercet(None, rough_gas(dimension, cells) | stretched(dimension) | SAVE | blocks(
        dimension, 4) | {"Refinement/Levels": 1, "Initial state/p": "if(x < 0.4, 1e3, 1e-3)",
                         "End time": 0.002})
    saved = {path: path.read_bytes() for path in source.folder.iterdir()}
    case = box(dimension, cells * 3 // 2) | blocks(dimension, 6) | STILL | {
        "Refinement/Levels": 1, "Mesh/Jitter": 0.3}
    run = carried(tercet, source, case, ranks=3)
    assert run.summary["integrals"] == approx(source.summary["integrals"], rel=1e-12)
    assert run.summary["min"]["p"] >= source.summary["min"]["p"] * (1 - 1e-9)
    assert run.checksum == carried(tercet, source, case).checksum
    assert saved == {path: path.read_bytes() for path in source.folder.iterdir()}


def test_the_same_mesh_gets_the_same_bits_and_the_clock_goes_on(tercet):
    case = rough_gas(2, 16) | stretched(2) | SAVE | {"Solid/Shape": "x + y - 0.4"}
    source = tercet(None, case)
    assert carried(tercet, source, case).checksum == source.checksum
    later = tercet(None, case | {"Start/From": source.folder, "End time": 0.06})
    assert later.history["time"][[0, -1]] == approx([0.05, 0.06])


def test_a_wind_stays_uniform_and_species_keep_their_sum(tercet):
    wind = gas(rho="if(x + y < 1, 1000, 1)*(1 + x)", u=3, v=-1, p=2, a="x*y", b="1 - x*y") | {
        "Equation/Tracers": "a, b"}
    source = tercet(None, box(2, 10) | wind | SAVE | {"End time": 0})
    cells = carried(tercet, source, box(2, 23) | stretched(2) | STILL
                    | {"Equation/Tracers": "b, a"}).cells()
    for name, value in {"u": 3, "v": -1, "p": 2}.items():
        assert cells[name] == approx(value, rel=1e-10)
    assert cells["a"] + cells["b"] == approx(1, abs=1e-13) and cells["a"].min() > 0
    assert abs(cells["a"] - cells["x"] * cells["y"]).mean() < 0.01


def test_the_initial_state_serves_where_the_result_has_no_gas(tercet):
    source = tercet(None, box(2, 16) | gas(rho=5, p=1) | SAVE | {
        "Solid/Shape": "y - 0.25", "End time": 0})
    run = carried(tercet, source, box(2, 21, 0, 2) | STILL | {"Start/Centre": "0.5, 0"})
    assert run.summary["integrals"]["rho"] == approx(4 + 0.75 * (5 - 1), rel=1e-12)


@pytest.mark.parametrize("geometry, dimension, target, cells", [
    ("spherical", 1, {"Dimension": 3, "Start/Centre": "0.03, -0.02, 0.01"}, 24),
    ("spherical", 1, {"Dimension": 3}, 4),
    ("spherical", 1, {"Dimension": 2, "Mesh/Geometry": "cylindrical", "Mesh/Lower corner": "-1, 0"},
     40),
    ("cylindrical", 1, {"Dimension": 2, "Start/Centre": "0.1, 0"}, 50),
    ("cylindrical", 2, {"Dimension": 3, "Start/Centre": "0, 0.1, 0"}, 16)])
def test_a_blast_keeps_its_mass_and_energy_in_more_dimensions(
        tercet, geometry, dimension, target, cells):
    inside = "x^2 + y^2 < 0.01" if dimension == 2 else "x < 0.1"
    blast = box(dimension, 400 if dimension == 1 else 32) | SAVE | gas(
        rho=f"if({inside}, 1000, 1)", p=f"if({inside}, 1e4, 1e-3)") | {
        "Mesh/Geometry": geometry, "End time": 0.01, "Boundaries/All": "wall",
        "Mesh/Lower corner": "-1, 0" if dimension == 2 else 0}
    source = tercet(None, blast)
    case = box(target["Dimension"], cells, -1, 1) | STILL | target
    run = carried(tercet, source, case)
    empty = tercet(None, case | {"End time": 0, "Start/Centre": ""})
    ambient = tercet(None, blast | STILL | {"End time": 0})
    for name in "rho", "energy":
        assert run.summary["integrals"][name] - empty.summary["integrals"][name] == approx(
            source.summary["integrals"][name] - ambient.summary["integrals"][name], rel=2e-3)
    table = run.cells()
    assert table["p"].min() > 0 and np.sum(table["rho"] * table["v"] * table["y"]) > 0


@pytest.mark.parametrize("number", [1, 2, 3])
def test_every_format_serves(tercet, number):
    folder = Path(__file__).parents[1] / f"program/format_{number}"
    (checkpoint,) = folder.glob("*.h5")
    run = tercet(folder / "case.prm", {"Start/From": checkpoint})
    first = next(iter(run.summary["integrals"]))
    assert run.summary["integrals"][first] == approx(
        tercet(folder / "case.prm").summary["integrals"][first], rel=0.01)
    assert run.history["time"][0] > 0


@pytest.mark.parametrize("change, words", [
    ({"Equation/Tracers": "dye"}, "lacks rho_dye"), ({"Equation/Gamma": 1.3}, "Equation/Gamma"),
    ({"End time": 0.01}, "after End time"), ({"Start/Centre": "5, 0"}, "no gas within"),
    ({"Mesh/Geometry": "cylindrical", "Boundaries/Bottom": "wall"}, "cannot fill"),
    ({"Start/From": "."}, "holds no checkpoint"), ({"Start/From": "nowhere"}, "does not exist"),
    ({"Output/Directory": "run-1"}, "own Output/Directory")])
def test_a_result_that_does_not_fit_is_refused_and_kept(tercet, change, words):
    case = rough_gas(2, 8) | SAVE
    source = tercet(None, case)
    run = tercet(None, case | {"Start/From": source.folder} | change, status=2)
    assert "Start/From" in run.err and words in run.err and list(source.folder.glob("*.h5"))


def test_a_blast_far_smaller_than_a_base_cell_is_refined_or_warned_of(tercet):
    source = tercet(None, box(1, 32) | SAVE | gas(rho=1, p="if(x < 0.5, 100, 1)") | {
        "Mesh/Geometry": "spherical", "Boundaries/All": "wall", "End time": 0})
    case = box(2, 8, 0, 512) | blocks(2, 4) | gas(rho=1, p=1) | {
        "Mesh/Geometry": "cylindrical", "Boundaries/All": "wall"}
    found = carried(tercet, source, case | {"Refinement/Levels": 10}, ranks=2).summary
    assert found["max"]["p"] == approx(100) and found["warnings"] == []
    assert "these cells miss" in carried(tercet, source, case).summary["warnings"][0]


def test_water_goes_from_1d_into_2d(tercet):
    water = {"Equation/Name": "shallow water", "Initial state/h": "if(x < 0.5, 1, 0.1)"}
    source = tercet(None, box(1, 16) | water | SAVE | {"End time": 0.05})
    summary = carried(tercet, source, box(2, 16) | water | SAVE).summary
    assert summary["integrals"] == approx(source.summary["integrals"] | {"hv": 0})


def test_a_start_on_other_cells_of_a_layered_medium_warns(tercet):
    case = box(1, 32) | {
        "End time": 0.01, "Definitions": "K = if(x < 0.5, 1, 1e4)", "Equation/Name": "formulas",
        "Equation/Variables": "e, m", "X flux/e": "-m/K", "X flux/m": "-K*e",
        "Equation/X speeds": "-1, 1", "Initial state/e": "1/K", "Initial state/m": 0,
        "Boundaries/All": "periodic"}
    case["Start/From"] = tercet(None, case | {"Checkpoint/At end": "true"}).folder
    assert tercet(None, case).summary["warnings"] == []
    assert "other medium's state" in tercet(None, case | {"Mesh/Cells": 33}).summary["warnings"][0]
    case["Start/From"] = tercet(None, case | {
        "Start/From": "", "Refinement/Levels": 1, "Checkpoint/At end": "true"}).folder
    assert "other medium's state" in tercet(None, case).summary["warnings"][0]


def test_a_resume_says_that_it_does_not_start_from_a_changed_initial_state(tercet):
    folder = tercet("sod", {"Checkpoint/Stop after steps": 2}, status=3).folder
    change = {"Initial state/rho": "if(x < 0.5, 2, 1)"}
    assert "Initial state is not the checkpoint's" in tercet(
        "sod", change, "--resume", folder=folder).out
