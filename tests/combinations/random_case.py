"""Draws a case from a seed: a mesh, a scheme, and features on top of each other."""

import math
import random

import numpy as np

from bodies import naca, sphere, write_points, write_stl

SIDES = [("Left", "Right"), ("Bottom", "Top"), ("Back", "Front")]
HOLDING = ["inlet", "outlet", "reservoir"]


class Case:
    """Formulas use X, Y, Z in [-1, 1] and the time S, which are free of the units L, R and C."""

    def __init__(self, seed, tercet):
        self.random = random.Random(seed)
        # Draws at solids have a stream of their own, which leaves a seed's other choices alone.
        self.at_solid = random.Random(f"solid {seed}")
        self.tercet = tercet
        self.keys, self.definitions = {}, {}
        self.units = (1, 1, 1)
        self.viscous = self.solid = self.mirrored = False
        self.tracers = []

    def chance(self, share):
        return self.random.random() < share

    def pick(self, *choices):
        return self.random.choice(choices)

    def number(self, low, high):
        return round(self.random.uniform(low, high), 3)

    def mesh(self, dimensions=(1, 1, 1, 2, 2, 2, 2, 2, 2, 3), refine=0.4, radial=0.35,
             stretch=0.25, jitter=0.25, along_x=False):
        """`along_x` keeps the radius off x, for a wind or a mirror."""
        self.dim = self.pick(*dimensions)
        self.axes, self.velocities = "XYZ"[:self.dim], "uvw"[:self.dim]
        may_be_radial = self.dim == 2 or (self.dim == 1 and not along_x)
        self.radius = self.dim - 1 if may_be_radial and self.chance(radial) else None
        self.lower = [-1] * self.dim
        if self.radius is not None:
            self.lower[-1] = self.pick(0, 0, 0.5)
            self.keys["Mesh/Geometry"] = self.pick(
                "cylindrical", "spherical" if self.dim == 1 else "cylindrical")
        self.cells = [self.pick(*{1: (16, 32, 48), 2: (16,), 3: (8,)}[self.dim]) for _ in self.axes]
        self.keys |= {"Dimension": self.dim, "Mesh/Cells": ", ".join(map(str, self.cells)),
                      "Mesh/Lower corner": ", ".join(f"{low}*L" for low in self.lower),
                      "Mesh/Upper corner": ", ".join(f"{low + 2}*L" for low in self.lower),
                      "Mesh/Seed": self.random.randrange(1, 1000)}
        self.width = 2 / max(self.cells)
        for axis, low, cells in zip(self.axes, self.lower, self.cells):
            self.definitions[axis] = f"{axis.lower()}/L - ({low + 1})"
            if self.chance(stretch):
                self.stretch(axis, low + 1, cells)
        if self.chance(jitter):
            self.keys["Mesh/Jitter"] = self.pick(0.1, 0.3, 0.4)

        self.levels = min(self.pick(1, 1, 1, 2), 4 - self.dim) if self.chance(refine) else 0
        if self.levels or self.chance(0.5):
            self.keys["Mesh/Cells per block"] = ", ".join(["8"] * self.dim)
        self.keys["Refinement/Levels"] = self.levels
        self.width *= (1 - self.keys.get("Mesh/Jitter", 0)) / 2**self.levels
        centre = [self.number(-0.5, 0.5) * (axis != "X") for axis in self.axes]
        self.definitions |= {"S": "t*C/L", "P": "R*C^2", "r2": " + ".join(
            f"({axis} - {at})^2" for axis, at in zip(self.axes, centre))}

    def stretch(self, axis, middle, cells):
        name, k = self.pick(("sinh", 1), ("sinh", 2), ("sinh", 3), ("tanh", 1), ("tanh", 2))
        self.keys[f"Mesh/{axis} map"] = (
            f"L*({name}({k}*({axis.lower()}/L - {middle}))/{name}({k}) + {middle})")
        faces = getattr(np, name)(k * np.linspace(-1, 1, cells + 1)) / getattr(math, name)(k)
        self.width = min(self.width, np.diff(faces).min())

    def lasts(self, speed, longest=2):
        """Ends the run once `speed` has crossed so many of the narrowest cells as keep it cheap."""
        widths = {1: 200, 2: 25, 3: 6}[self.dim]
        self.keys["End time"] = f"{min(widths * self.width, longest) / speed:.3g}*L/C"

    def region(self, moving=True):
        """Makes level jumps even in a flow that marks nothing."""
        if self.levels:
            axis = self.pick(*self.axes)
            self.keys["Refinement/Region"] = self.pick(
                f"{axis} < -0.8", f"{axis} > 0.8", "r2 < 0.05",
                f"abs({axis} - {'sin(2*S)' if moving else 0.3}) < 0.1")

    def gas(self, viscosity=0.35, solid=0.3, tracers=0.4, diffusion=0.3):
        self.keys |= {
            "Equation/Name": "euler", "Equation/Gamma": self.pick("1.4", "1.4", "5/3", "1.1"),
            "Scheme/Reconstruction": self.pick("H3Lc", "H3Lc", "MP5"),
            "Scheme/Flux": self.pick("auto", "auto", "auto", "HLLC-LM", "HLLC-LM", "HLLC", "HLL")}
        self.solid = self.dim > 1 and self.chance(solid)
        draw = self.at_solid if self.solid else self.random
        self.viscous = draw.random() < viscosity
        if self.viscous:
            size = draw.choice((0.002, 0.02, 0.05)) * self.width
            self.keys["Equation/Viscosity"] = f"{size:.2g}*R*C*L" + draw.choice(
                ("", "*(T/C^2)^0.7", "", "*if(r2 < 0.3, 0.01, 1)"))
            if self.solid and draw.random() < 0.2:
                self.keys["Solid/Wall"] = "slip"
        if self.chance(tracers):
            self.tracers = ["one", "dye"]
            self.keys |= {"Equation/Tracers": "one, dye", "Initial state/one": 0.3,
                          "Initial state/dye": self.pick("r2 < 0.3", "abs(X) > 0.6")}
            if draw.random() < diffusion:
                size = draw.choice((0.01, 0.1)) * self.width
                self.keys["Equation/Diffusivity"] = f"{size:.2g}*C*L"

    def sticks(self):
        return self.has("noslip") or (self.solid and self.viscous and "Solid/Wall" not in self.keys)

    def body(self):
        if not self.solid:
            return
        x = "X" if self.mirrored else f"(X - {self.number(-0.2, 0.2)})"
        y, size = f"(Y - {self.number(-0.3, 0.3)})", self.number(0.3, 0.5)
        rest = " + Z^2" if self.dim == 3 else ""
        self.keys["Solid/Shape"] = self.pick(
            f"{x}^2 + {y}^2{rest} - {size}^2", f"{x}^2 + (Y + 1)^2{rest} - {size + 0.2}^2",
            f"max(abs({x}), abs({y})) - {size}", f"abs({x}) + abs({y}) - {size}",
            f"Y + {size + 0.2} - 0.2*cos(pi*{x})")
        if not self.mirrored and self.at_solid.random() < 0.25:
            upper, lower = naca(0.1, 0.4, 0.5, 12)
            path = (write_stl(self.tercet.folder / "part.stl", sphere(3, size))
                    if self.dim == 3 else
                    write_points(self.tercet.folder / "part.csv",
                                 np.r_[upper[::-1], lower] - [0.5, 0]))
            self.keys |= {"Shapes": f"part = {path}",
                          "Solid/Shape": f"part({x}, {y}{', Z' if self.dim == 3 else ''})"}

    def sides(self, kinds, periodic=0.2):
        """Draws each side from `kinds(direction, is_upper)`, or makes a formula of two."""
        for d, names in enumerate(SIDES[:self.dim]):
            if d != self.radius and self.chance(periodic) and not (self.solid and d == 1):
                self.keys |= {f"Boundaries/{name}": "periodic" for name in names}
                continue
            for upper, name in enumerate(names):
                choices = [kind for kind in kinds(d, upper) if kind != "noslip" or self.viscous]
                rule = self.pick(*choices)
                if self.dim > 1 and self.chance(0.25):
                    along = self.pick(*self.axes.replace(self.axes[d], ""))
                    edge = self.number(0.2, 0.7)
                    rule = f"if(abs({along}) < {edge}, {rule}, {self.pick(*choices)})"
                if d == self.radius and self.lower[d] == 0 and not upper:
                    rule = "wall"
                if self.mirrored and d == 0 and upper:
                    rule = self.keys["Boundaries/Left"]
                self.keys[f"Boundaries/{name}"] = rule
        if self.has(*HOLDING) and self.chance(0.4):
            self.keys["Boundaries/Relaxation time"] = f"{self.pick(0.01, 0.5, 2)}*L/C"

    def has(self, *kinds):
        rules = [self.keys[f"Boundaries/{name}"] for pair in SIDES[:self.dim] for name in pair]
        return any(kind in rule for rule in rules for kind in kinds)

    def is_periodic(self, d):
        return self.keys[f"Boundaries/{SIDES[d][0]}"] == "periodic"

    def state(self, section, rho, p, velocity=()):
        self.keys |= {f"{section}/rho": f"R*({rho})", f"{section}/p": f"P*({p})"}
        self.keys |= {f"{section}/{u}": f"C*({v})" for u, v in zip(self.velocities, velocity)}

    def boundary_state(self, rho, p, velocity=()):
        if not self.has("prescribed", *HOLDING):
            return
        self.state("Boundary state", rho, p, velocity)
        if self.tracers:
            self.keys |= {"Boundary state/one": 0.3, "Boundary state/dye": self.pick(
                "Y > 0" if self.mirrored and self.dim > 1 else 1 if self.mirrored else "X > 0",
                "sin(5*S) > 0" if self.dim < 3 else 1)}
        if not self.has(*HOLDING) and self.chance(0.3):
            self.keys[f"Boundary state/{self.pick('rho', 'p')}"] = "free"

    def atmosphere(self, share, background):
        """Perhaps adds gravity along the last axis. Returns the density, and so the pressure."""
        if not self.chance(share) or self.is_periodic(self.dim - 1) or (
                self.dim == 1 and self.mirrored):
            return "1"
        g, axis = self.pick(0.3, 1), self.axes[-1]
        pull, potential = self.pick((f"{g}", f"{g}*{axis}"),
                                    (f"{g}*({axis} + 1)/2", f"{g}*({axis} + 1)^2/4"))
        self.keys["Equation/Gravity"] = ", ".join(["0"] * (self.dim - 1) + [f"-{pull}*C^2/L"])
        if self.chance(background):
            self.state("Background state", f"exp(-{potential})", f"exp(-{potential})")
        return f"exp(-{potential})"

    def cooling(self):
        """Towards T = 1: gentle, stiff, or at a constant rate down to there."""
        self.keys["Source/energy"] = "-rho*C/L*" + self.pick(
            "(T - C^2)", "(T - C^2)", "1e5*(T - C^2)", "if(T > 1.001*C^2, 300*C^2, 0)")

    def burst(self, kinds, **features):
        """A strong flow with everything in it."""
        self.gas(**features)
        self.body()
        self.sides(kinds)
        air = self.atmosphere(0.35, 0.5)
        self.dense, hot = self.pick(0.001, 0.1, 1, 10, 1000), self.pick(2, 10, 100, 1000)
        stir = [f"{self.pick(0, 0.5)}*sin(pi*{axis})" for axis in self.axes]
        self.state("Initial state", f"{air}*if(r2 < 0.5, {self.dense}, 1)",
                   f"{air}*if(r2 < 0.4, {hot}, 1)", stir)
        self.boundary_state(air, air, [f"-0.2*{axis}" for axis in self.axes])
        if self.chance(0.25):
            self.cooling()
        self.lasts((hot / min(self.dense, 1))**0.5 / 2)

    def water(self, kinds):
        """A lake with islands, over a bed that may be rough and have a cliff."""
        self.mesh(dimensions=(1, 2, 2), refine=0.6, radial=0, jitter=0 if self.mirrored else 0.25)
        x, y = "abs(X)" if self.mirrored else "X", self.axes[-1].replace("X", "0.3")
        bed = [f"0.4*cos({self.number(1, 6)}*{x})*sin({self.number(1, 6)}*{y} + 1)",
               f"{self.pick(0, 0.1)}*sin(31*{x})*cos(27*{y})", f"{self.pick(0, 0.5)}*{x}",
               f"{self.pick(0, 0, 1, -1, -10)}*({x} + {self.number(-1, 1)}*{y} > 0.6)"]
        self.level = self.number(-0.1, 0.8)
        self.keys |= {"Equation/Name": "shallow water", "Equation/Gravity": 1,
                      "Equation/Bed": " + ".join(bed), "Initial state/surface": self.level,
                      "Equation/Manning": self.pick(0, 0, 0.03, "0.3*(r2 < 0.5)")}
        if self.dim == 2 and not self.mirrored and self.chance(0.3):
            self.keys["Equation/Coriolis"] = self.pick(1, "20*(1 + Y)")
        self.sides(lambda d, upper: kinds)
        self.keys.pop("Boundaries/Relaxation time", None)
        self.lasts(1.5)

    def flood(self, kinds):
        self.water(kinds)
        self.keys["Initial state/surface"] = f"{self.level} + {self.pick(0.01, 0.5, 3)}*(r2 < 0.3)"
        if self.has("prescribed", "inlet", "outlet"):
            self.keys |= {"Boundary state/surface": f"{self.level} + 0.2*sin(5*S)"} | {
                f"Boundary state/{u}": f"-0.3*{a}" for u, a in zip(self.velocities, self.axes)}

    def records(self, name):
        self.keys |= {"Output/Maxima": f"most = {name}; steepest = ddx({name})",
                      "Output/Time integrals": f"total = {name}",
                      "Output/Arrivals": "moved = abs(u) > 0.01"}

    def measurements(self):
        def point():
            shares = [self.pick(0.02, 1.9, 2)] + [1.95] * (self.dim - 1)
            return ", ".join(f"{low + share}*L" for low, share in zip(self.lower, shares))

        corner = ", ".join(f"{low}*L" for low in self.lower)
        self.keys |= {"Output/Probes": f"{point()}; {point()}",
                      "Output/Lines": f"{corner}, {point()}", "Output/Fields": "slope = ddx(u)",
                      "Output/Integrals": "mass = rho; squared = slope^2"}
        if self.solid:
            self.keys["Output/Surface"] = "true"

    def run(self, settings=None, *flags, **options):
        """The case file stays in the test's folder, which pytest names if the test fails."""
        names = dict(zip("LRC", self.units)) | self.definitions
        keys = {"Definitions": "; ".join(f"{k} = {v}" for k, v in names.items())} | self.keys
        path = self.tercet.folder / f"case-{self.tercet.runs + 1}.prm"
        path.write_text("".join(f"set {key} = {value}\n" for key, value in keys.items()))
        print(path)
        return self.tercet(path, settings, *flags, csv=True, **options)
