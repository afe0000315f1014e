"""What holds at any solid: conservation, rest, symmetry, the bits and the step."""

import numpy as np
import pytest

from cases import blocks, box, gas, stretched

AXISYMMETRIC = {"Mesh/Geometry": "cylindrical", "Mesh/Lower corner": "-1, 0",
                "Mesh/Cells": "32, 16"}
WALLS = {"Boundaries/All": "wall"}
LONG = pytest.mark.long


def squared_distance(centre):
    return "+".join(f"({axis} - {at!r})^2" for axis, at in zip("xyz", map(float, centre)))


def vessel(dimension, cells):
    """A round vessel with a body in it, and a blast off centre."""
    shape = f"min(0.85 - {squared_distance([0] * dimension).replace('+', '-')}, " \
            f"{squared_distance([0.4, 0.2, 0.1][:dimension])} - 0.05)"
    blast = f"if({squared_distance([-0.2, 0.1, 0][:dimension])} < 0.06, 30, 1)"
    return box(dimension, cells, -1, 1) | WALLS | {"Solid/Shape": shape, "End time": 0.3} | gas(
        rho="1 + 0.3*x", p=blast)


def largest_change(history, name):
    return np.ptp(history[f"{name}_integral"]) / history[f"{name}_integral"][0]


@pytest.mark.parametrize("dimension, cells, more", [
    pytest.param(2, 48, {}, marks=LONG), (2, 48, AXISYMMETRIC | {"Mesh/Cells": "48, 24"}),
    pytest.param(2, 48, stretched(2) | {"Scheme/Reconstruction": "MP5"}, marks=LONG),
    pytest.param(2, 32, {"Refinement/Levels": 2, "Scheme/Flux": "HLLC-LM"}, marks=LONG),
    pytest.param(3, 20, {"End time": 0.12, "Solid/Shape": "1.9 - x - y - z", "Initial state/p":
                         "2 + x", "Refinement/Region": "abs(x + 1 - 15*t) < 0.03"}, marks=LONG)])
def test_a_closed_vessel_keeps_its_mass_and_energy_through_regrids(tercet, dimension, cells, more):
    run = tercet(None, vessel(dimension, cells) | blocks(dimension, 4) | {
        "Refinement/Levels": 1, "Refinement/Threshold": "none", "End time": 0.2,
        "Refinement/Region": "abs(x + 0.6 - 5*t) < 0.03", "Equation/Tracers": "even, step",
        "Initial state/even": 0.3, "Initial state/step": "x + y > 0.3"} | more)
    history = run.history
    assert run.summary["regrids"] > 1
    assert max(largest_change(history, name) for name in ("rho", "energy", "rho_step")) < 1e-12
    assert max(abs(history[f"even_{end}"] - 0.3).max() for end in ("min", "max")) < 1e-12
    assert history["step_min"].min() > -1e-4 and history["step_max"].max() < 1 + 1e-4


@pytest.mark.parametrize("dimension, cells, more", [
    (2, 32, stretched(2) | {"Refinement/Levels": 1}), (2, 32, AXISYMMETRIC), (3, 12, {})])
def test_gas_at_rest_stays_at_rest(tercet, dimension, cells, more):
    summary = tercet(None, vessel(dimension, cells) | more | {"End time": 1} | gas(
        rho="if(x > 0.3, 50, 1.2)", p=0.7)).summary
    for end in ("min", "max"):
        assert summary[end]["p"] == pytest.approx(0.7, rel=1e-13)
        assert max(abs(summary[end][name]) for name in "uvw"[:dimension]) < 1e-13


def test_the_flux_for_slow_flow_does_not_amplify_sound_at_a_solid(tercet):
    summary = tercet(None, box(2, 32) | WALLS | gas(rho=1, p="1 + 1e-6*cos(pi*x)*cos(2*pi*y)") | {
        "End time": 30, "Solid/Shape": "y - 0.1 - 0.3*x", "Scheme/Flux": "HLLC-LM"}).summary
    assert max(abs(summary[end][name]) for end in ("min", "max") for name in "uv") < 2e-6


