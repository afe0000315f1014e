"""A frame's values on the regular lattice of one level."""

import numpy as np

from ._cells import Cells, as_vector
from ._lattice import Box, shape_of
from ._tables import Array


def grid_of(cells: Cells, name: str, level: int, box: Box) -> Array:
    cells.require(name)
    if cells.is_share(name):
        return _shares(cells, level, box)
    if cells.is_stored(name):
        values = cells.values(name)
        grid = _repeated(cells, values, level, box, np.nan)
        if level < cells.lattice.finest:
            finer, places = _finer(cells, level, box)
            volumes = cells.gas_volumes[finer]
            gas = np.bincount(places, volumes, grid.size).reshape(grid.shape)
            amounts = np.bincount(places, volumes * values[finer], grid.size).reshape(grid.shape)
            np.divide(amounts, gas, out=grid, where=gas > 0)
        return grid
    if name == "velocity":
        return as_vector([grid_of(cells, part, level, box) for part in cells.velocity])

    centres, widths = _lines(cells, level, box)
    if name == "volume":
        return np.asarray(cells.volumes_of(centres, widths) * _shares(cells, level, box))
    line = (centres if name in cells.axes else widths)[cells.axes.index(name[-1])]
    return np.broadcast_to(line, shape_of(box)).copy()


def _repeated(cells: Cells, values: Array, level: int, box: Box, rest: float) -> Array:
    """The values of the cells of this level and the coarser ones, and elsewhere `rest`."""
    lattice = cells.lattice
    grid = np.empty(0)
    for own in range(level + 1):
        part = [range(span.start >> (level - own), ((span.stop - 1) >> (level - own)) + 1)
                for span in box]
        if own == 0:
            grid = np.full(shape_of(part), rest, float)
        else:
            grid = grid[np.ix_(*[np.arange(span.start, span.stop) // 2 - span.start // 2
                                 for span in part[::-1]])]
        found, places = lattice.places(cells.has_gas & (lattice.levels == own), own, part)
        grid.flat[places] = values[found]
    return grid


def _finer(cells: Cells, level: int, box: Box) -> tuple[Array, Array]:
    return cells.lattice.places(cells.has_gas & (cells.lattice.levels > level), level, box)


def _shares(cells: Cells, level: int, box: Box) -> Array:
    if not cells.has_solid:
        return np.ones(shape_of(box))
    grid = _repeated(cells, cells.shares, level, box, 0)
    if level < cells.lattice.finest:
        finer, places = _finer(cells, level, box)
        gas = np.bincount(places, cells.gas_volumes[finer], grid.size).reshape(grid.shape)
        grid += gas / cells.volumes_of(*_lines(cells, level, box))
    return grid


def _lines(cells: Cells, level: int, box: Box) -> tuple[list[Array], list[Array]]:
    """The centres and the widths along each axis, shaped to broadcast over the grid."""
    faces = [line.reshape([-1] + [1] * axis)
             for axis, line in enumerate(cells.lattice.faces(level, box))]
    return [0.5 * (f[:-1] + f[1:]) for f in faces], [f[1:] - f[:-1] for f in faces]
