"""Laws by formulas on rough data: media that jump, films, and ranges that must hold."""

import numpy as np
import pytest
from pytest import approx

from cases import advection, blocks, box, gas, seeds, stretched

LONG = pytest.mark.long


def sound(dimension, cells, medium, end):
    """`medium` defines the stiffness K and the density D."""
    momenta = [f"m{axis}" for axis in "xyz"[:dimension]]
    case = box(dimension, cells) | {
        "End time": end, "Definitions": f"{medium}; c = sqrt(K/D)", "Boundaries/All": "wall",
        "Equation/Name": "formulas", "Equation/Variables": ", ".join(["e", *momenta]),
        "Equation/Wall negates": ", ".join(momenta), "Output/Fields": "stress = K*e",
        "Output/Integrals": "energy = K*e^2/2" + "".join(f" + {m}^2/D/2" for m in momenta)}
    for axis, m in zip("XYZ", momenta):
        case |= {f"{axis} flux/e": f"{m}/D", f"{axis} flux/{m}": "K*e",
                 f"Equation/{axis} speeds": "-c, c"}
    return case


def pulse(axis="x"):
    shape = f"exp(-(({axis} - 0.25)/0.05)^2)*({axis} < 0.5)"
    return {"Initial state/e": shape, f"Initial state/m{axis}": shape}


def water(cells, lower, upper, end):
    return box(1, cells, lower, upper) | {
        "End time": end, "Definitions": "g = 9.81; u = q/h; c = sqrt(g*h)",
        "Equation/Name": "formulas", "Equation/Variables": "h, q", "X flux/h": "q",
        "X flux/q": "q*u + g/2*h^2", "Equation/X speeds": "u - c, u + c", "Initial state/q": 0,
        "Equation/Admissible": "h > 0", "Boundaries/All": "outflow"}


@pytest.mark.parametrize("dimension, axis, extra", [
    (1, "x", {}), (1, "x", {"Scheme/Reconstruction": "MP5"}), (1, "x", {"Mesh/Jitter": 0.3}),
    (2, "y", {"Mesh/Cells": "8, 104", "Refinement/Levels": 1} | blocks(2, 8)),
    pytest.param(3, "z", {"Mesh/Cells": "4, 4, 240", "Mesh/Z map": "z + 0.03*sin(2*pi*z)"},
                 marks=LONG)])
def test_a_pulse_passes_into_a_hard_layer_as_the_impedances_say(tercet, dimension, axis, extra):
    run = tercet(None, sound(dimension, 200, f"K = if({axis} < 0.5, 1, 100); D = K", 0.45)
                 | pulse(axis) | extra, csv=True)
    table = run.cells()
    heights = [table["stress"][(table[axis] > 0.5) == beyond].max() for beyond in (True, False)]
    assert heights == approx([200 / 101, 99 / 101], rel=0.05)
    assert run.history["energy_integral"][-1] == approx(0.05 * np.sqrt(np.pi / 2), rel=0.02)
    assert run.summary["warnings"] == []


def test_a_jump_within_a_cell_converges(tercet):
    errors = []
    for cells in 100, 400:
        table = tercet(None, sound(1, cells, "K = if(x < 1/2 + 1/300, 1, 4); D = 1", 0.38)
                       | pulse(), csv=True).cells()
        x, jump = table["x"], 1 / 2 + 1 / 300
        place = np.where(x < jump, 2 * jump - x, jump + (x - jump) / 2) - 0.38
        exact = np.where(x < jump, 1 / 3, 4 / 3) * np.exp(-((place - 0.25) / 0.05)**2)
        errors.append(abs(table["stress"] - exact).mean())
    assert errors[1] < errors[0] / 3.5 and errors[1] < 0.01 * 4 / 3


@pytest.mark.parametrize("medium", [
    "K = if(x < 0.5, 1, 4); D = 1", "K = if(x <= 0.5, 1, 4); D = 1",
    "K = if(x < 0.513, 1.4e5, 2.2e9); D = if(x < 0.513, 1.2, 1000)",
    "K = if(x < 0.5, 1, 1.001); D = 1", "K = 10^(2*random()); D = K",
    "K = if(x > 0 && x < 1, 4, 1); D = 1"])
