"""Laws by formulas whose source jumps in space, so that their steady states have kinks."""

import numpy as np
import pytest
from pytest import approx

from cases import blocks, box, stretched


def water(dimension, definitions, slopes):
    """Shallow water over a `bed` with these slopes."""
    flows = ["qx", "qy", "qz"][:dimension]
    case = {"Equation/Name": "formulas", "Equation/Variables": ", ".join(["h"] + flows),
            "Definitions": "g = 9.81; c = sqrt(g*h); " + definitions,
            "Equation/Admissible": "h > 0", "Equation/Wall negates": ", ".join(flows)}
    for axis, q, slope in zip("XYZ", flows, slopes):
        case |= {f"{axis} flux/{r}": f"{q}*{r}/h" + (" + g/2*h^2" if r == q else "") for r in flows}
        case |= {f"{axis} flux/h": q, f"Equation/{axis} speeds": f"{q}/h - c, {q}/h + c",
                 f"Source/{q}": f"-g*h*({slope})", f"Initial state/{q}": 0}
    return case


def weir(dimension, centre):
    """It lies across the last axis."""
    s = f"({'xyz'[dimension - 1]} - {centre})"
    return water(dimension, f"on = abs{s} < 0.25; bed = on*(0.2 - 3.2*{s}^2)",
                 [0] * (dimension - 1) + [f"-6.4*on*{s}"])


@pytest.mark.parametrize("dimension, centre, mesh", [
    (1, 0.5125, {}), (1, 0.5, {}), (1, 0.52, stretched(1)), (2, 0.507, {"Mesh/Cells": "2, 40"}),
    (3, 0.5, {"Mesh/Cells": "2, 2, 40"})])
def test_a_lake_has_no_false_flow_at_the_kinks_of_its_bed(tercet, dimension, centre, mesh):
    along = {f"Boundaries/{side}": "periodic"
             for side in ["Left", "Right", "Bottom", "Top"][:2 * dimension - 2]}
    cells = tercet(None, box(dimension, 40) | mesh | weir(dimension, centre) | {
        "Initial state/h": "1 - bed", "Boundaries/All": "prescribed", "End time": 4} | along,
        csv=True).cells()
    # Gauss's rule misjudges a jump within a cell, which drives an even current.
    assert np.ptp(cells["q" + "xyz"[dimension - 1]]) < 1e-3


def test_a_wave_over_a_ridge_keeps_its_mass_and_its_mirror_image(tercet):
    run = tercet(None, box(1, 64, -1, 1) | weir(1, 0) | {
        "Initial state/h": "0.25 - bed + 0.1*(abs(x) > 0.7)", "Boundaries/All": "wall",
        "End time": 3}, csv=True)
    cells = run.cells()
    assert np.array_equal(cells["h"], cells["h"][::-1])
    assert np.array_equal(cells["qx"], -cells["qx"][::-1])
    assert run.summary["integrals"]["h"] == approx(run.summary["initial_integrals"]["h"], rel=1e-13)


def test_a_mound_across_periodic_sides_has_the_same_bits_on_any_blocks_and_ranks(tercet):
    case = box(2, 24) | stretched(2) | water(
        2, "a = x - (x > 0.5); b = y - 0.4; on = abs(a) < 0.3 && abs(b) < 0.3;"
           "f = 1 - (a/0.3)^2; k = 1 - (b/0.3)^2; bed = 0.18*on*f*k",
        ["-4*on*a*k", "-4*on*b*f"]) | {
        "Initial state/h": "0.5 - bed", "Initial state/qx": 0.1, "Boundaries/All": "periodic",
        "End time": 0.5}
    run = tercet(None, case | blocks(2, 24))
    assert run.checksum == tercet(None, case | blocks(2, 4), ranks=2).checksum
    assert run.summary["integrals"]["h"] == approx(run.summary["initial_integrals"]["h"], rel=1e-13)
