"""Whatever a case holds, the adaptive mesh gives nearly the error of the uniform finest one."""

import random

import numpy as np
import pytest

from cases import blocks

LENGTH = {1: 64, 2: 32, 3: 24}
BREADTH = {1: 0, 2: 16, 3: 8}
LEVELS = {1: [2, 3, 4], 2: [2], 3: [1]}


class Feature:
    """A jump or a narrow feature in one variable, which moves along one axis. Base cells have the
    width 1, and the gas has rho = 1 and a speed of sound of 1."""

    def __init__(self, dimension, seed):
        pick = random.Random(1000 * dimension + seed)
        self.dimension = dimension
        self.axis = pick.randrange(dimension)
        self.levels = pick.choice(LEVELS[dimension])
        self.sizes = [LENGTH[dimension] if d == self.axis else BREADTH[dimension]
                      for d in range(dimension)]
        kinds = ["scalar", "rho", "p", "normal"] + ["shear"] * (dimension > 1)
        self.variable = kinds[seed % len(kinds)]
        self.is_sound = self.variable in ("p", "normal")
        self.enters = pick.random() < 0.6
        self.sign = pick.choice([-1, 1])
        self.wind = pick.choice([0, 0.5, 2] if self.is_sound else [0.5, 2])
        self.height = pick.choice([-0.5, 1]) * 10**pick.uniform(-1.5, 0)
        self.background = pick.choice([0, 1, 300])
        self.shape = pick.choice(["jump", "hat", "bell"])
        self.width = pick.uniform(2 / 2**self.levels, 3)

        # Sound moves on by itself, so it only needs to be handed in at some speed.
        self.speed = self.wind + 1 if self.is_sound else self.wind
        length = LENGTH[dimension]
        self.start = -pick.uniform(3, length / 4) if self.enters else length * pick.uniform(.3, .5)
        self.end_time = (length / 4 - min(self.start, 0)) / self.speed
        self.centre = [pick.uniform(0.3, 0.7) * size for size in self.sizes]
        self.is_round = self.variable in ("scalar", "rho") and pick.random() < 0.7

    def profile(self, axis):
        along = "xyz"[axis] if self.sign > 0 else f"({LENGTH[self.dimension]} - {'xyz'[axis]})"
        offset = f"({along} - {self.speed}*t - ({self.start}))"
        across = [f"({'xyz'[d]} - {self.centre[d]})^2" for d in range(self.dimension)
                  if self.is_round and d != axis]
        square = f"({' + '.join([offset + '^2'] + across)})/{(self.width / 2)**2}"
        return {"jump": f"({offset} < 0)", "hat": f"({square} < 1)",
                "bell": f"exp(-{square})"}[self.shape]

    def case(self, refinement, is_line=False):
        """On the uniform mesh with `refinement` times the cells, or on a line along the axis."""
        axis, sizes = (0, [LENGTH[self.dimension]]) if is_line else (self.axis, self.sizes)
        change = f"({self.height})*{self.profile(axis)}"
        case = {"Dimension": len(sizes), "End time": self.end_time,
                "Mesh/Lower corner": ",".join("0" for _ in sizes),
                "Mesh/Upper corner": ",".join(str(size) for size in sizes),
                "Mesh/Cells": ",".join(str(size * refinement) for size in sizes),
                "Boundaries/All": "outflow"}
        side = [["Left", "Right"], ["Bottom", "Top"], ["Back", "Front"]][axis][self.sign < 0]
        if self.enters:
            case[f"Boundaries/{side}"] = "prescribed"
        if not self.is_sound:
            case["Exact solution/Kind"] = "initial state"
        if self.variable == "scalar":
            velocity = [str(self.sign * self.wind * (d == axis)) for d in range(len(sizes))]
            return case | {"Equation/Name": "advection", "Equation/Velocity": ",".join(velocity),
                           "Initial state/u": f"{self.background} + {change}"}

        normal, shear = "uvw"[axis], "uvw"[(axis + 1) % len(sizes)]
        state = {"rho": "1", "p": "1/1.4", shear: "0", normal: str(self.sign * self.wind)}
        state[{"normal": normal, "shear": shear}.get(self.variable, self.variable)] += f"+{change}"
        return case | {"Equation/Name": "euler"} | {
            f"Initial state/{name}": formula for name, formula in state.items()}

    def adaptive_case(self):
        case = self.case(1) | {"Refinement/Levels": self.levels}
        return case | (blocks(self.dimension, {2: 8, 3: 4}[self.dimension])
                       if self.dimension > 1 else {})


def distance_from_line(cells, line, axis):
    """The mean error of the density, against averages of a finer solution along one axis."""
    faces = np.append(0, np.cumsum(line["dx"]))
    mass = np.append(0, np.cumsum((line["rho"] - 1) * line["dx"]))
    centre, width = cells["xyz"[axis]], cells["d" + "xyz"[axis]]
    exact = 1 + (np.interp(centre + width / 2, faces, mass) -
                 np.interp(centre - width / 2, faces, mass)) / width
    volume = np.prod([cells[name] for name in ("dx", "dy", "dz") if name in cells.dtype.names], 0)
    return np.average(np.abs(cells["rho"] - exact), weights=volume)


def compare(tercet, feature):
    """The adaptive run's error and work, each over that of the uniform finest mesh."""
    runs = [tercet(None, case, csv=feature.is_sound)
            for case in (feature.adaptive_case(), feature.case(2**feature.levels))]
    if feature.is_sound:
        line = tercet(None, feature.case(4 * 2**feature.levels, is_line=True), csv=True).cells()
        errors = [distance_from_line(run.cells(), line, feature.axis) for run in runs]
    else:
        shear = "momentum_" + "xyz"[(feature.axis + 1) % feature.dimension]
        name = {"scalar": "u", "rho": "rho", "shear": shear}[feature.variable]
        errors = [run.error(name) for run in runs]
    return errors[0] / errors[1], runs[0].summary["cell_steps"] / runs[1].summary["cell_steps"]


FAMILY = [(1, seed) for seed in range(4)] + [(2, seed) for seed in range(2)] + [
    pytest.param(dimension, seed, marks=pytest.mark.long)
    for dimension, seeds in [(1, range(4, 35)), (2, range(2, 10)), (3, range(5))]
    for seed in seeds]


@pytest.mark.parametrize("dimension, seed", FAMILY)
def test_the_error_is_at_most_1_3_times_that_of_the_finest_mesh(tercet, dimension, seed):
    feature = Feature(dimension, seed)
    error, work = compare(tercet, feature)
    assert error <= 1.3, vars(feature)
    assert work < 1, vars(feature)
