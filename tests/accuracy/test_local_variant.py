"""The default scheme's errors, against a separate, simple implementation of it, and its
invariances."""

import random

import numpy as np
import pytest
from pytest import approx

from cases import LOCAL, PAPER, advection, box, gas, rough_gas, seeds, stretched

MP5 = {"Scheme/Reconstruction": "MP5"}


def at_most(error, reference):
    return error <= 1.05 * reference


def test_a_smooth_wave_gives_the_papers_table_with_no_alpha(tercet):
    table = tercet.study("advection-1d", 6, LOCAL)
    assert [f"{e:.3e}" for e in table["u_L1"]] == [
        "8.322e-03", "1.347e-03", "1.817e-04", "2.323e-05", "2.920e-06", "3.656e-07"]


@pytest.mark.parametrize("shift", [0, pytest.param(0.0123, marks=pytest.mark.long), 1 / 128],
                         ids=["on faces", "anywhere", "in centres"])
@pytest.mark.parametrize("dimension, wave", [
    (1, "sin(2*pi*(x - t - s))"), (2, "sin(2*pi*(x - t - s))*cos(2*pi*(y + t/2 - s))"),
    (2, "exp(sin(2*pi*(x + y - t/2 - s)))")])
def test_a_scalars_range_does_not_clip_its_crests(tercet, dimension, wave, shift):
    case = box(dimension, 64) | advection(["1", "1, -0.5"][dimension - 1], wave) | {
        "Definitions": f"s = {shift}", "End time": 0.1, "Boundaries/All": "periodic",
        "Exact solution/Kind": "initial state", "Scheme/CFL": 1}
    table = tercet.study(None, 6 - 2 * dimension, case)
    assert table["u_Linf_order"][1:].min() > 2.9


@pytest.mark.parametrize("settings, errors", [
    ({}, [1.127e-3, 1.990e-4]),
    pytest.param(MP5, [1.33e-4, 7.1e-6], marks=pytest.mark.long)], ids=["H3Lc", "MP5"])
def test_vortex_errors(tercet, settings, errors):
    table = tercet.study("vortex", 2, LOCAL | settings | {"Mesh/Cells": "64,64"})
    assert all(map(at_most, table["rho_L1"], errors)), table["rho_L1"]
    assert not settings or table["rho_L1_order"][-1] > 3.7


@pytest.mark.parametrize("mesh", [
    {"Mesh/X map": "x - 0.7*sin(pi*x/7)", "Mesh/Y map": "y + 0.4*sin(pi*y/7)"},
    {"Mesh/Jitter": 0.2}], ids=["stretched", "jittered"])
def test_mp5_keeps_its_order_on_unequal_widths(tercet, mesh):
    table = tercet.study("vortex", 2, LOCAL | MP5 | mesh | {"Mesh/Cells": "64,64", "End time": 2})
    assert table["rho_L1_order"][-1] > 3.7


@pytest.mark.parametrize("settings, error, excess", [({}, 1.32e-3, 0.003), (MP5, 9.1e-4, 0.012)],
                         ids=["H3Lc", "MP5"])
def test_sods_error_and_total_variation(tercet, settings, error, excess):
    """The reference takes three Gauss points also in the exact solution's two jumps. That gives
    1.393e-3 for the paper's variant, which tells how much the measure differs."""
    offset = tercet("sod", PAPER).error() - 1.393e-3
    run = tercet("sod", settings, csv=True)
    assert 0 < offset < 1e-4 and at_most(run.error() - offset, error), run.error()
    assert at_most(np.abs(np.diff(run.cells()["rho"])).sum() / 0.875 - 1, excess)


@pytest.mark.parametrize("case, errors", [
    ("shu-osher", [3.3e-2, 1.3e-2]), ("blast-waves", [7.8e-2, 4.7e-2])])
@pytest.mark.long
def test_interacting_waves_against_a_fine_mesh(tercet, case, errors):
    def density(cells, settings):
        keys = settings | {"Mesh/Cells": cells, "Refinement/Levels": 0, "Output/Interval": "none"}
        return tercet(case, keys, csv=True).cells()["rho"]

    reference = density(3200, {}).reshape(400, 8).mean(axis=1)
    found = [np.abs(density(400, settings) - reference).mean() for settings in ({}, MP5)]
    assert all(map(at_most, found, errors)), found


