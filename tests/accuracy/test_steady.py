"""Runs that seek only the steady state, beside theory and beside runs in time."""

import numpy as np
import pytest
from pytest import approx

from cases import advection, blocks, box, gas, stretched
from conftest import read_table

LONG = pytest.mark.long
STEADY = {"Steady/Tolerance": 1e-3, "Steady/Most steps": 20000}


def mesh(lower, upper, cells):
    return {"Dimension": cells.count(",") + 1, "Mesh/Lower corner": lower,
            "Mesh/Upper corner": upper, "Mesh/Cells": cells}


WEDGE = mesh("-0.25, 0", "1, 1", "40, 32") | gas(rho=1.4, u=2, p=1) | {
    "Solid/Shape": "y - x*tan(10*pi/180)", "Boundaries/All": "outflow",
    "Boundaries/Left": "prescribed", "Boundaries/Bottom": "wall"}
NOZZLE = mesh("-3, 0", "2, 1.25", "64, 16") | gas(rho="if(x < 0, 8, 1)", p="if(x < 0, 8, 1)") | {
    "Solid/Shape": "0.5 + 0.5*(1 - exp(-x^2))*if(x < 0, 1, 0.4) - y", "Boundaries/All": "wall",
    "Mesh/Geometry": "cylindrical", "Boundaries/Left": "reservoir", "Boundaries/Right": "outflow"}
PLATE = mesh("-0.25, 0", "1, 0.25", "40, 32") | gas(rho=1, u=1, p="1/(gamma*0.3^2)") | {
    "Mesh/Y map": "0.25*sinh(16*y)/sinh(4)", "Equation/Viscosity": 1e-4,
    "Boundaries/All": "outlet", "Boundaries/Left": "prescribed",
    "Boundaries/Bottom": "if(x < 0, wall, noslip)"}


def settle(tercet, case, settings=None, *flags, **options):
    run = tercet(case, STEADY | (settings or {}), *flags, csv=True, **options)
    assert run.summary["steady"] and run.summary["warnings"] == []
    return run


def force(run):
    return np.array([run.summary["force_x"], run.summary["force_y"]])


@pytest.mark.parametrize("levels", [0, pytest.param(2, marks=LONG)])
def test_the_wedge_bears_the_pressure_of_its_oblique_shock(tercet, levels):
    run = settle(tercet, None, WEDGE | blocks(2, 8) | {"Refinement/Levels": levels})
    assert force(run) == approx(1.7066 * np.array([np.tan(np.radians(10)), -1]), rel=0.005)
    assert (run.history["cells"][1] < run.history["cells"][0]) == (levels > 0)


def test_the_nozzle_is_choked(tercet):
    last = settle(tercet, None, NOZZLE).history[-1]
    choked = np.pi * 0.25 * 8 * np.sqrt(1.4) / 1.2**3
    assert last["rho_outflow_Right"] == approx(choked, rel=0.015)
    assert last["rho_outflow_Left"] == approx(-last["rho_outflow_Right"], rel=1e-3)


def test_the_plate_has_blasius_friction_in_a_fifth_of_the_steps(tercet):
    """Farther on, the flow feels the end of the plate."""
    run = settle(tercet, None, PLATE)

    def friction(cells):
        wall = cells[(cells["y"] == cells["y"][0]) & (abs(cells["x"] - 0.35) < 0.15)]
        return 1e-4 * wall["u"] / wall["y"] * np.sqrt(wall["x"] / 1e-4)

    assert friction(run.cells()) == approx(0.332, rel=0.04)
    early = tercet(None, PLATE | {"End time": 5 * run.summary["time"]}, csv=True)
    assert early.summary["steps"] == approx(5 * run.summary["steps"], rel=0.1)
    assert abs(early.cells()["u"] - run.cells()["u"]).max() > 0.01


@pytest.mark.parametrize("case", [NOZZLE, pytest.param(WEDGE, marks=LONG)],
                         ids=["nozzle", "wedge"])
def test_a_hundredth_of_the_tolerance_moves_the_force_by_less_than_it(tercet, case):
    first = settle(tercet, None, case)
    before, steps = force(first), first.summary["steps"]
    further = {"Steady/Tolerance": 1e-5, "Steady/Most steps": 4 * steps}
    second = tercet(None, case | further, "--resume", csv=True, folder=first.folder)
    assert second.summary["steps"] > steps
    assert np.linalg.norm(force(second) - before) < 1e-3 * np.linalg.norm(before)


