"""Inlets, outlets, reservoirs and outflow sides, against what gas dynamics says of them."""

import numpy as np
import pytest

from cases import blocks, box, gas

SIDES = [("Left", "Right"), ("Bottom", "Top"), ("Back", "Front")]
LONG = pytest.mark.long
DIMENSIONS = [1, *(pytest.param(dimension, marks=LONG) for dimension in (2, 3))]

JET = gas(rho=1, p=1) | {
    "Dimension": 2, "Mesh/Lower corner": "0,0", "Mesh/Upper corner": "2,1", "Mesh/Cells": "48,24",
    "End time": 40, "Output/Integrals": "kinetic = rho*(u^2 + v^2)/2",
    "Boundary state/rho": 1, "Boundary state/p": 1,
    "Boundary state/u": "if(x < 0.01, 0.3*min(t, 1), 0)", "Boundaries/All": "outlet",
    "Boundaries/Bottom": "wall", "Boundaries/Left": "if(y < 1/6, inlet, wall)"}

ATMOSPHERE = {"Equation/Name": "euler", "Boundaries/All": "outflow", "End time": 60} | {
    f"{section} state/{name}": "exp(-h)" for section in ("Initial", "Background")
    for name in ("rho", "p")} | {"Initial state/p": "exp(-h)*(1 + 1e-7*exp(-r2/0.04))"}


def tube(dimension, cells, first, last, more=None):
    """A duct of length 1 along the last axis. `s` is the distance along it, `{u}` its velocity."""
    d = dimension - 1
    keys = box(dimension, 1) | {
        "Mesh/Cells": ",".join(["4"] * d + [str(cells)]), "Definitions": f"s = {'xyz'[d]}",
        "Equation/Name": "euler", "Boundaries/All": "wall",
        f"Boundaries/{SIDES[d][0]}": first, f"Boundaries/{SIDES[d][1]}": last}
    return keys | {key.format(u="uvw"[d]): value for key, value in (more or {}).items()}


def top_speed(table, names="uvw"):
    return max(abs(table[f"{name}_{end}"]).max() for name in names for end in ("min", "max")
               if f"{name}_min" in table.dtype.names)


@pytest.mark.parametrize("more", [
    {}, pytest.param({"Scheme/Flux": "HLLC-LM"}, marks=LONG),
    pytest.param({"Mesh/Geometry": "cylindrical"}, marks=LONG),
    pytest.param({"Boundaries/Top": "reservoir", "Boundaries/Right": "reservoir"}, marks=LONG)])
def test_a_jet_between_outlets_stays_gentle(tercet, more):
    summary = tercet(None, JET | more).summary
    assert max(abs(summary[end][name]) for end in ("min", "max") for name in "uv") < 0.5
    assert summary["integrals"]["kinetic"] < 0.05 and summary["warnings"] == []


@LONG
def test_sound_that_an_inlet_builds_up_gets_a_warning_whose_remedy_works(tercet):
    case = JET | {"End time": 120}
    (warning,) = tercet(None, case).summary["warnings"]
    assert "Boundaries/Left" in warning and "Relaxation time to about 1.7" in warning
    summary = tercet(None, case | {"Boundaries/Relaxation time": 1.7}).summary
    assert [summary["min"]["p"], summary["max"]["p"]] == pytest.approx([1, 1], abs=0.005)
    assert summary["warnings"] == []


@pytest.mark.parametrize("dimension", DIMENSIONS)
def test_gas_that_comes_back_through_an_outlet_is_the_boundary_states(tercet, dimension):
    cells = tercet(None, tube(dimension, 64, "outlet", "wall", {
        "End time": 0.6, "Equation/Tracers": "dye", "Initial state/rho": 1,
        "Initial state/p": 0.5, "Boundary state/rho": 0.25, "Boundary state/p": 1,
        "Boundary state/dye": 0.7}), csv=True).cells()
    entered = cells[cells["xyz"[dimension - 1]] < 0.06]
    speed = entered["uvw"[dimension - 1]]
    assert entered["dye"] == pytest.approx(0.7, abs=1e-3) and speed.min() > 0.3
    assert entered["p"] / entered["rho"]**1.4 == pytest.approx(0.25**-1.4, rel=0.01)
    assert 3.5 * entered["p"] / entered["rho"] + speed**2 / 2 == pytest.approx(14, rel=0.01)