@pytest.mark.parametrize("sides", ["outflow", "periodic", "prescribed"])
def test_a_uniform_stress_stays_at_rest(tercet, medium, sides):
    run = tercet(None, sound(1, 32, medium, 1e-3 if "e9" in medium else 1) | {
        "Initial state/e": "1/K", "Boundaries/All": sides, "Refinement/Levels": 1}, csv=True)
    assert abs(run.cells()["stress"] - 1).max() < 1e-13


def test_a_layer_of_one_cell_rests_at_a_wall_that_a_formula_picks(tercet):
    cells = tercet(None, sound(1, 16, "K = if(x < 1/16, 0.01, 10); D = K", 0.5) | {
        "Initial state/e": "1/K", "Scheme/Reconstruction": "MP5",
        "Boundaries/All": "if(x < 0.5, wall, outflow)"}, csv=True).cells()
    assert cells["stress"] == approx(1, abs=1e-12)


def test_layers_that_meet_a_prescribed_side_stay_at_rest(tercet):
    run = tercet(None, sound(2, 16, "K = if(y < 0.47, 1, 1e4); D = K", 1) | {
        "Initial state/e": "1/K", "Boundaries/All": "prescribed"}, csv=True)
    assert abs(run.cells()["stress"] - 1).max() < 1e-13


@pytest.mark.parametrize("seed", seeds(2, 8))
def test_sound_among_seeded_layers_never_gains_energy(tercet, seed):
    generator = np.random.default_rng(seed)
    edges = np.sort(generator.uniform(0, 1, 12))
    impedance, speed = 10**generator.uniform(-2, 2, 13), 10**generator.uniform(-0.5, 0, 13)
    medium = "; ".join(
        name + " = " + "".join(f"if(x < {x}, {v}, " for x, v in zip(edges, values))
        + str(values[-1]) + ")" * 12
        for name, values in (("K", impedance * speed), ("D", impedance / speed)))
    case = sound(1, 128, medium, 10) | ({} if seed % 2 else stretched(1))
    energy = tercet(None, case | {"Initial state/e": "sin(7*x)/sqrt(K)"}).history["energy_integral"]
    assert (energy / np.minimum.accumulate(energy)).max() < 1.001 and energy[-1] < energy[0]
    assert abs(tercet(None, case | {"Initial state/e": "1/K"}, csv=True).cells()["stress"]
               - 1).max() < 1e-12


@pytest.mark.parametrize("width", [0.3, 1, 2, 4, 8])
def test_a_steep_but_smooth_contrast_gains_no_energy(tercet, width):
    medium = f"K = 1 + 5e3*(1 + tanh((x - 0.7)*200/{width})); D = K"
    energy = tercet(None, sound(1, 200, medium, 4) | pulse()).history["energy_integral"]
    assert energy.max() < 1.02 * energy[0] and energy[-1] > 0.5 * energy[0]


def test_a_systems_jump_that_moves_gets_a_warning(tercet):
    run = tercet(None, sound(1, 64, "K = if(x < 0.6 + t, 1, 2); D = 1", 0.2) | pulse())
    assert "comes or goes with time" in run.summary["warnings"][0]


def test_a_jump_across_a_change_of_level_gets_a_warning(tercet):
    run = tercet(None, sound(2, 32, "K = if(x < 0.6, 1, 2); D = 1", 0.01) | pulse() | {
        "Refinement/Levels": 1, "Refinement/Highest level": "y < 0.5"} | blocks(2, 8))
    assert "meets a change of level" in run.summary["warnings"][0]


@pytest.mark.parametrize("test", ["x < 0.5", "x <= 0.5", "x < 0.507"])
def test_a_scalars_flux_goes_on_where_its_velocity_jumps(tercet, test):
    table = tercet(None, box(1, 32) | advection(f"if({test}, 1, 0.01)", f"if({test}, 1, 100)") | {
        "End time": 1, "Boundaries/All": "outflow"}, csv=True).cells()
    assert table["u"] == approx(np.where(table["x"] < 0.5, 1, 100), rel=1e-13)


