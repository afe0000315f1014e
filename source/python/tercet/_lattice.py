"""The regular lattice of each level, and where a frame's cells lie in it."""

from collections.abc import Sequence
from typing import Optional

import numpy as np

from ._errors import ResultError
from ._files import FrameFile
from ._tables import Array, numbers_in

#: A box of one level's cells: their numbers along x, y and z.
Box = list[range]


def _base_faces(centres: Array, widths: Array, levels: Array) -> Optional[Array]:
    """The faces of level 0 along an axis. None if the cells leave a gap, or part of a base cell."""
    # Intervals of different levels are nested, so the coarsest ones tile the axis.
    tiles = np.empty((3, 0))
    finest = int(levels.max())
    for level in range(finest + 1):
        own = np.flatnonzero(levels == level)
        middle, first = np.unique(centres[own], return_index=True)
        half = widths[own[first]] / 2
        new = np.array([middle - half, middle + half, np.full(len(half), 2.**(finest - level))])
        is_free = np.searchsorted(tiles[0], middle) == np.searchsorted(tiles[1], middle)
        tiles = np.concatenate([tiles, new[:, is_free]], axis=1)
        tiles = tiles[:, np.argsort(tiles[0])]

    lower, upper, finest_cells = tiles
    ends_base_cell = np.cumsum(finest_cells) % 2**finest == 0
    if (lower[1:] - upper[:-1] > widths.min() / 2).any() or not ends_base_cell[-1]:
        return None
    return np.append(lower[0], upper[ends_base_cell])


def _stated_faces(found: Optional[Array], widths: Array, axis: int,
                  parameters: dict[str, str]) -> Optional[Array]:
    """The faces of level 0, where whole rows of cells may be missing. `widths` are on level 0."""
    lower, upper, cells = (numbers_in(parameters.get("Mesh/" + key, ""))
                           for key in ("Lower corner", "Upper corner", "Cells"))
    if cells and found is not None and len(found) == cells[axis] + 1:
        return found
    if lower and upper and cells and np.allclose(
            widths, (upper[axis] - lower[axis]) / cells[axis], rtol=1e-9, atol=0):
        return np.linspace(lower[axis], upper[axis], int(cells[axis]) + 1)
    return None


class Lattice:
    def __init__(self, file: FrameFile, has_all_cells: bool, parameters: dict[str, str]):
        self.levels = file.read("level").astype(int)
        self.finest = int(self.levels.max())
        self.base_faces: list[Array] = []
        #: For each axis, each cell's number on its own level.
        self.indices: list[Array] = []
        for axis in range(file.dimension):
            centres, widths = file.centres(axis), file.widths(axis)
            faces = _base_faces(centres, widths, self.levels)
            if not has_all_cells:
                faces = _stated_faces(faces, widths * 2.**self.levels, axis, parameters)
            if faces is None:
                raise ResultError(
                    f"The frame's cells do not give all the faces along {'xyz'[axis]}. A CSV frame "
                    "lacks the cells in a solid. Add vtu to Output/Formats.")
            base = np.searchsorted(faces, centres) - 1
            within = (centres - faces[base]) / np.diff(faces)[base]
            self.base_faces.append(faces)
            self.indices.append((base << self.levels) + (within * (1 << self.levels)).astype(int))

    def whole(self, level: int) -> Box:
        return [range((len(faces) - 1) << level) for faces in self.base_faces]

    def faces(self, level: int, box: Box) -> list[Array]:
        return [np.interp(np.arange(cells.start, cells.stop + 1) / 2**level,
                          np.arange(len(faces)), faces)
                for cells, faces in zip(box, self.base_faces)]

    def box_in(self, window: Sequence[float], level: int) -> Box:
        """The cells that a window overlaps by more than round-off."""
        if len(window) != 2 * len(self.base_faces):
            raise ValueError(f"window = {window} needs {2 * len(self.base_faces)} numbers: "
                             "the lower and the upper end along each axis.")
        box = []
        for name, faces, ends in zip("xyz", self.base_faces, np.reshape(window, (-1, 2))):
            lower, upper = np.interp(ends, faces, np.arange(len(faces))) * 2**level
            if not ends[0] < ends[1] or upper - lower < 2e-6:
                raise ValueError(f"window = {window} holds no cells along {name}. Its ends must "
                                 f"rise, and reach into {faces[0]:g} to {faces[-1]:g}.")
            box.append(range(int(lower + 1e-6), int(np.ceil(upper - 1e-6))))
        return box

    def places(self, chosen: Array, level: int, box: Box) -> tuple[Array, Array]:
        """The chosen cells in a box, and their flat places there. None may be coarser than it."""
        cells = np.flatnonzero(chosen)
        shift = self.levels[cells] - level
        local = [(index[cells] >> shift) - span.start for index, span in zip(self.indices, box)]
        inside = np.all([(0 <= i) & (i < len(span)) for i, span in zip(local, box)], axis=0)
        return cells[inside], np.asarray(
            np.ravel_multi_index([i[inside] for i in local[::-1]], shape_of(box)))


def shape_of(box: Box) -> tuple[int, ...]:
    """With x last, so that it runs fastest."""
    return tuple(len(span) for span in box[::-1])
