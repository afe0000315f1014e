"""What is refined, what is not, and what the log says of it."""

import numpy as np
import pytest
from pytest import approx

from cases import advection, blocks, box, gas, rough_gas, stretched
from checkpoints import assert_same_run, stop_at

CELLS = {1: 64, 2: 32, 3: 16}


def start(tercet, dimension, keys, levels=2, **options):
    """The initial mesh of a case in the unit box."""
    case = box(dimension, CELLS[dimension]) | blocks(dimension, 4)
    return tercet(None, case | {"End time": 0, "Refinement/Levels": levels,
                                "Boundaries/All": "outflow"} | keys, csv=True, **options)


def levels_near(cells, x, distance=0.01):
    return set(cells["level"][np.abs(cells["x"] - x) < distance])


@pytest.mark.parametrize("dimension, state", [
    (1, gas(rho=1, p="1 + (x < 0.3)")), (1, gas(rho=1.2, p="1e5 + 1000*(x < 0.3)")),
    (1, gas(rho=1, u="0.2*(x < 0.3)", p=1)), (1, advection(1, "300 + 0.01*(x < 0.3)")),
    (2, gas(rho=1, v="0.5*(x < 0.3)", p=1)), (2, gas(rho=1.2, u=700, v="10*(x < 0.3)", p=1e5)),
    (3, gas(rho=1e-24, w="1e5*(x < 0.3)", p=1e-12))])
def test_a_jump_in_any_variable_is_found_in_any_units(tercet, dimension, state):
    run = start(tercet, dimension, state, levels=2 if dimension < 3 else 1)
    assert levels_near(run.cells(), 0.3) == {2 if dimension < 3 else 1}
    assert levels_near(run.cells(), 0.95, 0.04) == {0}
    assert run.out.count("Note") == run.out.count("The blocks are so small")


@pytest.mark.parametrize("state", [
    gas(rho=1, p=1), gas(rho="sin(50*x)^2 + cos(50*x)^2", u="1e-15*sin(90*y)", p=1),
    gas(rho=1.1, u=0.7, v="1e-12*sin(90*x)", p=0.9),
    gas(rho="1 + 1e-4*sin(16*pi*x)", u="1e-4*sin(16*pi*x)", p="1/1.4 + 1e-4*sin(16*pi*x)"),
    advection("1, 1", "sin(50*x)^2 + cos(50*x)^2")])
def test_round_off_and_faint_sound_are_left_alone(tercet, state):
    run = start(tercet, 2, state | {"End time": 0.1, "Boundaries/All": "periodic"}, levels=4)
    assert set(run.history["cells"]) == {32**2}


def test_faint_sound_is_left_alone_beside_a_front(tercet):
    cells = start(tercet, 1, gas(rho="1 + (x < 0.2)", p="1 + 1e-4*(x > 0.8)") | {"End time": 0.02},
                  levels=6).cells()
    assert levels_near(cells, 0.2, 0.001) == {6} and levels_near(cells, 0.8, 0.1) == {0}


@pytest.mark.parametrize("variables, levels", [
    ("rho", [3, 0, 0]), ("p, U", [0, 3, 3]), ("rho energy", [3, 3, 3])])
def test_only_the_listed_variables_are_watched(tercet, variables, levels):
    run = start(tercet, 1, gas(rho="1 + (x < 0.1)", u="x > 0.9", p="1 + (x < 0.5)")
                | {"Refinement/Variable": variables}, levels=3)
    assert [max(levels_near(run.cells(), x)) for x in (0.1, 0.5, 0.9)] == levels


@pytest.mark.parametrize("state, keys, remedy", [
    ("1 + (x < 0.5)", {"Refinement/Variable": "rho"}, "add it to Refinement/Variable"),
    ("1 + (x < 0.5)", {"Refinement/Threshold": 10}, "Threshold = auto"),
    ("1 + 1e-5*(x < 0.5)", {}, "Threshold a number")])
def test_a_note_names_a_front_that_is_not_followed(tercet, state, keys, remedy):
    log = start(tercet, 1, gas(rho=1, p=state) | keys).out
    assert "does not follow a front in p near x = 0.5" in log and remedy in log


def test_a_note_at_the_end_names_a_front_that_has_formed(tercet):
    log = tercet("sod", {"Refinement/Levels": 2, "Refinement/Variable": "p",
                         "Mesh/Cells per block": 8}).out
    assert log.index("Reached") < log.index("does not follow a front in rho near x = 0.6")


def test_a_note_says_how_finely_a_vast_domain_was_searched(tercet):
    assert "searched on level 6 only" in start(tercet, 2, advection("1, 0", 1), levels=7).out


@pytest.mark.parametrize("dimension, levels", [(1, 6), (2, 4), (3, 3)])
def test_a_feature_between_the_base_cells_gauss_points_is_found(tercet, dimension, levels):
    h = 1 / CELLS[dimension]
    distance = "max(0, " + ", ".join(f"abs({x} - {5.25 * h})" for x in "xyz"[:dimension]) + ")"
    run = start(tercet, dimension, advection(",".join("1" * dimension), f"{distance} < {h / 8}"),
                levels)
    assert run.summary["integrals"]["u"] == approx((h / 4)**dimension, rel=1e-12)


