"""What is wrong with a stated law is named, and nothing is lost."""

import numpy as np
import pytest

from cases import advection, box

SMALL = box(2, 16) | {"End time": 0.1}
DRIFT = box(1, 16) | {"End time": 1, "Boundaries/All": "periodic"} | advection(1, "sin(2*pi*x)")


@pytest.mark.parametrize("change, parts", [
    ({"Equation/X speeds": "-1, 1.5"},
     ["X speeds gives -1 and 1.5 at x = ", "own waves run from -2 to 2"]),
    ({"Equation/Y speeds": "c, -c"}, ["Y speeds gives 2 and -2"]),
    ({"X flux/u": "-p"}, ["imaginary speed 2", "not hyperbolic"]),
    ({"Equation/Wall negates": "", "Equation/Admissible": ""}, ["Set Equation/Wall negates"]),
    ({"Equation/Admissible": "p > 0"}, ["Initial state/p is", "Equation/Admissible, p>0"]),
    ({"Source/p": "log(x - 0.5)"}, ["Source/p is not a number at x = 0.0", "t = 0"])])
def test_a_faulty_law_is_refused_before_the_run(tercet, change, parts):
    message = tercet("acoustics", SMALL | change, status=2).err
    assert [part for part in parts if part not in message] == []


def test_speeds_that_fail_only_later_are_warned_of(tercet):
    run = tercet("acoustics", SMALL | {"Equation/X speeds": "-c, if(t < 0.09, c, 1.9)"})
    assert "X speeds gives -2 and 1.9" in run.out and "Do not trust" in run.out


@pytest.mark.parametrize("change, key", [
    ({"Source/u": "if(x > 0.7, sqrt(0.5 - t), 0)"}, "Source/u is not a number at x = 0.7"),
    ({"Equation/Velocity": "if(x > 0.7, 1 + sqrt(0.5 - t), 1)"},
     "Velocity is not a number at x = 0.96875")])
def test_a_formula_that_fails_in_the_run_is_named_and_the_state_saved(tercet, change, key):
    run = tercet(None, DRIFT | change | {"Mesh/Cells per block": 4}, status=1, csv=True, ranks=2)
    assert key in run.err and "t = 0.5" in run.err and "last sound state" in run.err
    assert np.isfinite(run.cells()["u"]).all() and run.history["time"][-1] > 0.499
    assert list(run.folder.glob("checkpoint-*.h5"))


def test_a_source_that_falls_between_the_points_is_warned_of(tercet):
    for width, is_missed in [(0.004, True), (0.2, False)]:
        run = tercet(None, DRIFT | {"Source/u": f"exp(-((x - 0.5)/{width})^2)"}, "--check")
        assert ("the cells give Source/u the integral" in run.out) == is_missed


def test_a_table_that_is_read_beyond_its_end_stops_the_run(tercet):
    (tercet.folder / "heat.csv").write_text("0,1\n0.5,2\n")
    run = tercet(None, DRIFT | {"Tables": "heat = heat.csv", "Source/u": "min(heat(t), 5)"},
                 status=1)
    assert "Source/u" in run.err and "out of the range 0 to 0.5" in run.err


def test_a_resumed_run_keeps_its_law(tercet):
    (tercet.folder / "push.csv").write_text("0,1\n1,2\n")
    case = SMALL | {"Tables": "push = push.csv", "Source/u": "push(x)"}
    folder = tercet("acoustics", case | {"Checkpoint/Stop after steps": 2}, status=3).folder

    for change, key in [({"Definitions": "K = 3; density = 1; c = 2; omega = 1"}, "X flux/p"),
                        ({"Source/v": 1}, "Source/v = 1, but the checkpoint has none"),
                        ({"Source/u": ""}, "Source/u = none")]:
        assert key in tercet("acoustics", case | change, "--resume", folder=folder, status=2).err

    (tercet.folder / "push.csv").write_text("0,1\n1,3\n")
    assert "Source/u" in tercet("acoustics", case, "--resume", folder=folder, status=2).err
    (tercet.folder / "push.csv").write_text("x;y\n0;1,0\n1;2,0\n")
    assert "Resuming" in tercet("acoustics", case | {"X flux/p": "K * u"}, "--resume",
                                folder=folder).out


def test_random_values_belong_to_base_cells_seeds_and_places(tercet):
    case = box(2, 32) | {
        "End time": 0, "Boundaries/All": "periodic", "Equation/Name": "euler",
        "Definitions": "shared = random()", "Initial state/rho": 1, "Initial state/u": "random()",
        "Initial state/v": "shared", "Initial state/p": "10 + shared - shared"}
    plain = tercet(None, case, csv=True).cells()
    u, v = plain["u"], plain["v"]
    assert -1 <= u.min() < -0.98 and 0.98 < u.max() <= 1 and abs(u.std() - 3**-0.5) < 0.03
    assert abs(np.corrcoef(u, v)[0, 1]) < 0.1 and abs(np.corrcoef(u[1:], u[:-1])[0, 1]) < 0.1
    assert np.ptp(plain["p"]) < 1e-13

    fine = tercet(None, case | {"Refinement/Levels": 1, "Refinement/Region": 1}, csv=True, ranks=2)
    assert (fine.cells()["u"].reshape(64, 64) == np.kron(u.reshape(32, 32), np.ones((2, 2)))).all()
    assert (tercet(None, case | {"Mesh/Seed": 2}, csv=True).cells()["u"] != u).all()
