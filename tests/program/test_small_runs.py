"""Short runs through every part of the program. They suit the sanitizers and the debug build."""

import os

import pytest

from cases import PAPER, blocks, box, gas, mixed_sides, rough_gas, stretched


@pytest.mark.parametrize("dimension, cells", [(1, 64), (2, 24), (3, 8)])
def test_an_adaptive_run_on_two_ranks_restarts_to_the_same_bits(
        tercet, monkeypatch, dimension, cells):
    case = rough_gas(dimension, cells) | stretched(dimension) | mixed_sides(dimension)
    case |= blocks(dimension, 4 if dimension == 3 else 8) | {
        "End time": 0.04, "Refinement/Levels": 1, "Refinement/Interval": 1,
        "Refinement/Threshold": "none", "Refinement/Region": "abs(x - 0.1 - 15*t) < 0.1",
        "Output/Formats": "vtu, csv, png", "Output/Picture width": 300}
    folder = tercet(None, case | {"Checkpoint/Stop after steps": 3}, ranks=2, status=3).folder
    resumed = tercet(None, case, "--resume", ranks=2, folder=folder)
    assert resumed.summary["regrids"] > 0

    # The unbroken run may come from a build for another vector width.
    monkeypatch.setenv("TERCET", os.environ.get("TERCET_OTHER_BUILD", os.environ["TERCET"]))
    assert resumed.checksum == tercet(None, case).checksum


@pytest.mark.parametrize("dimension, cells, is_viscous", [
    (2, 16, True), (3, 8, True), (2, 24, False), (3, 8, False)])
def test_a_solid_gives_the_same_bits(tercet, monkeypatch, dimension, cells, is_viscous):
    case = rough_gas(dimension, cells) | stretched(dimension) | mixed_sides(dimension)
    case |= blocks(dimension, 4) | {
        "Solid/Shape": f"min({' + '.join('xyz'[:dimension])} - 0.4, 0.875 - x)", "End time": 0.01,
        "Refinement/Levels": 3 - dimension, "Equation/Tracers": "dye", "Initial state/dye": "y",
        "Output/Fields": "s = ddx(dye)", "Output/Integrals": "m = s", "Output/Picture width": 300,
        "Output/Formats": "vtu, png", "Output/Picture schlieren": "true",
        "Output/Picture contours": 5, "Output/Picture streamlines": "true"}
    if is_viscous:
        case |= {"Equation/Viscosity": "0.005*sqrt(T)", "Equation/Diffusivity": 0.002,
                 "Boundaries/Wall temperature": "1 + t", "Output/Surface": "true"}
    run = tercet(None, case, ranks=2)
    monkeypatch.setenv("TERCET", os.environ.get("TERCET_OTHER_BUILD", os.environ["TERCET"]))
    assert run.checksum == tercet(None, case).checksum


@pytest.mark.parametrize("dimension, cells", [(1, 32), (2, 16), (3, 8)])
def test_open_sides_restart_to_the_same_bits(tercet, monkeypatch, dimension, cells):
    case = rough_gas(dimension, cells) | blocks(dimension, 4 if dimension == 3 else 8) | {
        "End time": 0.03, "Refinement/Levels": 1, "Refinement/Interval": 2,
        "Refinement/Threshold": "none", "Refinement/Region": "abs(x - 0.1 - 25*t) < 0.1",
        "Equation/Tracers": "dye", "Boundary state/dye": 1, "Boundaries/All": "outlet",
        "Boundaries/Left": "if(t < 0.01, inlet, reservoir)", "Boundaries/Relaxation time": 0.1,
        "Boundary state/rho": 1, "Boundary state/u": 0.3, "Boundary state/p": 1.2}
    if dimension > 1:
        case |= {"Boundaries/Top": "if(x < 0.5, prescribed, outlet)"}
    folder = tercet(None, case | {"Checkpoint/Stop after steps": 3}, ranks=2, status=3).folder
    resumed = tercet(None, case, "--resume", ranks=2, folder=folder)
    monkeypatch.setenv("TERCET", os.environ.get("TERCET_OTHER_BUILD", os.environ["TERCET"]))
    assert resumed.checksum == tercet(None, case).checksum