@pytest.mark.parametrize("dimension, shape", [
    (3, "max(abs(x + 0.5*z), abs(y - 0.07), abs(z - 0.5*x)) - 0.53"),
    (2, "max(abs(x + 0.5*y), abs(y - 0.5*x - 0.07)) - 0.53")])
def test_the_ambient_pressure_gives_a_closed_body_no_moment(tercet, dimension, shape):
    summary = tercet(None, box(dimension, 16, -1, 1) | stretched(dimension) | WALLS | gas(
        rho=1.2, p=1e5) | {"End time": 0, "Solid/Shape": shape}).summary
    assert max(abs(value) for key, value in summary.items() if key.startswith("moment")) < 1e-8


def test_a_contact_at_rest_on_a_body_stays_as_it_is(tercet):
    run = tercet(None, box(2, 24) | WALLS | {
        "Solid/Shape": "(x - 0.5)^2 + (y - 0.47)^2 - 0.04", "End time": 3,
        "Definitions": "left = x + 0.3*y < 0.6", "Equation/Tracers": "dye"} | gas(
        rho="if(left, 1000, 1)", p=1, dye="left"), csv=True)
    for name in ("rho", "dye"):
        assert run.cells()[name] == pytest.approx(run.cells(0)[name], rel=1e-10, abs=1e-10)


@pytest.mark.parametrize("speed", [0.1, pytest.param(0.5, marks=LONG), 3])
def test_dense_gas_that_drifts_along_a_ramp_keeps_its_range_and_pressure(tercet, speed):
    history = tercet(None, box(2, 32) | {
        "Definitions": f"U = {speed}; s = x*cos(0.3) + y*sin(0.3) - U*t", "End time": 0.4 / speed,
        "Solid/Shape": "(y - 0.2)*cos(0.3) - x*sin(0.3)", "Boundaries/All": "prescribed"} | gas(
        rho="if(abs(s - 0.35) < 0.15, 1000, 1)", u="U*cos(0.3)", v="U*sin(0.3)", p=1)).history
    assert history["rho_min"].min() > 0.999 and history["rho_max"].max() < 1001
    assert history["p_max"].max() - history["p_min"].min() < 1e-9


def test_dense_gas_that_flows_round_a_body_keeps_the_range_of_its_entropy(tercet):
    cells = tercet(None, box(2, 32) | WALLS | {
        "End time": 4, "Boundaries/Left": "prescribed", "Boundaries/Right": "prescribed",
        "Solid/Shape": "(x - 0.6)^2 + (y - 0.47)^2 - 0.15^2"} | gas(
        rho="if(abs(y - 0.5) < 0.08 && x < 0.3, 10, 1)", u=0.1, p=1), csv=True).cells()
    density = cells["rho"] / cells["p"]**(1 / 1.4)
    assert density.min() > 0.99 and density.max() < 10.1


def test_an_atmosphere_over_a_hill_rests_on_its_background_and_nearly_so_without(tercet):
    air = gas(rho="exp(-y)", p="exp(-y)") | WALLS | {
        "Solid/Shape": "y - 0.1 - 0.3*exp(-30*(x - 0.5)^2)", "Equation/Gravity": "0, -1",
        "End time": 1}
    held = tercet(None, box(2, 32) | air | blocks(2, 4) | {
        "Background state/rho": "exp(-y)", "Background state/p": "exp(-y)", "Refinement/Levels": 1,
        "Refinement/Region": "abs(x - t) < 0.1"})
    assert held.summary["regrids"] > 2
    assert max(abs(held.history[f"v_{end}"]).max() for end in ("min", "max")) < 1e-12

    speeds = [tercet(None, box(2, cells) | air | {"Output/Integrals": "s = sqrt(u^2 + v^2)"})
              .summary["integrals"]["s"] for cells in (24, 48)]
    assert speeds[0] < 1e-3 and speeds[0] / speeds[1] > 2


@pytest.mark.parametrize("solid", [{}, {"Solid/Shape": "y - 0.1 - 0.3*x"}])
def test_a_background_leaves_a_tracers_source_acting(tercet, solid):
    summary = tercet(None, box(2, 16) | gas(rho=2, p=1) | WALLS | solid | {
        "Background state/rho": 2, "Background state/p": 1, "Equation/Tracers": "smoke",
        "Source/rho_smoke": 3, "End time": 0.1}).summary
    assert [summary[end]["smoke"] for end in ("min", "max")] == pytest.approx([0.15] * 2, rel=1e-12)