@pytest.mark.parametrize("dimension", DIMENSIONS)
def test_a_high_back_pressure_drives_a_shock_up_a_supersonic_stream(tercet, dimension):
    """At p = 8 the shock has Mach √7 in the stream, and so runs upstream at 0.764."""
    run = tercet(None, tube(dimension, 200, "inlet", "outlet", {
        "End time": 0.5, "Initial state/rho": 1, "Initial state/p": 1,
        "Initial state/{u}": "2*sqrt(1.4)", "Boundary state/{u}": "2*sqrt(1.4)",
        "Boundary state/p": "if(s < 0.5, 1, 8)"}), csv=True)
    cells = run.cells()
    assert run.summary["integrals"]["rho"] == pytest.approx(1.955, rel=0.005)
    assert cells["rho"][cells["xyz"[dimension - 1]] > 0.7] == pytest.approx(3.5, rel=0.02)


@pytest.mark.parametrize("dimension, speed", [(1, 0), (2, 0), (1, 0.02), (3, 0.02), (1, -0.001)])
def test_an_inlet_delivers_its_mass_flux_while_sound_rings(tercet, dimension, speed):
    summary = tercet(None, tube(dimension, 32, "inlet", "wall", {
        "End time": 5, "Equation/Tracers": "dye", "Initial state/rho": 1,
        "Initial state/p": "1 + 0.1*cos(pi*s)", "Boundary state/rho": 10, "Boundary state/p": 1,
        "Boundary state/{u}": speed, "Boundary state/dye": 1})).summary
    assert summary["integrals"]["rho"] == pytest.approx(1 + 50 * speed, rel=1e-13)
    assert summary["integrals"]["rho_dye"] == pytest.approx(max(50 * speed, 0), abs=1e-13)
    assert summary["warnings"] == []


def test_a_shortfall_is_a_warning_if_it_lasts_and_else_a_note(tercet):
    case = tube(1, 100, "inlet", "outflow", {
        "End time": 0.5, "Initial state/rho": 1, "Initial state/p": "1/1.4",
        "Boundary state/rho": 0.4, "Boundary state/p": "0.4/1.4", "Boundary state/u": 1.1})
    (warning,) = tercet(None, case).summary["warnings"]
    assert "Boundaries/Left gives a mass flow of" in warning and "for the 0.44" in warning
    run = tercet("jet", {"Mesh/Cells": "96,32", "End time": 2})
    assert "did not give its mass flow" in run.out and run.summary["warnings"] == []


def test_dye_diffuses_from_inlets_at_second_order(tercet):
    case = box(1, 16) | gas(rho=1, p=1, dye="x") | {
        "End time": 0.2, "Equation/Tracers": "dye", "Equation/Diffusivity": 0.5,
        "Boundaries/All": "inlet"}
    cells = tercet(None, case, csv=True).cells()
    assert cells["dye"] == pytest.approx(cells["x"], abs=1e-14)
    curved = "0.1*exp(x + t/2)"
    table = tercet.study(None, 3, case | {"Initial state/dye": curved,
                                          "Exact solution/Kind": "initial state"})
    assert table["rho_dye_Linf_order"][-1] > 1.9


@pytest.mark.parametrize("dimension, flux", [
    (1, "auto"), (2, "HLLC-LM"), pytest.param(2, "auto", marks=LONG),
    pytest.param(3, "auto", marks=LONG)])
