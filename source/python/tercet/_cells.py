"""A frame's arrays, with an entry for each cell in its file, be there gas in it or not."""

from functools import cached_property, reduce
from typing import Optional

import numpy as np

from ._errors import ResultError
from ._files import FrameFile
from ._lattice import Lattice
from ._tables import Array


class Cells:
    def __init__(self, file: FrameFile, parameters: dict[str, str], radial_power: Optional[int],
                 may_have_solid: bool):
        self.file = file
        self.parameters = parameters
        self._radial_power = radial_power if file.radial_power is None else file.radial_power
        self.has_solid = may_have_solid and "fluid" in file.variables
        self.is_complete = file.has_all_cells or not self.has_solid
        self.axes = list("xyz"[:file.dimension])

        # As in the program: a first variable named u is a scalar law's unknown.
        self.velocity = list("uvw"[:file.dimension])
        has_velocity = set(self.velocity) <= set(file.variables[1:])
        #: What xarray and yt get.
        self.scalars = list(dict.fromkeys([*file.variables, "volume"]))
        self.names = list(dict.fromkeys([*self.axes, *("d" + axis for axis in self.axes), "level",
                                         *self.scalars, *["velocity"] * has_velocity]))

    def values(self, name: str) -> Array:
        self.require(name)
        if self.is_stored(name):
            return self.file.read(name)
        if name == "volume":
            return self.gas_volumes
        if name == "velocity":
            return as_vector([self.file.read(part) for part in self.velocity])
        axis = self.axes.index(name[-1])
        return self.file.centres(axis) if name in self.axes else self.file.widths(axis)

    def require(self, name: str) -> None:
        if name not in self.names:
            raise KeyError(f"The frame has no {name}. It has {', '.join(self.names)}.")

    def is_stored(self, name: str) -> bool:
        return name in self.file.variables or name == "level"

    def is_share(self, name: str) -> bool:
        """Without a solid, `fluid` is a field like any other."""
        return name == "fluid" and self.has_solid

    def volumes_of(self, centres: list[Array], widths: list[Array]) -> Array:
        """Of boxes, or of rings or shells along the last axis."""
        r, h = centres[-1], widths[-1]
        if self.radial_power == 1:
            h = 2 * np.pi * r * h
        elif self.radial_power == 2:
            h = 4 * np.pi * (r**2 + h**2 / 12) * h
        return reduce(np.multiply, [*widths[:-1], h])

    @property
    def radial_power(self) -> int:
        if self._radial_power is None and len(self.axes) < 3:
            raise ResultError(
                "Volumes depend on Mesh/Geometry, and the folder has no parameters.prm to give it. "
                'Name it, as in tercet.load(folder, geometry="cartesian").')
        return self._radial_power or 0

    @cached_property
    def shares(self) -> Array:
        return self.file.read("fluid") if self.has_solid else np.ones(len(self.file.read("level")))

    @cached_property
    def has_gas(self) -> Array:
        return self.shares > 0

    @cached_property
    def whole_volumes(self) -> Array:
        return self.volumes_of([self.file.centres(axis) for axis in range(len(self.axes))],
                               [self.file.widths(axis) for axis in range(len(self.axes))])

    @cached_property
    def gas_volumes(self) -> Array:
        return np.asarray(self.whole_volumes * self.shares)

    @cached_property
    def lattice(self) -> Lattice:
        return Lattice(self.file, self.is_complete, self.parameters)


def as_vector(parts: list[Array]) -> Array:
    """With three components, as VTK wants them."""
    return np.stack(parts + [np.zeros_like(parts[0])] * (3 - len(parts)), axis=-1)