def test_jiang_and_shus_four_shapes(tercet):
    def thrice(shape, centre):
        return f"({shape(centre - 0.005)} + {shape(centre + 0.005)} + 4*{shape(centre)})/6"

    bell = thrice(lambda c: f"exp(-log(2)/(36*0.005^2)*(x - ({c}))^2)", -0.7)
    arc = thrice(lambda c: f"sqrt(max(1 - 100*(x - {c})^2, 0))", 0.5)
    shapes = (f"(abs(x + 0.7) < 0.1)*{bell} + (abs(x + 0.3) < 0.1) + max(1 - 10*abs(x - 0.1), 0)"
              f" + (abs(x - 0.5) < 0.1)*{arc}")
    run = tercet(None, box(1, 400, -1, 1) | advection(1, shapes) | {
        "End time": 2, "Boundaries/All": "periodic", "Exact solution/Kind": "initial state"})
    assert at_most(run.error("u"), 2.2e-2) and run.summary["min"]["u"] > -3e-5


@pytest.mark.parametrize("equation", ["advection", "euler"])
def test_a_wave_that_enters_a_flat_state_is_third_order_behind_its_front(tercet, equation):
    wave = "0.2*sin(4*pi*(t - x))*(x < t)"
    name, case = ("u", advection(1, wave)) if equation == "advection" else (
        "rho", gas(rho="1 + " + wave, u=1, p=0.1))

    def error(cells):
        frame = tercet(None, box(1, cells) | case | {
            "End time": 0.9, "Boundaries/Left": "prescribed", "Boundaries/Right": "outflow"},
            csv=True).cells()
        exact = 0.2 * np.sin(4 * np.pi * (0.9 - frame["x"])) * np.sinc(2 / cells) + (name == "rho")
        return np.abs(frame[name] - exact)[frame["x"] < 0.65].max()

    errors = np.array([error(cells) for cells in (200, 400, 800)])
    assert np.log2(errors[:-1] / errors[1:]).min() > 2.85


@pytest.mark.parametrize("seed", seeds(3, 6))
def test_results_scale_with_the_units(tercet, seed):
    draw = random.Random(seed)
    dimension = 1 + seed % 3
    mass, speed = (10 ** draw.uniform(-8, 8) for _ in range(2))
    factors = {"rho": mass, "p": mass * speed**2} | dict.fromkeys("uvw"[:dimension], speed)
    case = rough_gas(dimension, [96, 32, 12][dimension - 1]) | {"Boundaries/All": "wall"}
    case |= [{}, MP5, stretched(dimension)][seed // 2]
    scaled = case | {"End time": case["End time"] / speed} | {
        f"Initial state/{name}": f"{factor}*({case['Initial state/' + name]})"
        for name, factor in factors.items()}
    plain, other = (tercet(None, keys, csv=True).cells() for keys in (case, scaled))
    for name, factor in factors.items():
        assert other[name] / factor == approx(plain[name], rel=0, abs=1e-9)


@pytest.mark.parametrize("seed", seeds(3, 6))
def test_a_constant_added_to_a_scalar_only_shifts_the_result(tercet, seed):
    draw = random.Random(seed)
    dimension = 1 + seed % 2
    axes = "xy"[:dimension]
    phase = "+".join(f"{draw.randint(1, 3)}*{axis}" for axis in axes)
    ball = "+".join(f"({axis} - {draw.uniform(0.3, 0.7)})^2" for axis in axes)
    shift = draw.choice([-1, 1]) * 10 ** draw.uniform(-1, 2)
    velocity = ",".join(str(draw.uniform(-1, 1)) for _ in axes)
    plain, shifted = (
        tercet(None, box(dimension, 48) | (MP5 if seed > 3 else {}) | advection(
            velocity, f"{constant} + sin(2*pi*({phase})) + 2*({ball} < 0.04)") | {
            "End time": 0.5, "Boundaries/All": "periodic"}, csv=True).cells()["u"]
        for constant in (0, shift))
    assert shifted - shift == approx(plain, rel=0, abs=1e-9)


@pytest.mark.parametrize("settings, advice", [
    ({"Scheme/Variant": "local", "Scheme/Alpha": 3}, "Use Alpha = auto, or Variant = paper"),
    (MP5 | {"Scheme/Variant": "paper"}, "MP5 is not part of the paper's variant"),
    (MP5 | {"Scheme/Alpha": 3}, "MP5 is not part of the paper's variant")])
def test_keys_of_the_other_variant_are_refused(tercet, settings, advice):
    assert advice in tercet("sod", settings, status=2).err


def test_numbers_for_alpha_choose_the_papers_variant(tercet):
    assert tercet("sod").summary["variant"] == "local"
    chosen, named = (tercet("sod", keys) for keys in ({"Scheme/Alpha": 0}, PAPER))
    assert chosen.summary["variant"] == "paper" and chosen.checksum == named.checksum
