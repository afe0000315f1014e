"""At default settings, density that rides a uniform wind disturbs nothing and keeps its range."""

import random

import numpy as np
import pytest
from pytest import approx

from cases import advection, blocks, box, gas, seeds

PERIODIC = {"Boundaries/All": "periodic"}
DIAMOND = "abs(x - 0.4) + abs(y - 0.5) < 0.2"


def windy(dimension, cells, rho, wind, end, p=1):
    velocity = dict(zip("uvw", wind[:dimension]))
    return box(dimension, cells) | PERIODIC | {"End time": end} | gas(rho=rho, p=p, **velocity)


def check(run, case, least, greatest):
    """Throughout the run, the wind and the pressure are as given, and rho is within the bounds."""
    history = run.history
    for name in set("uvwp") & {key[-1] for key in case if key.startswith("Initial state/")}:
        for end in ("_min", "_max"):
            assert history[name + end] == approx(case["Initial state/" + name], rel=0, abs=1e-9)
    assert least <= history["rho_min"].min() and history["rho_max"].max() <= greatest
    assert run.summary["repaired_cells"] == 0


@pytest.mark.parametrize("contrast, u", [(100, 1), (1e4, 3), (100, 30)])
@pytest.mark.parametrize("reconstruction", ["H3Lc", "MP5"])
def test_a_dense_slab_makes_no_sound(tercet, contrast, u, reconstruction):
    case = windy(1, 200, f"if(abs(x - 0.5) < 0.15, {contrast}, 1)", [u], 1 / u)
    check(tercet(None, case | {"Scheme/Reconstruction": reconstruction}), case, 0.999,
          1.001 * contrast)


def test_the_papers_variant_does_make_sound_and_says_so(tercet):
    case = windy(1, 200, "if(abs(x - 0.5) < 0.15, 100, 1)", [1], 1)
    run = tercet(None, case | {"Scheme/Variant": "paper"})
    assert run.summary["max"]["p"] - run.summary["min"]["p"] > 0.01
    assert "disturbs strong contacts" in run.out and "paper variant" in run.out


def test_a_cloud_with_smooth_edges_keeps_its_range(tercet):
    case = windy(1, 200, "1 + 49.5*(1 - tanh((abs(x - 0.5) - 0.15)/0.01))", [1], 1)
    check(tercet(None, case), case, 0.999, 100.001)


@pytest.mark.parametrize("dimension, cells, wind, end, mesh", [
    (2, 96, [0.01, 0.005], 1, {}),
    (2, 96, [3, 1.5], 0.3, {}),
    (2, 96, [10, 0], 0.1, {}),
    (2, 48, [1, 0.5], 0.3, {"Refinement/Levels": 2}),
    (2, 48, [1, 0.5], 0.4, blocks(2, 4) | {
        "Refinement/Levels": 1, "Refinement/Threshold": "none", "Refinement/Region": "x > 0.55"}),
    (3, 32, [1, 0.5, -0.3], 0.2, {}),
    pytest.param(3, 24, [1, 0.5, -0.3], 0.15, blocks(3, 6) | {
        "Refinement/Levels": 1, "Refinement/Threshold": "none", "Refinement/Region": "x > 0.55"},
        marks=pytest.mark.long)])
def test_a_dense_ball_digs_no_hole(tercet, dimension, cells, wind, end, mesh):
    distance = "(x - 0.3)^2 + (y - 0.4)^2" + (" + (z - 0.5)^2" if dimension == 3 else "")
    radius = 0.15 if dimension == 2 else 0.25
    case = windy(dimension, cells, f"if({distance} < {radius}^2, 100, 1)", wind, end) | mesh
    check(tercet(None, case), case, 0.999, 100.1)


@pytest.mark.parametrize("reconstruction", ["H3Lc", pytest.param("MP5", marks=pytest.mark.long)])
@pytest.mark.parametrize("wind, end", [([-1.5, 0.7], 0.3), ([0.1, 0.05], 0.03)])
def test_a_light_diamond_keeps_its_density_and_its_wind(tercet, wind, end, reconstruction):
    case = windy(2, 64, f"if({DIAMOND}, 0.002, 1)", wind, end, p=2)
    check(tercet(None, case | {"Scheme/Reconstruction": reconstruction}), case, 0.00194, 1.001)


def random_density(draw, dimension):
    """Bricks and balls of random size, place and density, one upon the other."""
    values = [10 ** draw.uniform(-1.5, 1.5) for _ in range(6)]
    formula = repr(values[0])
    for value in values[1:]:
        offsets = [f"(({axis} - {draw.random()})/{draw.uniform(0.02, 0.3)})^2"
                   for axis in "xyz"[:dimension]]
        shape = draw.choice(["+".join(offsets), f"max(0, {','.join(offsets)})"])
        formula = f"if({shape} < 1, {value}, {formula})"
    return formula


@pytest.mark.parametrize("seed", seeds(6, 18))
def test_random_density_in_a_uniform_wind(tercet, seed):
    draw = random.Random(seed)
    dimension = [1, 2, 1, 2, 2, 3][seed % 6]
    wind = [draw.uniform(-1, 1) * 10 ** draw.uniform(-1, 1) for _ in range(dimension)]
    end = [1, 0.4, 0.3][dimension - 1] / (2 + max(map(abs, wind)))
    cells = [128, 48, 16][dimension - 1]
    case = windy(dimension, cells, random_density(draw, dimension), wind, end)
    run = tercet(None, case | {"Mesh/Jitter": 0.2 * (seed % 4 == 3)})
    first = run.history[0]
    check(run, case, 0.97 * first["rho_min"], 1.03 * first["rho_max"])


@pytest.mark.parametrize("settings", [
    {}, {"Scheme/Reconstruction": "MP5"}, {"Refinement/Levels": 1}], ids=str)
def test_the_corners_of_a_scalar_keep_its_range(tercet, settings):
    case = box(2, 64) | advection("-1.5, 0.7", DIAMOND) | PERIODIC | {"End time": 0.3}
    history = tercet(None, case | settings).history
    assert -1e-3 <= history["u_min"].min() and history["u_max"].max() <= 1.001


def test_a_narrow_pulse_does_not_unleash_a_distant_step(tercet):
    case = box(1, 128) | PERIODIC | advection(
        1, "exp(-((x - 0.08)/0.015)^2) + (abs(x - 0.65) < 0.08)") | {
        "End time": 0.2, "Refinement/Levels": 3, "Refinement/Threshold": "none",
        "Refinement/Region": "x < 0.35"}
    history = tercet(None, case).history
    assert -1e-3 <= history["u_min"].min() and history["u_max"].max() <= 1.001


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_step_does_not_overshoot_on_random_widths(tercet, seed):
    case = box(1, 200) | PERIODIC | advection(1, "abs(x - 0.5) < 0.2") | {"End time": 1}
    history = tercet(None, case | {"Mesh/Jitter": 0.25, "Mesh/Seed": seed}).history
    assert np.abs(np.r_[history["u_min"], history["u_max"] - 1]).max() < 1e-3


@pytest.mark.parametrize("reconstruction", ["H3Lc", "MP5"])
def test_noise_does_not_grow_in_light_cells_between_dense_ones(tercet, reconstruction):
    summary = tercet(None, box(2, 12) | gas(rho="10^random()", p="1 + 1e-12*cos(pi*x)") | {
        "End time": 8, "Boundaries/All": "wall", "Scheme/Reconstruction": reconstruction}).summary
    assert max(abs(summary[end][name]) for end in ("min", "max") for name in "uv") < 1e-9