def test_an_atmosphere_that_is_open_above_and_around_stays_at_rest(tercet, dimension, flux):
    axes = "xyz"[:dimension]
    run = tercet(None, ATMOSPHERE | box(dimension, {1: 32, 2: 24, 3: 12}[dimension], 0, 2) | {
        "Definitions": f"h = {axes[-1]}; r2 = " + "+".join(f"({x} - 1)^2" for x in axes),
        "Equation/Gravity": "0," * (dimension - 1) + "-1", "Scheme/Flux": flux,
        f"Boundaries/{SIDES[dimension - 1][0]}": "wall"})
    assert top_speed(run.history) < 1e-6 and run.summary["warnings"] == []


@pytest.mark.parametrize("geometry", ["cylindrical", "spherical"])
def test_gas_in_an_open_shell_stays_at_rest(tercet, geometry):
    run = tercet(None, box(1, 32, 0.5, 2.5) | gas(rho=1, p="1 + 1e-7*exp(-((x - 1.5)/0.2)^2)") | {
        "End time": 300, "Mesh/Geometry": geometry, "Boundaries/Left": "prescribed",
        "Boundaries/Right": "outflow"})
    assert top_speed(run.history) < 1e-6 and run.summary["warnings"] == []


def test_the_air_returns_to_its_pressure_after_a_blast_has_left(tercet):
    summary = tercet(None, box(1, 256, 0, 4) | {
        "End time": 0.05, "Definitions": "r0 = (3/(4*pi*1630))^(1/3)", "Mesh/Geometry": "spherical",
        "Boundaries/Left": "wall", "Boundaries/Right": "outflow"} | gas(
            rho="if(x < r0, 1630, 1.225)", p="if(x < r0, 0.4*1630*4.52e6, 101325)")).summary
    assert [summary["min"]["p"], summary["max"]["p"]] == pytest.approx([101325] * 2, abs=1000)
    assert summary["warnings"] == []


def test_an_outflow_side_that_lets_the_pressure_drift_is_named_with_a_remedy(tercet):
    case = box(2, 32, 0, 2) | gas(rho=1, p="if(x^2 + y^2 < 0.09, 100, 1)") | {
        "End time": 12, "Mesh/Geometry": "cylindrical", "Boundaries/All": "outflow",
        "Boundaries/Left": "wall", "Boundaries/Bottom": "wall"}
    warning = tercet(None, case).summary["warnings"][0]
    assert "Boundaries/" in warning and "use prescribed" in warning
    summary = tercet(None, case | {"Boundaries/Right": "prescribed",
                                   "Boundaries/Top": "prescribed"}).summary
    assert [summary["min"]["p"], summary["max"]["p"]] == pytest.approx([1, 1], abs=0.02)
    assert summary["warnings"] == []


@pytest.mark.parametrize("dimension", DIMENSIONS)
@pytest.mark.parametrize("back, mach", [(0.843019, 0.5), (0.01, 1)])
def test_a_reservoir_gives_isentropic_flow_up_to_choking(tercet, dimension, back, mach):
    cells = tercet(None, tube(dimension, 16, "reservoir", "outlet", {
        "End time": 60, "Initial state/rho": 1, "Initial state/p": back, "Boundary state/rho": 2,
        "Boundary state/p": f"if(s < 0.5, 1, {back})"}), csv=True).cells()
    flux = np.sqrt(2.8) * mach * (1 + 0.2 * mach**2)**-3
    assert cells["rho"] * cells["uvw"[dimension - 1]] == pytest.approx(flux, rel=1e-3)


def test_a_reservoirs_velocity_gives_only_the_direction(tercet):
    case = tube(2, 16, "reservoir", "outlet", {
        "End time": 30, "Boundaries/Left": "periodic", "Boundaries/Right": "periodic",
        "Initial state/rho": 1, "Initial state/p": 1, "Boundary state/u": 300,
        "Boundary state/v": 400, "Boundary state/p": "if(s < 0.5, 1, 0.843019)"})
    speed = 0.5 * np.sqrt(1.4 / 1.05)
    top = tercet(None, case).summary["max"]
    assert [top["u"], top["v"]] == pytest.approx([0.6 * speed, 0.8 * speed], rel=1e-3)
    top = tercet(None, case | {"Boundary state/v": 0}).summary["max"]
    assert [top["u"], top["v"]] == pytest.approx([0, speed], rel=1e-3)


