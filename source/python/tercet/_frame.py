"""The cells at one time."""

import importlib
import operator
import os
from collections.abc import Iterator, Mapping, Sequence
from math import prod
from typing import Any, Optional

import numpy as np

from ._cells import Cells
from ._grid import grid_of
from ._lattice import Box, shape_of
from ._tables import Array
from ._yt import dataset_of

Window = Optional[Sequence[float]]

MOST_LEVELS = 16


class Frame(Mapping[str, Array]):
    """`frame[name]` is a new array with an entry for each cell that has gas.

    The names are those of the variables and the fields; the centres `x`, `y` and `z`; the widths
    `dx`, `dy` and `dz`; `level`; `volume`, that of the gas; and `velocity`, with three columns.
    A variable or a field wins over the last two.
    """

    def __init__(self, cells: Cells, time: float):
        self.time = time
        self.dimension = len(cells.axes)
        self._cells = cells
        # yt's plots and selections do not keep their dataset alive.
        self._yt_dataset: Any = None

    def __getitem__(self, name: str) -> Array:
        return np.asarray(self._cells.values(name)[self._cells.has_gas])

    def __contains__(self, name: object) -> bool:
        return name in self._cells.names

    def __iter__(self) -> Iterator[str]:
        return iter(self._cells.names)

    def __len__(self) -> int:
        return len(self._cells.names)

    def __repr__(self) -> str:
        return (f"<Frame at t = {self.time:g}: {self._cells.has_gas.sum()} cells with "
                f"{', '.join(self)}>")

    def grid(self, name: str, level: Optional[int] = None, window: Window = None) -> Array:
        """The values on the regular lattice of a level, by default the finest, as [z, y, x].

        Finer cells are averaged by the volume of their gas, and coarser ones repeat their value.
        So the sum of `grid(name) * grid("volume")` is the same on every level. Cells without gas
        hold nan, and 0 in `volume` and `fluid`. A `window` such as (x0, x1, y0, y1) keeps only the
        cells that it overlaps.
        """
        level, box = self._choose(level, window)
        _require_memory(level, box, 1)
        return grid_of(self._cells, name, level, box)

    def faces(self, level: Optional[int] = None, window: Window = None) -> list[Array]:
        """The faces of that grid along x, y and z, as Matplotlib's pcolormesh takes them."""
        return self._cells.lattice.faces(*self._choose(level, window))

    def to_xarray(self, level: Optional[int] = None, window: Window = None) -> Any:
        """An xarray.Dataset of the grids of all variables and fields, and of `volume`."""
        xarray = _require("xarray")
        cells = self._cells
        _require_memory(*self._choose(level, window), len(cells.scalars))
        coordinates: dict[str, Any] = {"time": self.time} if "time" not in self else {}
        for axis, faces in zip(cells.axes, self.faces(level, window)):
            coordinates[axis] = 0.5 * (faces[:-1] + faces[1:])
            coordinates["d" + axis] = (axis, np.diff(faces))
        return xarray.Dataset({name: (cells.axes[::-1], self.grid(name, level, window))
                               for name in cells.scalars}, coordinates)

    def to_yt(self) -> Any:
        """A yt dataset with the frame's levels; of a stretched mesh, the finest level's grid."""
        if self._yt_dataset is None:
            self._yt_dataset = dataset_of(_require("yt"), self._cells, self.time, self.grid)
        return self._yt_dataset

    def _choose(self, level: Optional[int], window: Window) -> tuple[int, Box]:
        lattice = self._cells.lattice
        level = lattice.finest if level is None else operator.index(level)
        if not 0 <= level <= MOST_LEVELS:
            raise ValueError(f"level = {level} is not from 0 to {MOST_LEVELS}. "
                             f"The frame's finest is {lattice.finest}.")
        return level, lattice.whole(level) if window is None else lattice.box_in(window, level)


def _require_memory(level: int, box: Box, n_arrays: int) -> None:
    """A deep mesh's finest level may fill the machine, which then kills Python without a word."""
    needed = 8 * (n_arrays + 1) * prod(shape_of(box))
    if needed > os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"):
        raise MemoryError(
            f"Level {level} has {' x '.join(str(len(span)) for span in box)} cells, which take "
            f"{needed / 1e9:.0f} GB, more than this machine has. Give a lower level, or a window.")


def _require(package: str) -> Any:
    try:
        return importlib.import_module(package)
    except ModuleNotFoundError as error:
        if error.name != package:
            raise
        raise ModuleNotFoundError(
            f"to_{package}() needs the package {package}. Install it with pip or conda, or as "
            f"Debian's python3-{package}.", name=package) from None