@pytest.mark.parametrize("scheme", [PAPER, {"Scheme/Reconstruction": "H3"}], ids=["paper", "local"])
def test_repairs_at_a_level_jump_give_the_same_bits(tercet, monkeypatch, scheme):
    case = scheme | {"End time": 0.005, "Refinement/Threshold": 1e9}
    run = tercet("cold-shear", case, ranks=2)
    assert run.summary["repaired_cells"] > 0
    monkeypatch.setenv("TERCET", os.environ.get("TERCET_OTHER_BUILD", os.environ["TERCET"]))
    assert run.checksum == tercet("cold-shear", case).checksum


def slow_gas(dimension, cells):
    """Slow enough for the low-Mach flux to act, and near the balance of `weight`."""
    phase = "+".join(f"{5 + 2 * i}*{axis}" for i, axis in enumerate("xyz"[:dimension]))
    velocities = {name: f"0.2*sin({phase} + {i})" for i, name in enumerate("uvw"[:dimension])}
    return box(dimension, cells) | {"End time": 0.04, "Boundaries/All": "wall"} | gas(
        rho=f"exp(-x/2)*(1 + 0.3*(x > 0.5) + 0.1*cos({phase}))", p="2*exp(-x/2)", **velocities)


def weight(dimension):
    return {"Equation/Gravity": ",".join(["-1", "0", "0"][:dimension]), "Scheme/Flux": "HLLC-LM"}


BACKGROUND = {"Background state/rho": "exp(-x/2)", "Background state/p": "2*exp(-x/2)"}
VISCOUS = {"Equation/Viscosity": "0.005*sqrt(T)", "Equation/Tracers": "dye",
           "Equation/Diffusivity": 0.002, "Initial state/dye": "x < 0.25",
           "Boundaries/Right": "noslip", "Boundaries/Wall temperature": 2.2}
REFINED = {"Refinement/Levels": 1, "Refinement/Interval": 2, "Refinement/Threshold": "none",
           "Refinement/Region": "abs(x - 0.1 - 15*t) < 0.1"}
TERMS = {
    "viscous atmosphere, refined":
        slow_gas(2, 16) | stretched(2) | blocks(2, 8) | weight(2) | BACKGROUND | VISCOUS | REFINED,
    "viscous atmosphere in 3D": slow_gas(3, 8) | blocks(3, 8) | weight(3) | BACKGROUND | VISCOUS,
    "field of gravity about an axis": slow_gas(2, 18) | VISCOUS | {
        "Mesh/Geometry": "cylindrical", "Equation/Gravity": "-1, -y", "Scheme/Flux": "HLLC-LM",
        "Scheme/Reconstruction": "MP5"},
    "gravity in the paper's variant": slow_gas(2, 12) | blocks(2, 6) | weight(2) | PAPER}


@pytest.mark.parametrize("name", TERMS)
def test_terms_give_the_same_bits(tercet, monkeypatch, name):
    run = tercet(None, TERMS[name], ranks=2 if "refined" in name else 1)
    monkeypatch.setenv("TERCET", os.environ.get("TERCET_OTHER_BUILD", os.environ["TERCET"]))
    assert run.checksum == tercet(None, TERMS[name]).checksum


def test_a_law_by_formulas_on_its_background_gives_the_same_bits(tercet, monkeypatch):
    case = {"Mesh/Cells": "36, 12", "Mesh/Cells per block": "18, 6", "End time": 0.02}
    run = tercet("lake", case, ranks=2)
    monkeypatch.setenv("TERCET", os.environ.get("TERCET_OTHER_BUILD", os.environ["TERCET"]))
    assert run.checksum == tercet("lake", case).checksum


@pytest.mark.parametrize("dimension, cells", [(1, 32), (2, 16), (3, 8)])
def test_stiff_sources_and_species_restart_to_the_same_bits(tercet, monkeypatch, dimension, cells):
    case = rough_gas(dimension, cells) | blocks(dimension, 4 if dimension == 3 else 8) | {
        "End time": 0.01, "Boundaries/All": "wall", "Refinement/Levels": int(dimension < 2),
        "Equation/Tracers": "a, b, c", "Initial state/a": "x < 0.4", "Initial state/b": "x >= 0.4",
        "Source/rho_a": "-20*rho*a*b", "Source/rho_b": "-20*rho*a*b",
        "Source/rho_c": "40*rho*a*b",
        "Source/energy": f"if(T > 1.5, -1e3*rho*({'1 + x' if dimension == 1 else 1}), 0)"}
    if dimension == 2:
        case |= {"Solid/Shape": "x + y - 0.4"}
    folder = tercet(None, case | {"Checkpoint/Stop after steps": 1}, ranks=2, status=3).folder
    resumed = tercet(None, case, "--resume", ranks=2, folder=folder)
    monkeypatch.setenv("TERCET", os.environ.get("TERCET_OTHER_BUILD", os.environ["TERCET"]))
    assert resumed.checksum == tercet(None, case).checksum