@pytest.mark.parametrize("tank, slant, time", [(1.95, 2, "none"), (1.8, 4, "none"), (2.5, 2, 1)])
def test_a_slanted_reservoir_keeps_its_total_pressure_beyond_sound(tercet, tank, slant, time):
    summary = tercet(None, tube(2, 16, "reservoir", "outlet", {
        "End time": 60, "Boundaries/Left": "periodic", "Boundaries/Right": "periodic",
        "Initial state/rho": 1, "Initial state/p": 1, "Boundary state/u": slant,
        "Boundary state/v": 1, "Boundary state/p": f"if(s < 0.5, {tank}, 1)",
        "Boundary state/rho": tank, "Boundaries/Relaxation time": time})).summary
    v = np.sqrt(7 * (1 - tank**(-2 / 7)) / (1 + slant**2))
    for end in "min", "max":
        assert summary[end] == pytest.approx(
            {"rho": tank**(2 / 7), "u": slant * v, "v": v, "p": 1}, rel=2e-3)


def test_a_relaxation_time_keeps_no_shock_out_of_a_nozzle(tercet):
    case = box(1, 100, 1, 3) | gas(rho=0.001, p=0.001) | {
        "End time": 60, "Mesh/Geometry": "spherical", "Boundaries/Left": "reservoir",
        "Boundaries/Right": "outlet", "Boundary state/rho": "if(x < 2, 10, 1)",
        "Boundary state/p": "if(x < 2, 10, if(t < 10, 0.001, 1.7))"}
    hard, relaxed = (tercet(None, case | {"Boundaries/Relaxation time": time}, csv=True).cells()
                     for time in ("none", 2))
    assert relaxed["p"][-1] == pytest.approx(1.7, rel=0.01)
    assert abs(relaxed["p"].argmin() - hard["p"].argmin()) <= 1


@pytest.mark.parametrize("more, words", [
    ({"Boundary state/rho": 0.001, "Boundary state/u": 0.05, "End time": 15}, "second half"),
    ({"Boundary state/u": "if(t < 2, 0.2, 0)", "Boundaries/Right": "wall"}, "in all")])
def test_an_inlet_that_yields_too_much_gets_a_warning(tercet, more, words):
    (warning,) = tercet(None, tube(1, 16, "inlet", "outlet", gas(rho=1, p=1) | {
        "End time": 30, "Boundaries/Relaxation time": 1} | more)).summary["warnings"]
    assert "has missed its mass flow" in warning and words in warning


def test_a_source_hides_a_drift_only_if_it_acts_at_the_side(tercet):
    case = box(1, 32) | gas(rho=1, p=1) | {
        "End time": 4, "Mesh/Geometry": "spherical", "Boundaries/Left": "wall",
        "Boundaries/Right": "outflow"}
    (warning,) = tercet(None, case | {"Source/energy": "2e4*(x < 0.125 && t < 0.01)"}).summary[
        "warnings"]
    assert "below its first value" in warning
    assert tercet(None, case | {"Source/energy": "-p*(t < 1)"}).summary["warnings"] == []


def test_too_many_free_variables_get_a_warning(tercet):
    (warning,) = tercet(None, tube(1, 16, "prescribed", "outflow", gas(rho=1, u=3, p=1) | {
        "End time": 0.2, "Boundary state/rho": 1, "Boundary state/u": 3,
        "Boundary state/p": "free"})).summary["warnings"]
    assert "Boundary state/p is free" in warning
    warning, *_ = tercet(None, ATMOSPHERE | box(1, 32, 0, 2) | {
        "Definitions": "h = x; r2 = (x - 1)^2", "Equation/Gravity": -1, "Boundaries/Left": "wall",
        "Boundaries/Right": "prescribed"} | {
            f"Boundary state/{name}": "free" for name in ("rho", "u", "p")}).summary["warnings"]
    assert "holds nothing" in warning