def small_blast(dimension, cells, levels):
    """Unit energy in a ball that is eight finest cells across."""
    radius = 3.84 / (cells << levels)
    volume = [2, np.pi, 4 / 3 * np.pi][dimension - 1] * radius**dimension
    inside = "+".join(f"{x}^2" for x in "xyz"[:dimension]) + f" < {radius}^2"
    return box(dimension, cells, -0.5, 0.5) | gas(
        rho=1, p=f"if({inside}, (gamma - 1)/{volume}, 1e-5)") | {
            "Refinement/Levels": levels, "Boundaries/All": "outflow"}


@pytest.mark.parametrize("dimension, cells", [(1, 32), (2, 32), (3, 8)])
def test_a_small_blast_has_its_energy(tercet, dimension, cells):
    case = small_blast(dimension, cells, 3) | blocks(dimension, 4) | {"End time": 0}
    assert tercet(None, case).summary["integrals"]["energy"] == approx(1.000025, rel=0.005)


@pytest.mark.long
def test_a_small_blast_s_shock_is_where_sedov_puts_it(tercet):
    run = tercet(None, small_blast(2, 32, 3) | {"End time": 0.05}, csv=True)
    peak = run.cells()[np.argmax(run.cells()["rho"])]
    assert run.summary["integrals"]["energy"] == approx(1.000025, rel=0.005)
    assert np.hypot(peak["x"], peak["y"]) == approx(1.004 * np.sqrt(0.05), abs=2 / 256)
    assert peak["level"] == 3


@pytest.mark.parametrize("dimension, cells", [
    (1, "256"), (2, "64,4"), pytest.param(3, "16,4,4", marks=pytest.mark.long)])
def test_more_levels_take_effect_in_the_first_step_after_resuming(tercet, dimension, cells):
    case = box(dimension, 0) | gas(rho="if(x < 0.5, 1, 0.125)", p="if(x < 0.5, 1, 0.1)") | {
        "Mesh/Cells": cells, "End time": 0.1, "Boundaries/All": "outflow",
        "Checkpoint/At end": "true"}
    folder = tercet(None, case).folder
    run = tercet(None, case | {"End time": 0.10001, "Refinement/Levels": 3}, "--resume",
                 folder=folder, csv=True)
    assert levels_near(run.cells(), 0.675) == {3}
    assert run.summary["integrals"]["rho"] == approx(0.5625, abs=1e-4)


@pytest.mark.parametrize("dimension, cells, levels, region", [
    (1, 32, 4, "x < 0.002"), (2, 32, 4, "y < 0.01"), (2, 32, 3, "x^2 + y^2 < 0.005^2"),
    (3, 8, 5, "z < 0.003 && x < 0.05 && y < 0.05")])
def test_a_thin_region_is_refined_from_its_time_on(tercet, dimension, cells, levels, region):
    case = box(dimension, cells) | blocks(dimension, 4) | {
        "Refinement/Levels": levels, "Refinement/Threshold": "none", "Boundaries/All": "outflow",
        "End time": 0.12, "Output/Interval": 0.11} | advection(",".join("100"[:dimension]), "x")
    late = tercet(None, case | {"Refinement/Region": f"{region} && t > 0.1"})
    early = tercet(None, case | {"Refinement/Region": region, "End time": 0})
    history = late.history
    assert set(history["cells"][history["time"] <= 0.1]) == {cells**dimension}
    assert late.summary["cells"] == early.summary["cells"] > cells**dimension


@pytest.mark.parametrize("dimension, levels", [(1, 4), (2, 3), (3, 2)])
def test_no_cell_passes_the_ceiling_and_the_rest_reach_it(tercet, dimension, levels):
    cells = start(tercet, dimension, advection(",".join("1" * dimension), 1) | {
        "Mesh/Cells": ",".join(["32", "4", "4"][:dimension]), "Boundaries/All": "periodic",
        "Refinement/Region": 1, "Refinement/Highest level": "if(x < 0.1, 0.9, 9)"}, levels).cells()
    assert set(cells["level"][cells["x"] < 0.1]) == {0}
    assert levels_near(cells, 0.99, 0.01) == {1}
    assert levels_near(cells, 0.55, 0.1) == {levels}


@pytest.mark.long
def test_a_sinking_ceiling_coarsens_at_once_with_the_same_bits_on_any_ranks(tercet):
    case = rough_gas(2, 16) | blocks(2, 4) | stretched(2) | {
        "End time": 0.00501, "Boundaries/All": "periodic", "Refinement/Levels": 3,
        "Refinement/Interval": 1, "Output/Interval": 0.005,
        "Refinement/Highest level": "if(t >= 0.005 && x > 0.5, 0, 3)"}
    run = tercet(None, case, csv=True)
    before, after = run.cells(-2), run.cells()
    assert max(before["level"][before["x"] > 0.5]) == 3
    assert max(after["level"][after["x"] > 0.5]) == 0 < max(after["level"])
    assert run.drift() < 1e-12
    folder = tercet(None, case | stop_at(2), ranks=2, status=3, csv=True).folder
    assert_same_run(tercet(None, case, "--resume", folder=folder, ranks=3, csv=True), run)


@pytest.mark.parametrize("key, value, words", [
    ("Highest level", "2 - 3*x", "Highest level is -0.00"),
    ("Highest level", "sqrt(x - 0.5)", "is not a number at x = 0.00"),
    ("Variable", "rho, pressure", "pressure is not a variable")])
def test_bad_refinement_keys_are_refused(tercet, key, value, words):
    assert words in start(tercet, 1, gas(rho=1, p=1) | {f"Refinement/{key}": value}, status=2).err