@pytest.mark.parametrize("dimension, cells", [(2, 8), (1, 16), (3, 4)])
def test_a_steady_search_restarts_to_the_same_bits_and_serves_as_a_start(
        tercet, monkeypatch, dimension, cells):
    case = box(dimension, cells) | stretched(dimension) | blocks(dimension, 4) | gas(
        rho="1 + (x > 0.5)", u=0.5, p=1, dye="x") | {
        "Equation/Tracers": "dye", "Boundaries/All": "prescribed", "Steady/Tolerance": 0.1,
        "Steady/Most steps": 75, "Refinement/Levels": int(dimension < 3),
        "Refinement/Threshold": "none", "Refinement/Region": "x < 0.1"}
    if dimension == 2:
        case |= {"Solid/Shape": "x + y - 0.3"}
    folder = tercet(None, case | {"Checkpoint/Stop after steps": 15}, ranks=2, status=3).folder
    resumed = tercet(None, case, "--resume", ranks=2, folder=folder)
    onwards = case | {"Start/From": folder, "Steady/Most steps": 1} | box(dimension, cells + 4)
    started = tercet(None, onwards, ranks=2)
    monkeypatch.setenv("TERCET", os.environ.get("TERCET_OTHER_BUILD", os.environ["TERCET"]))
    assert resumed.checksum == tercet(None, case).checksum
    assert started.checksum == tercet(None, onwards).checksum


def test_interfaces_restart_to_the_same_bits(tercet, monkeypatch):
    case = blocks(2, 8) | {"Mesh/Cells": "24, 16", "Refinement/Levels": 1, "End time": 4e-5}
    folder = tercet("two-media", case | {"Checkpoint/Stop after steps": 3}, ranks=2,
                    status=3).folder
    resumed = tercet("two-media", case, "--resume", ranks=2, folder=folder)
    monkeypatch.setenv("TERCET", os.environ.get("TERCET_OTHER_BUILD", os.environ["TERCET"]))
    assert resumed.checksum == tercet("two-media", case).checksum


@pytest.mark.parametrize("dimension, cells", [(2, 24), (1, 48)])
def test_a_flood_restarts_to_the_same_bits(tercet, monkeypatch, dimension, cells):
    y = "y" if dimension == 2 else 0.3
    case = box(dimension, cells) | stretched(dimension) | blocks(dimension, 8) | {
        "Equation/Name": "shallow water", "End time": 0.06, "Refinement/Levels": 1,
        "Equation/Bed": f"x - 0.3 + 0.2*sin(9*x)*cos(7*{y}) - (x < 0.2)",
        "Equation/Manning": "0.1*x", "Equation/Coriolis": dimension - 1,
        "Initial state/surface": "0.3*(x < 0.3)",
        "Boundaries/All": "outflow", "Boundaries/Left": f"if({y} < 0.5, inlet, outlet)",
        "Boundary state/hu": "1 + t", "Output/Probes": ", ".join(["0.3"] * dimension),
        "Output/Maxima": "top = surface", "Output/Arrivals": "wet = h > 0.01",
        "Output/Formats": "vtu, png", "Output/Picture width": 300}
    folder = tercet(None, case | {"Checkpoint/Stop after steps": 3}, ranks=2, status=3).folder
    resumed = tercet(None, case, "--resume", ranks=2, folder=folder)
    monkeypatch.setenv("TERCET", os.environ.get("TERCET_OTHER_BUILD", os.environ["TERCET"]))
    whole = tercet(None, case)
    assert resumed.checksum == whole.checksum
    assert resumed.summary["probes"] == whole.summary["probes"]