def test_the_nozzle_has_its_reservoirs_total_pressure_and_is_choked(tercet):
    run = tercet("nozzle", {"Mesh/Upper corner": "2,1.25", "Mesh/Cells": "96,24", "End time": 25,
                            "Boundaries/Top": "wall", "Output/Lines": "-3,0,2,0"}, csv=True)
    cells = run.cells()
    ahead = cells[cells["x"] < -1]
    assert ahead["p"] * (1 + 0.2 * ahead["Mach"]**2)**3.5 == pytest.approx(8, rel=0.01)
    assert -run.history["rho_outflow_Left"][-1] == pytest.approx(4.28, rel=0.02)
    assert run.summary["warnings"] == []


@pytest.mark.parametrize("dimension, wind", [
    (1, 0.3), *(pytest.param(*values, marks=LONG) for values in [(1, 0), (2, 0.3), (3, 0.3)])])
@pytest.mark.parametrize("first, last, way", [
    ("inlet", "outlet", -1), ("inlet", "outlet", 1), ("reservoir", "prescribed", -1)])
def test_with_a_relaxation_time_a_pulse_leaves(tercet, dimension, wind, first, last, way):
    total = (1 + wind**2 / 5)**(first == "reservoir")
    pulse = "1e-4*exp(-((s - 0.5)/0.04)^2)"
    case = tube(dimension, 200, first, last, {
        "End time": 0.75 / (1 + way * wind), "Initial state/rho": f"1.4 + {pulse}",
        "Initial state/p": f"1 + {pulse}", "Initial state/{u}": f"{wind} + {way}*{pulse}/1.4",
        "Boundary state/rho": f"1.4*if(s < 0.5, {total**2.5}, 1)", "Boundary state/{u}": wind,
        "Boundary state/p": f"if(s < 0.5, {total**3.5}, 1)"})

    def echo(time):
        summary = tercet(None, case | {"Boundaries/Relaxation time": time}).summary
        return max(summary["max"]["p"] - 1, 1 - summary["min"]["p"]) / 1e-4

    assert echo(2) < 0.05
    assert dimension > 1 or echo("none") > 0.25


@pytest.mark.parametrize("swirl", [pytest.param(0.15, marks=LONG), 0.6])
def test_with_a_relaxation_time_a_vortex_leaves(tercet, swirl):
    """The stronger one draws gas back through the outlet."""
    history = tercet(None, box(2, 32) | {
        "End time": 4, "Boundaries/All": "periodic", "Boundaries/Left": "inlet",
        "Boundaries/Right": "outlet", "Boundaries/Relaxation time": 1, "Boundary state/rho": 1,
        "Boundary state/u": 0.3, "Boundary state/p": 1,
        "Output/Integrals": "enstrophy = (ddx(v) - ddy(u))^2",
        "Definitions": f"X = (x - 0.5)/0.12; Y = (y - 0.5)/0.12; "
                       f"f = {swirl}*exp((1 - X^2 - Y^2)/2); T0 = 1 - f^2/7"} | gas(
            rho="T0^2.5", p="T0^3.5", u="0.3 - f*Y", v="f*X")).history
    assert history["enstrophy_integral"][-1] < 1e-3 * history["enstrophy_integral"][0]


@pytest.mark.parametrize("mach, time, first_pressure", [
    (0.02, 1, 1), (0.1, 0.5, 1), (0.3, 1, 1), (0.3, 2, 1), (0.3, 1, 1.25), (0.6, 1, 1)])
def test_with_a_relaxation_time_a_duct_settles_in_ten_crossings(tercet, mach, time, first_pressure):
    run = tercet(None, tube(1, 32, "inlet", "outlet", {
        "End time": 40, "Boundaries/Relaxation time": time, "Initial state/rho": 1.4,
        "Initial state/p": first_pressure, "Boundary state/p": "if(s < 0.5, 7, 1)",
        "Boundary state/u": mach}))
    history = run.history
    error = np.maximum(history["p_max"] - 1, 1 - history["p_min"])
    assert error[history["time"] >= 10].max() < 0.01
    assert history["rho_outflow_Left"][-1] == pytest.approx(-1.4 * mach, rel=1e-4)
    assert run.summary["warnings"] == []