@pytest.mark.parametrize("step", ["int(x)", "rint(x)", "floor(2*x)", "(1 + sign(x - 0.5))/2"])
def test_a_jump_by_any_function_is_an_interface(tercet, step):
    case = box(1, 32) | advection(f"1 - 0.99*{step}", "if(x < 0.5, 1, 100)")
    table = tercet(None, case | {"End time": 1, "Boundaries/All": "outflow"}, csv=True).cells()
    assert table["u"] == approx(np.where(table["x"] < 0.5, 1, 100), rel=1e-13)


@pytest.mark.parametrize("limit", [0, 1e-4, 0.1])
@pytest.mark.parametrize("way", [1, -1])
def test_traffic_queues_before_a_road_that_is_all_but_closed(tercet, limit, way):
    run = tercet(None, box(1, 100, -0.5, 0.5) | {
        "End time": 1, "Definitions": f"V = {way}*if({way}*x < 0, 1, {limit})",
        "Equation/Name": "formulas", "Equation/Variables": "r", "X flux/r": "V*r*(1 - r)",
        "Equation/X speeds": "V*(1 - 2*r), V*(1 - 2*r)", "Initial state/r": 0.3,
        "Boundaries/All": "outflow"}, csv=True)
    queue, table = (1 + np.sqrt(1 - limit)) / 2, run.cells()
    assert run.history["r_max"].max() == approx(queue, abs=0.002)
    assert (way * table["x"])[table["r"] > 0.6].min() == approx(0.7 - queue, abs=0.01)


@pytest.mark.parametrize("rate", [1, 1e8])
def test_a_source_beside_a_jump_within_a_cell_reads_that_cells_medium(tercet, rate):
    run = tercet(None, sound(1, 32, "K = if(x < 0.51, 1.4e5, 2.2e9); D = K/1e6", 1e-3) | {
        "Initial state/e": "1/K", "Source/e": f"{rate}*(1/K - e)"}, csv=True)
    assert abs(run.cells()["stress"] - 1).max() < 1e-12


def scalar(flux, speed, start, end):
    return box(1, 100, -0.5, 0.5) | {
        "End time": end, "Equation/Name": "formulas", "Equation/Variables": "r", "X flux/r": flux,
        "Equation/X speeds": f"{speed}, {speed}", "Initial state/r": start,
        "Boundaries/All": "outflow"}


def test_water_sinks_into_a_tighter_rock_at_that_rocks_capacity(tercet):
    """The flux is flat at both pure states, and has the greatest value k/8 between them."""
    table = tercet(None, scalar("k*s^2/(1 - 2*s)", "2*k*s*(1 - s)*(1 - 2*r)/(1 - 2*s)^2",
                                "x < 0", 1) | {
        "Definitions": "k = if(x < 0, 1, 0.2); s = r*(1 - r)"}, csv=True).cells()
    assert table["r"][50:].sum() / 100 == approx(0.2 / 8, rel=0.01)


def test_a_slow_layer_of_one_cell_holds_more_than_the_scalars_first_range(tercet):
    speed = "if(abs(x - 0.005) < 0.004, 0.2, 1)"
    run = tercet(None, scalar(f"{speed}*r", speed, 1, 2))
    assert run.summary["max"]["r"] == approx(5, rel=1e-6) and run.summary["warnings"] == []


def test_a_velocity_that_jumps_at_a_slant_gets_a_warning(tercet):
    run = tercet(None, box(2, 16) | advection("sign(x - y), sign(x - y)", 1) | {
        "End time": 0.1, "Boundaries/All": "outflow"})
    assert "at a slant to the mesh" in run.summary["warnings"][0]


def test_water_chokes_where_it_runs_into_a_far_weaker_gravity(tercet):
    table = tercet(None, water(200, -1, 1, 0.2) | {
        "Definitions": "g = if(x < 0, 1, 10); u = q/h; c = sqrt(g*h)", "Initial state/h": 1},
        csv=True).cells()
    assert table["q"][97:103] == approx(-8 / 27 * np.sqrt(10), rel=0.03)