def test_the_force_is_the_momentum_that_the_gas_loses(tercet):
    history = tercet(None, box(2, 48, -1, 1) | gas(rho=1, u="0.5*r^2/(1 + r^2)", v=0.1, p=1) | {
        "Definitions": "r = 3*sqrt(x^2 + y^2)", "Solid/Shape": "x^2 + 2*y^2 + x*y - 0.1",
        "Boundaries/All": "periodic", "End time": 0.5}).history
    for axis in "xy":
        force = history[f"force_{axis}"]
        impulse = (0.5 * (force[1:] + force[:-1]) * np.diff(history["time"])).sum()
        momentum = history[f"momentum_{axis}_integral"]
        assert momentum[0] - momentum[-1] == pytest.approx(impulse, rel=0.01)


@pytest.mark.parametrize("dimension, cells, more", [
    (2, 24, {"Refinement/Levels": 1, "Initial state/p": "if((x + 0.2)^2 + y^2 < 0.06, 1e8, 1)",
             "End time": 6e-5, "Equation/Gravity": "0, -1", "Equation/Tracers": "dye",
             "Initial state/dye": "y > 0"}),
    pytest.param(3, 16, {"End time": 0.15}, marks=LONG)])
def test_ranks_and_restarts_leave_the_bits(tercet, tmp_path, dimension, cells, more):
    case = vessel(dimension, cells) | blocks(dimension, 4) | more
    case |= {"Output/Interval": case["End time"] / 2}
    whole = tercet(None, case).summary
    folder = tmp_path / "parts"
    tercet(None, case | {"End time": case["End time"] / 2, "Checkpoint/At end": "true"},
           folder=folder, ranks=3)
    resumed = tercet(None, case, "--resume", folder=folder, ranks=2).summary
    assert [resumed[key] for key in ("checksum", "force_x")] == [
        whole[key] for key in ("checksum", "force_x")]


def test_the_size_of_the_blocks_leaves_the_bits(tercet):
    case = vessel(2, 24) | {"Solid/Shape": "sin(pi*x)*cos(pi*y) + 0.6",
                            "Boundaries/All": "periodic"}
    assert len({tercet(None, case | blocks(2, cells)).checksum for cells in (2, 6, 24)}) == 1


@pytest.mark.parametrize("dimension, cells, more", [
    (2, 32, {"Refinement/Levels": 1}), (2, 33, {}), (3, 16, {})])
def test_a_symmetric_body_keeps_the_flow_symmetric_in_every_bit(tercet, dimension, cells, more):
    radius = "abs(y)" if dimension == 2 else "sqrt(y^2 + z^2)"
    table = tercet(None, box(dimension, cells, -1, 1) | gas(rho=1.4, u=3, p=1) | more | {
        "Solid/Shape": f"min(x^2 + {radius}^2 - 0.1, abs(x - 0.4) + {radius} - 0.375)",
        "Boundaries/All": "prescribed", "End time": 0.4}, csv=True).cells()
    for axis, velocity in list(zip("xyz", "uvw"))[1:dimension]:
        image = table.copy()
        image[axis] *= -1
        image = np.sort(image, order=list("xyz"[:dimension])[::-1])
        assert np.ptp(table[velocity]) > 1 and (image[velocity] == -table[velocity]).all()
        assert all((image[name] == table[name]).all() for name in ("rho", "u", "p", "fluid"))


@pytest.mark.parametrize("height", [0.38, 0.44, 0.5, 0.57])
def test_a_shallow_body_about_an_axis_keeps_the_mirror_image_in_every_bit(tercet, height):
    table = tercet(None, box(2, 32) | AXISYMMETRIC | WALLS | gas(
        rho=1, p="if(x^2 + (y - 0.7)^2 < 0.04, 30, 1)") | {
        "Solid/Shape": f"y - {height} + 0.1*x^2", "End time": 0.2}, csv=True).cells()
    image = table[np.lexsort([-table["x"], table["y"]])]
    assert all((image[name] == table[name]).all() for name in ("rho", "v", "p"))