def test_a_side_remembers_its_mean_through_regrids_and_a_resume_on_other_ranks(tercet):
    case = JET | blocks(2, 8) | {"Mesh/Cells": "32,16", "End time": 1.5, "Refinement/Levels": 1,
                                 "Refinement/Region": "abs(x + y - 2*t) < 0.2",
                                 "Boundaries/Relaxation time": 1}
    folder = tercet(None, case | {"Checkpoint/Stop after steps": 40}, ranks=2, status=3).folder
    assert tercet(None, case, "--resume", folder=folder, ranks=3).checksum == tercet(
        None, case).checksum


def test_a_river_takes_its_discharge_from_upstream_and_its_depth_from_downstream(tercet):
    cells = tercet(None, box(1, 250, 0, 25) | {
        "End time": 300, "Equation/Name": "formulas", "Equation/Variables": "h, q",
        "Definitions": "g = 9.81; u = q/h; c = sqrt(g*h); on = abs(x - 10) < 2; "
                       "bed = on*(0.2 - 0.05*(x - 10)^2); slope = -0.1*on*(x - 10)",
        "X flux/h": "q", "X flux/q": "q*u + g/2*h^2", "Equation/X speeds": "u - c, u + c",
        "Equation/Admissible": "h > 0", "Source/q": "-g*h*slope", "Initial state/h": "0.33 - bed",
        "Initial state/q": 0, "Boundaries/All": "prescribed",
        "Boundary state/h": "if(x < 10, free, 0.33)",
        "Boundary state/q": "if(x < 10, 0.18, free)"}, csv=True).cells()
    is_smooth = abs(cells["x"] - 11.8) > 0.3
    assert cells["q"][is_smooth] == pytest.approx(0.18, rel=0.005)
    assert cells["h"][[0, -1]] == pytest.approx([0.41374, 0.33], rel=1e-3)


@pytest.mark.parametrize("dimension", DIMENSIONS)
def test_a_gas_takes_its_free_variables_from_inside(tercet, dimension):
    summary = tercet(None, tube(dimension, 16, "prescribed", "prescribed", {
        "End time": 90, "Initial state/rho": 1, "Initial state/p": 1,
        "Boundary state/rho": "if(s < 0.5, 1.3, free)",
        "Boundary state/p": "if(s < 0.5, free, 0.8)",
        "Boundary state/{u}": "if(s < 0.5, 0.4, free)", "Equation/Viscosity": 0.02})).summary
    for name, value in ("rho", 1.3), ("uvw"[dimension - 1], 0.4), ("p", 0.8):
        assert [summary["min"][name], summary["max"][name]] == pytest.approx([value] * 2, rel=1e-3)


def test_a_users_own_free_and_reservoir_win(tercet):
    case = box(1, 16) | gas(rho=1, p=1) | {"End time": 0.1, "Boundaries/Right": "wall"}
    own = tercet(None, case | {"Definitions": "free = 2; reservoir = 0.5",
                               "Boundaries/Left": "if(reservoir < 1, prescribed, wall)",
                               "Boundary state/rho": "reservoir", "Boundary state/p": "free"})
    assert own.checksum == tercet(None, case | {
        "Boundaries/Left": "prescribed", "Boundary state/rho": 0.5, "Boundary state/p": 2}).checksum


@pytest.mark.parametrize("more, words", [
    ({"Boundary state/p": "free"}, "prescribed"), ({"Initial state/p": "free"}, "free"),
    ({"Boundaries/Left": "prescribed", "Boundary state/p": "2*free"}, "free"),
    ({"Boundaries/Relaxation time": 0}, "Relaxation time"),
    ({"Boundaries/Relaxation time": 1, "Boundaries/Left": "wall"}, "Relaxation time")])
def test_misplaced_words_are_refused(tercet, more, words):
    case = tube(1, 16, "inlet", "wall", {"End time": 1} | gas(rho=1, p=1))
    assert words in tercet(None, case | more, status=2).err
