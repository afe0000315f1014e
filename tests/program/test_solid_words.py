"""What formulas know of a solid, and what the log says of one."""

import re

import numpy as np
import pytest

from cases import blocks, box, gas
from conftest import read_table

SLOPE = box(2, 16) | blocks(2, 8) | gas(rho=2, p=1) | {
    "End time": 0, "Boundaries/All": "wall", "Solid/Shape": "y - 0.2 - x/3"}


@pytest.mark.parametrize("dimension", [2, 3])
def test_fluid_is_the_share_of_gas_in_fields_and_counts_once_in_integrals(tercet, dimension):
    run = tercet(None, SLOPE | box(dimension, 8) | blocks(dimension, 4) | {
        "Solid/Shape": "y - 0.28125", "Refinement/Levels": 1, "Refinement/Variable": "mass",
        "Output/Fields": "mass = rho*fluid", "Output/Integrals": "room = fluid; all = mass",
        "Output/Probes": "; ".join(f"0.5, {y}" + ", 0.5" * (dimension - 2) for y in (0.3, 0.9))},
        csv=True, ranks=dimension - 1)
    cells = run.cells()
    assert cells["mass"] == pytest.approx(np.where(cells["y"] < 0.3125, 1, 2))
    assert read_table(run.folder / "probes.csv")["mass"] == pytest.approx([1, 2])
    assert [run.summary["integrals"][name] for name in ("room", "all")] == pytest.approx(
        [0.71875, 1.4375])


@pytest.mark.parametrize("keys, value", [
    ({"Solid/Shape": ""}, 1), ({"Definitions": "fluid = 3"}, 3),
    ({"Solid/Shape": "", "Output/Fields": "fluid = 4; a = fluid"}, 4),
    ({"Solid/Shape": "", "Equation/Tracers": "fluid", "Initial state/fluid": 0.5}, 0.5)])
def test_fluid_is_1_without_a_solid_and_gives_way_to_a_users_name(tercet, keys, value):
    cells = tercet(None, SLOPE | {"Output/Fields": "a = fluid"} | keys, csv=True).cells()
    assert (cells["a"] == value).all()


@pytest.mark.parametrize("keys, covered", [
    ({"Boundaries/Left": "if(y < 0.15, inlet, wall)", "Boundaries/Right": "outlet",
      "Boundaries/Bottom": "prescribed"}, [("Left", "inlet"), ("Bottom", "prescribed")]),
    (box(3, 8) | blocks(3, 4) | {"Boundaries/Bottom": "outlet", "Boundaries/Left": "inlet",
                                 "Refinement/Levels": 1}, [("Bottom", "outlet")]),
    ({"Boundaries/All": "prescribed"}, [])])
def test_a_side_that_the_solid_shuts_gets_a_note(tercet, keys, covered):
    run = tercet(None, SLOPE | keys, ranks=2 if covered else 1)
    assert re.findall(r"Note +The solid covers all of Boundaries/(\w+) that is (\w+)",
                      run.out) == covered


def test_a_refused_change_is_not_said_to_hold(tercet):
    case = SLOPE | {"End time": 1, "Checkpoint/Stop after steps": 1}
    folder = tercet(None, case, status=3).folder
    run = tercet(None, case | {"Refinement/Levels": 1}, "--resume", folder=folder, status=2)
    assert "another level at the solid" in run.err and run.out == ""