@pytest.mark.parametrize("dimension, shape, wind, more", [
    (2, "y - 0.2 - 0.3*x", (2, 0.6), stretched(2) | {"Refinement/Levels": 1}),
    (2, "y - x", (0.3, 0.3), {}),
    (2, "y - 0.93 - 0.1*x", (-1, -0.1), {}),
    (3, "z - 0.1 - 0.3*x - 0.5*y", (1, 1, 0.8), {"Mesh/Cells": "12, 12, 12"})])
def test_a_wind_along_a_slanted_wall_stays_uniform(tercet, dimension, shape, wind, more):
    state = dict(zip("uvw", wind), rho=1.4, p=1)
    summary = tercet(None, box(dimension, 32) | gas(**state) | more | {
        "Solid/Shape": shape, "Boundaries/All": "prescribed", "End time": 1}).summary
    for end in ("min", "max"):
        assert summary[end] == pytest.approx(state, abs=1e-10)


def random_body(random, dimension, cells):
    """A ball, a box or a half-space, often on the mesh's lines or a sliver beside them."""
    def place(lower, upper):
        on_face = np.round(random.uniform(lower, upper) * cells) / cells
        beside = random.choice([0, 1e-12, -1e-12, 1e-6, 0.5, random.random()])
        return float(on_face + beside / cells)

    axes = "xyz"[:dimension]
    centre = [place(-0.05, 1.05) for _ in axes]
    kind = random.integers(4)
    if kind == 0:
        return f"sqrt({squared_distance(centre)}) - {place(0.08, 0.3)!r}"
    if kind == 1:
        faces = [f"abs({axis} - {at!r}) - {place(0.05, 0.3)!r}" for axis, at in zip(axes, centre)]
        return f"max({', '.join(faces)})"
    if kind == 2:
        return "+".join(f"abs({axis} - {at!r})" for axis, at in zip(axes, centre)) + \
            f" - {place(0.1, 0.3)!r}"
    slopes = [float(random.choice([0, 1, random.uniform(-0.3, 0.3)])) for _ in axes[1:]]
    return f"x - {place(0.05, 0.15)!r}" + "".join(
        f" + {slope!r}*{axis}" for slope, axis in zip(slopes, axes[1:]))


def random_case(seed, dimension):
    random = np.random.default_rng(seed)
    cells = 24 if dimension == 2 else 12
    bodies = [random_body(random, dimension, cells) for _ in range(random.integers(2, 6))]
    bodies.append(f"sqrt({squared_distance([0.5] * dimension)}) - 0.13")
    return box(dimension, cells) | blocks(dimension, int(random.choice([4, 6, 12]))) | {
        "Solid/Shape": f"min({', '.join(bodies)})",
        "Boundaries/All": random.choice(["wall", "periodic"])}


SEEDS = [(seed, 2) for seed in range(2)] + [(0, 3)] + [
    pytest.param(seed, dimension, marks=LONG) for seed, dimension in
    [(seed, 2) for seed in (*range(2, 14), 26, 41, 42, 50, 59)] + [(1, 3), (2, 3), (3, 3)]]


@pytest.mark.parametrize("seed, dimension", SEEDS)
def test_random_bodies_are_stable_at_the_step_of_the_uncut_mesh(tercet, seed, dimension):
    case = random_case(seed, dimension) | {"End time": 14 - 4 * dimension, "Scheme/CFL": 1}
    case |= gas(rho=1.41, p="1 + 1e-9*random()", u="1e-9*random()")
    summary = tercet(None, case).summary
    uncut = tercet(None, {key: case[key] for key in case if key != "Solid/Shape"}).summary
    assert summary["steps"] == uncut["steps"] and summary["retries"] == 0
    assert summary["max"]["p"] - summary["min"]["p"] < 4e-9


@pytest.mark.parametrize("seed, dimension", SEEDS)
def test_random_bodies_stop_a_mach_3_stream_without_a_shorter_step(tercet, seed, dimension):
    run = tercet(None, random_case(seed, dimension) | {"End time": 0.4} | gas(
        rho=1.4, u=2.4, v=-1.8, p=1))
    assert run.summary["retries"] == 0
    assert max(largest_change(run.history, name) for name in ("rho", "energy")) < 1e-12