def test_the_state_is_that_of_a_long_run_in_time(tercet):
    case = NOZZLE | stretched(1) | {"Mesh/Cells": "40, 10"}
    steady = settle(tercet, None, case | {"Steady/Tolerance": 1e-5}).cells()
    late = tercet(None, case | {"End time": 120}, csv=True).cells()
    for name in "rho", "u", "p":
        assert steady[name] == approx(late[name], abs=1e-3 * late[name].max())


@pytest.mark.parametrize("scheme", [{}, {"Scheme/Reconstruction": "H3"}, {"Scheme/CFL": 1},
                                    {"Scheme/Reconstruction": "MP5"}, {"Scheme/Flux": "HLL"}])
def test_ripples_leave_a_diagonal_stream_at_the_longest_steps(tercet, scheme):
    """At this speed both the flow and the sound are at their limits on the step."""
    stream = gas(rho=1.4, u=5 / 3, v=5 / 3, p="1 + 0.01*sin(40*(x + y))*(abs(x - 0.5) < 0.4)")
    case = box(2, 32) | stream | scheme | {
        "Boundaries/All": "prescribed", "Boundary state/rho": 1.4, "Boundary state/u": 5 / 3,
        "Boundary state/v": 5 / 3, "Boundary state/p": 1, "Steady/Tolerance": 1e-9}
    assert settle(tercet, None, case).cells()["p"] == approx(1, abs=1e-9)


def test_a_closed_vessel_keeps_its_mass_and_energy(tercet):
    case = box(1, 32) | stretched(1) | gas(rho="if(x < 0.3, 10, 1)", p="1 + x") | {
        "Equation/Viscosity": 0.05, "Boundaries/All": "noslip"}
    run = settle(tercet, None, case)
    integrals = run.summary["initial_integrals"]
    assert run.cells()["rho"] == approx(integrals["rho"], rel=2e-3)
    for name in "rho", "energy":
        assert run.summary["integrals"][name] == approx(integrals[name], rel=1e-11)


def test_slow_conduction_is_not_taken_for_steady_behind_quick_sound(tercet):
    case = box(1, 16) | gas(rho=1, p="1 + 0.1*cos(pi*x)") | {
        "Equation/Viscosity": 1e-4, "Boundaries/All": "noslip", "Boundaries/Wall temperature": 2}
    cells = settle(tercet, None, case | {"Steady/Most steps": 500000}).cells()
    assert cells["p"] / cells["rho"] == approx(2, rel=3e-3)


@pytest.mark.parametrize("rate", [2, 1e6])
def test_a_scalar_with_a_source_has_its_profile(tercet, rate):
    case = box(1, 64) | stretched(1) | advection(1, 0) | {
        "Source/u": f"{rate}*(1 - u)", "Boundaries/Left": "prescribed",
        "Boundaries/Right": "outflow", "Boundary state/u": f"{int(rate < 9)}*(1 - exp(-2*x))"}
    cells = settle(tercet, None, case).cells()[4:-1]
    assert cells["u"] == approx(1 - np.exp(-rate * cells["x"]), abs=2e-3)


def test_a_slow_draught_in_si_units_has_bernoullis_speed(tercet):
    case = box(1, 20) | gas(rho=1.2, p=1e5) | {
        "Boundaries/Left": "reservoir", "Boundaries/Right": "outlet",
        "Boundary state/p": "if(x < 0.5, 100010, 1e5)", "Steady/Most steps": 100000}
    assert settle(tercet, None, case).cells()["u"] == approx(np.sqrt(20 / 1.2), rel=2e-3)


def test_a_small_change_on_a_large_offset_diffuses_to_its_end(tercet):
    case = box(1, 100) | advection(0, 300) | {
        "Equation/Diffusivity": 1, "Boundaries/All": "prescribed",
        "Boundary state/u": "if(x < 0.5, 300, 302)"}
    cells = settle(tercet, None, case).cells()
    assert cells["u"] == approx(300 + 2 * cells["x"], rel=1e-3)