@pytest.mark.parametrize("film, bore", [(1e-3, 4.72), (1e-4, 5.32)])
def test_a_dam_breaks_onto_a_film_at_stokers_speed(tercet, film, bore):
    run = tercet(None, water(600, -5, 25, 1) | {"Initial state/h": f"if(x < 0, 1, {film})"},
                 csv=True)
    table = run.cells()
    assert table["x"][table["h"] > 3 * film].max() == approx(bore, rel=0.05)
    assert (table["q"] / table["h"]).max() < 1.05 * bore and run.summary["warnings"] == []


@pytest.mark.parametrize("speeds, status", [("u - 1, u + 1", 0), ("u - 1, u + 0.98", 2),
                                            ("u - 1, if(x < 60, u + 1, 1)", 2)])
def test_speeds_are_judged_alike_over_thirty_decades(tercet, speeds, status):
    run = tercet(None, water(210, 0, 70, 0.1) | {
        "X flux/q": "q*u + h", "Equation/X speeds": speeds, "Source/q": "-h",
        "Initial state/h": "exp(-x)", "Initial state/q": "0.5*exp(-x)"}, status=status)
    assert "own waves run from" in run.err if status else run.summary["warnings"] == []


@pytest.mark.parametrize("dimension, low", [(2, 0), (2, 1), pytest.param(3, -0.5, marks=LONG)])
def test_burgers_disc_keeps_its_range(tercet, dimension, low):
    history = tercet(None, box(dimension, 16, -1, 1) | {
        "End time": 1.5, "Equation/Name": "burgers", "Boundaries/All": "periodic",
        "Initial state/u": f"{low} + (x^2 + (y - 0.183)^2 < 0.4)"}).history
    assert history["u_min"].min() > low - 1e-14 and history["u_max"].max() < low + 1 + 1e-14


def test_mp5_keeps_the_plateaus_of_a_staircase(tercet):
    steps = "(x > 0.2) + (x > 0.6) - (x > 1) - (x > 1.4)"
    table = tercet(None, box(1, 400, 0, 2) | advection(1, steps) | {
        "End time": 0.3, "Boundaries/All": "periodic", "Scheme/Reconstruction": "MP5"},
        csv=True).cells()
    assert table["u"][table["x"] < 0.82].max() < 1 + 1e-4
    assert table["u"][(table["x"] > 1.2) & (table["x"] < 1.62)].min() > 1 - 1e-4


def test_three_species_keep_their_sum(tercet):
    table = tercet(None, box(1, 200) | gas(
        rho=1, u=1, p=1, a="x < 0.4", b="x >= 0.4 && x < 0.42", c="x >= 0.42") | {
        "End time": 1, "Equation/Tracers": "a, b, c", "Boundaries/All": "periodic"},
        csv=True).cells()
    assert abs(table["a"] + table["b"] + table["c"] - 1).max() < 1e-13
    assert table["b"].max() > 0.3


def test_a_wall_that_negates_two_variables_is_a_mirror(tercet):
    """Two sound waves share the wall, so the right half of a doubled domain must be the same."""
    case = {"End time": 0.5, "Equation/Name": "formulas", "Equation/Variables": "a, m, b, n",
            "X flux/a": "m", "X flux/m": "a", "X flux/b": "n/2", "X flux/n": "b/2",
            "Equation/X speeds": "-1, 1", "Equation/Wall negates": "m & n",
            "Initial state/a": "abs(x) < 0.2", "Initial state/b": "exp(-20*x^2)"}
    half = tercet(None, box(1, 32) | case | {"Boundaries/All": "wall"}, csv=True).cells()
    whole = tercet(None, box(1, 64, -1, 1) | case | {"Boundaries/All": "periodic"},
                   csv=True).cells()
    assert np.ptp(half["n"]) > 0.1
    for name in "ambn":
        assert (half[name] == whole[name][32:]).all(), name


def test_a_frame_starts_another_run(tercet):
    first = tercet("sod", {"Refinement/Levels": 1, "End time": 0.1}, csv=True)
    names = "rho", "u", "p"
    second = tercet(None, box(1, 300) | {
        "Equation/Name": "euler", "Boundaries/All": "outflow",
        "Tables": "; ".join(f"old_{name} = {first.frames[-1]}[x, {name}]" for name in names),
        "End time": 0} | {
        f"Initial state/{name}": f"old_{name}(x)" for name in names})
    assert second.summary["integrals"] == approx(first.summary["integrals"], rel=1e-3)
