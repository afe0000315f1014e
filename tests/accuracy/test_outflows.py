"""What the integrals lose has gone out through the sides."""

import pytest

from cases import advection, blocks, box, mixed_sides, rough_gas, stretched

OPEN = {"Boundaries/Left": "inlet", "Boundaries/Right": "outlet", "Boundary state/rho": 2,
        "Boundary state/u": 0.5, "Boundary state/p": 1}


def imbalance(summary, before=None):
    before = before or summary["initial_integrals"]
    return max(abs(summary["integrals"][name] - first
                   + sum(side[name] for side in summary["outflows"].values()))
               for name, first in before.items()) / max(map(abs, before.values()))


@pytest.mark.parametrize("dimension, cells, more", [
    (1, 64, OPEN), (2, 16, stretched(2) | {"Equation/Viscosity": 0.002}),
    (2, 16, OPEN | {"Boundaries/Relaxation time": 0.1, "Scheme/Reconstruction": "MP5"}),
    (2, 16, {"Scheme/Variant": "paper"}), pytest.param(3, 16, OPEN, marks=pytest.mark.long)])
def test_outflows_balance_the_integrals_through_regrids_and_a_resume(
        tercet, dimension, cells, more):
    case = rough_gas(dimension, cells) | mixed_sides(dimension) | blocks(dimension, 8) | more | {
        "Refinement/Levels": 2 if dimension < 3 else 1, "End time": 0.15 if dimension < 3 else 0.1,
        "Refinement/Threshold": "none", "Refinement/Region": "abs(x - 8*t) < 0.1"}
    folder = tercet(None, case | {"Checkpoint/Stop after steps": 10}, ranks=2, status=3).folder
    summary = tercet(None, case, "--resume", folder=folder).summary
    assert imbalance(summary) < 1e-12 and summary["outflows_since"] == 0
    assert summary["regrids"] > 0 and abs(summary["outflows"]["Left"]["rho"]) > 1e-3
    assert list(summary["outflows"]) == ["Left", "Right", "Bottom", "Top"][:2 * dimension]


def test_each_side_has_its_own_amount_and_rate(tercet):
    run = tercet(None, box(2, 8, 0, 2) | advection("1, -0.5", 3) | {
        "End time": 0.5, "Boundaries/All": "prescribed"})
    rates = {"Left": -6, "Right": 6, "Bottom": 3, "Top": -3}
    for side, rate in rates.items():
        assert run.summary["outflows"][side]["u"] == pytest.approx(rate / 2, rel=1e-14)
        assert run.history[f"u_outflow_{side}"] == pytest.approx(rate, rel=1e-14)