def test_a_state_that_depends_on_the_way_gets_a_warning(tercet):
    case = box(1, 16) | gas(rho=1, p=1, dye="x < 0.3") | STEADY | {
        "Mesh/X map": "(exp(3*x) - 1)/(exp(3) - 1)", "Equation/Tracers": "dye",
        "Equation/Diffusivity": 0.1, "Boundaries/Left": "wall", "Boundaries/Right": "outlet"}
    (warning,) = tercet(None, case).summary["warnings"]
    assert "rho_dye" in warning


def test_the_last_step_in_time_does_not_disturb_the_force(tercet):
    case = box(2, 16, -2, 2) | gas(rho=1.4, u=0.3, p=1) | {
        "Solid/Shape": "x^2 + y^2 - 0.36", "Equation/Viscosity": 0.05, "End time": 40,
        "Boundaries/All": "prescribed"}
    history = tercet(None, case).history
    longer = case | {"End time": history["time"][-50] + 0.05 * history["dt"][-50]}
    assert tercet(None, longer).summary["force_x"] == approx(history["force_x"][-50], rel=3e-3)


def test_growth_from_a_trace_is_not_taken_for_steady(tercet):
    case = box(1, 8) | advection(1, 1e-9) | {"Source/u": "u*(1 - u)", "Boundaries/All": "periodic"}
    assert settle(tercet, None, case).cells()["u"] == approx(1, abs=1e-3)


def test_a_source_settles_where_nothing_moves(tercet):
    case = box(1, 8) | advection(0, 0) | {"Source/u": "x - u", "Boundaries/All": "outflow"}
    cells = settle(tercet, None, case).cells()
    assert cells["u"] == approx(cells["x"], abs=1e-3)


def test_a_resume_follows_another_boundary_state(tercet):
    case = box(1, 16) | advection(1, 0) | {"Boundaries/All": "prescribed", "Boundary state/u": 1}
    run = settle(tercet, None, case)
    first = run.summary["steps"]
    for value in range(2, 12):
        before = run.summary["steps"]
        run = settle(tercet, None, case | {"Boundary state/u": value}, "--resume",
                     folder=run.folder)
        assert run.cells()["u"] == approx(value, rel=1e-3)
        assert "Boundary state is not the checkpoint's" in run.out
        assert run.summary["steps"] - before <= first


def test_probes_follow_the_coarse_meshes(tercet):
    case = box(2, 16) | blocks(2, 4) | advection("1, 0", "y") | {
        "Boundaries/All": "prescribed", "Refinement/Levels": 2, "Refinement/Region": "x < 2",
        "Output/Probes": "0.1, 0.2; 0.9, 0.8"}
    probes = read_table(settle(tercet, None, case).folder / "probes.csv")
    assert probes["u"] == approx(probes["y"], abs=1e-9)


def test_a_start_from_a_run_that_gave_up_is_warned_of_unless_it_is_steady_too(tercet):
    folder = tercet(None, WEDGE | STEADY | {"Steady/Most steps": 20}).folder
    (warning,) = tercet(None, WEDGE | {"Start/From": folder, "End time": 0.01}).summary["warnings"]
    assert "has not settled" in warning
    settle(tercet, None, WEDGE | {"Start/From": folder})


def test_a_pond_that_still_fills_is_not_steady(tercet):
    run = tercet(None, box(1, 100, 0, 100) | STEADY | {
        "Equation/Name": "shallow water", "Steady/Most steps": 4000,
        "Equation/Bed": "min(max(-10, (x - 75)/1.5), 0, (85 - x)/7.5)",
        "Initial state/surface": "if(x < 80, -1, -100)", "Boundary state/hu": 0.01,
        "Boundary state/h": 0, "Boundaries/Left": "inlet", "Boundaries/Right": "outlet"})
    assert run.history["h_outflow_Right"][-1] == 0 and run.summary["steady"] is False


def test_a_dyke_that_only_the_finest_cells_show_keeps_the_land_dry(tercet):
    cells = settle(tercet, None, mesh("0, 0", "50, 100", "4, 8") | {
        "Equation/Name": "shallow water", "Equation/Bed": "if(abs(y - 50) < 6.25, 1.5, 0)",
        "Equation/Manning": 0.03, "Refinement/Levels": 3, "Steady/Tolerance": 1e-2,
        "Initial state/surface": "if(y < 50, 1, -1)", "Initial state/u": 1,
        "Boundaries/All": "if(y < 50 && y > 0, prescribed, wall)", "Boundary state/surface": 1,
        "Boundary state/u": 1}).cells()
    assert cells["h"][cells["y"] > 50].max() == 0


