"""Small cases that several tests use, as settings."""

import pytest

# For the cases of the paper, which name its variant.
LOCAL = {"Scheme/Variant": "local", "Scheme/Alpha": "auto"}
PAPER = {"Scheme/Variant": "paper"}


def seeds(quick, count):
    """`count` seeds, of which all but the first `quick` run only with the long tests."""
    return [pytest.param(seed, marks=() if seed < quick else pytest.mark.long)
            for seed in range(count)]


def box(dimension, cells, lower=0, upper=1):
    """A cube with the same number of cells along each axis."""
    return {"Dimension": dimension,
            "Mesh/Lower corner": ",".join([str(lower)] * dimension),
            "Mesh/Upper corner": ",".join([str(upper)] * dimension),
            "Mesh/Cells": ",".join([str(cells)] * dimension)}


def blocks(dimension, cells):
    return {"Mesh/Cells per block": ",".join([str(cells)] * dimension)}


def gas(**primitive):
    return {"Equation/Name": "euler"} | {f"Initial state/{k}": v for k, v in primitive.items()}


def advection(velocity, u):
    return {"Equation/Name": "advection", "Equation/Velocity": velocity, "Initial state/u": u}


def stretched(dimension):
    """Maps that keep the ends of [0, 1] and [-1, 1], and are smooth over periodic sides."""
    maps = {"Mesh/X map": "x + 0.05*sin(2*pi*x)", "Mesh/Y map": "y - 0.04*sin(2*pi*y)",
            "Mesh/Z map": "z + 0.03*sin(2*pi*z)"}
    return dict(list(maps.items())[:dimension])


def rough_gas(dimension, cells):
    """Jumps and smooth waves, with no symmetry to hide a fault behind."""
    axes = "xyz"[:dimension]
    distance = "+".join(f"({axis} - {0.4 + 0.07 * i})^2" for i, axis in enumerate(axes))
    velocities = {name: f"0.5*sin(2*pi*({'+'.join(axes)}) + {i})"
                  for i, name in enumerate("uvw"[:dimension])}
    return box(dimension, cells) | {"End time": 0.05} | gas(
        rho=f"if({distance} < 0.05, 2, 1) + 0.1*cos(2*pi*x)",
        p=f"if({distance} < 0.03, 10, 1)", **velocities)


def mixed_sides(dimension):
    """Every kind of side, and every kind of corner that the dimension has room for."""
    sides = [{"Left": "prescribed", "Right": "wall"},
             {"Bottom": "if(x < 0.3, prescribed, wall)", "Top": "outflow"},
             {"Back": "periodic", "Front": "periodic"}]
    return {f"Boundaries/{k}": v for pair in sides[:dimension] for k, v in pair.items()}