def test_a_river_by_formulas_has_its_critical_depth(tercet):
    cells = settle(tercet, "river", {"Mesh/Cells": 100}).cells()
    assert cells["h"][5] == approx(0.41374, rel=2e-3)


def test_a_hot_start_at_a_free_side_does_not_slow_the_search(tercet):
    case = box(1, 20) | {
        "Scheme/Flux": "HLL", "Source/energy": 0.2, "Boundaries/All": "prescribed",
        "Boundary state/rho": "if(x < 0.5, 1.4, free)",
        "Boundary state/u": "if(x < 0.5, 0.5, free)", "Boundary state/p": "if(x < 0.5, free, 1)"}
    cold, hot = (settle(tercet, None, case | gas(rho=rho, u=0.5, p=1)).summary["steps"]
                 for rho in (1.4, 0.0035))
    assert hot < 2 * cold


@LONG
def test_a_cylinder_that_sheds_gives_up_or_has_truly_settled(tercet):
    case = {"Mesh/Cells": "64, 40", "Solid/Shape": "x^2 + (y - 0.07)^2 - 0.5^2"}
    run = tercet("vortex-street", case | STEADY | {"Steady/Most steps": 6000})
    if run.summary["steady"]:
        later = tercet("vortex-street", case | {"Start/From": run.folder, "End time": 5}).history
        # The limiter chatters from step to step, so these are means over a fifth of a period.
        lifts = [part.mean() for part in np.array_split(later["force_y"], 4)]
        assert np.ptp(lifts) < 2e-3 * later["force_x"][0]
    else:
        assert "has not settled" in run.summary["warnings"][0]


@pytest.mark.parametrize("stop", [70, 60])
def test_ranks_and_a_resume_give_the_same_bits(tercet, stop):
    case = WEDGE | blocks(2, 4) | {"Mesh/Cells": "12, 8", "Refinement/Levels": 1}
    whole = settle(tercet, None, case)
    part = tercet(None, case | STEADY | {"Checkpoint/Stop after steps": stop}, ranks=2, status=3)
    resumed = settle(tercet, None, case, "--resume", folder=part.folder)
    assert resumed.checksum == whole.checksum
    assert resumed.history["residual"][-1] == whole.history["residual"][-1]


def test_a_run_that_gives_up_says_so_and_can_go_on(tercet):
    case = WEDGE | {"Output/Formats": "png", "Output/Picture width": 400, "End time": 1}
    run = tercet(None, case | STEADY | {"Steady/Most steps": 25})
    assert run.summary["steady"] is False and run.summary["steps"] == 25
    assert "has not settled" in run.summary["warnings"][0] and "no use for End time" in run.out
    assert {"residual.png", "solution-0001.png"} < {path.name for path in run.folder.iterdir()}
    assert "force_x" in settle(tercet, None, case, "--resume", folder=run.folder).out
    assert "Start/From" in tercet(None, case, "--resume", folder=run.folder, status=2).err


@pytest.mark.parametrize("key, value", [
    ("Boundary state/p", "1 + late"), ("Source/energy", "sin(t)"),
    ("Boundaries/Top", "if(t < 1, wall, outflow)"), ("Steady/Tolerance", 0)])
def test_what_cannot_be_steady_is_refused_by_name(tercet, key, value):
    run = tercet(None, WEDGE | STEADY | {"Definitions": "late = t > 1", key: value}, status=2)
    assert key in run.err


def test_a_study_gives_each_forces_order_and_error(tercet):
    """A duct whose wall is a cosine, full of still gas under gravity, bears the gas's weight."""
    case = box(2, 8) | gas(rho="exp(-y)", p="exp(-y)") | {
        "Solid/Shape": "y - 0.3 - 0.1*cos(2*pi*x)", "Equation/Gravity": "0, -1", "End time": 0,
        "Boundaries/All": "wall"}
    run = tercet(None, case, "--convergence", 4)
    table = np.genfromtxt(run.folder / "convergence-forces.csv", delimiter=",", names=True)
    error = abs(table["force_y"][-1] + np.exp(-0.3) * np.i0(0.1))
    changes = np.diff(table["force_y"])
    assert table["force_y_order"][-1] == approx(np.log2(changes[-2] / changes[-1]))
    assert error / 3 < table["force_y_error"][-1] < 3 * error
