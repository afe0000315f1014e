"""A frame as a dataset of yt, whose arrays are [x, y, z] and always have three axes."""

from collections.abc import Callable, Iterator
from math import prod
from typing import Any

import numpy as np

from ._cells import Cells
from ._lattice import Lattice, shape_of
from ._tables import Array

Size = tuple[int, ...]

FULL_TURN = (0, 2 * np.pi)

#: By the radial power and the dimension: yt's geometry, its axes, and the ends of the added ones.
RADIAL_GEOMETRIES: dict[Size, tuple[str, tuple[str, ...], list[tuple[float, float]]]] = {
    (1, 1): ("cylindrical", ("r", "z", "theta"), [(0, 1), FULL_TURN]),
    (1, 2): ("cylindrical", ("z", "r", "theta"), [FULL_TURN]),
    (2, 1): ("spherical", ("r", "theta", "phi"), [(0, np.pi), FULL_TURN])}


def dataset_of(yt: Any, cells: Cells, time: float, finest_grid: Callable[[str], Array]) -> Any:
    lattice = cells.lattice
    dimension = len(cells.axes)
    geometry, axes, added = RADIAL_GEOMETRIES.get(
        (cells.radial_power, dimension), ("cartesian", ("x", "y", "z"), [(0, 1)] * (3 - dimension)))
    ends = np.array([(faces[0], faces[-1]) for faces in lattice.base_faces] + added, float)
    periodic = tuple(_is_periodic(cells, side) for side in ("Left", "Bottom", "Back"))
    options = {"bbox": ends, "sim_time": time, "periodicity": periodic,
               "geometry": (geometry, axes)}
    if tuple(yt.version_info[:2]) >= (4, 2):
        options |= {"geometry": geometry, "axis_order": axes}

    is_even = all(np.allclose(np.diff(faces), faces[1] - faces[0], rtol=1e-9, atol=0)
                  for faces in lattice.base_faces)
    if is_even and cells.is_complete:
        shape = size = shape_of(lattice.whole(0))[::-1]
        patches = []
        for level in range(lattice.finest + 1):
            if level > 0:
                size = _patch_size(lattice, level - 1, size)
            patches += [_named(patch, cells, axes) for patch in _patches(cells, level, size, ends)]
        return yt.load_amr_grids(patches, _padded(shape), **options)

    box = lattice.whole(lattice.finest)
    shape = _padded(shape_of(box)[::-1])
    if not is_even:
        faces = lattice.faces(lattice.finest, box) + list(ends[dimension:])
        options["cell_widths"] = [np.diff(line) for line in faces]
    grids = {name: finest_grid(name).T.reshape(shape) for name in cells.scalars}
    return yt.load_uniform_grid(_named({"fields": grids}, cells, axes), shape, **options)


def _is_periodic(cells: Cells, side: str) -> bool:
    everywhere = cells.parameters.get("Boundaries/All")
    return cells.parameters.get("Boundaries/" + side, everywhere) == "periodic"


def _padded(shape: Size) -> Size:
    return (*shape, 1, 1)[:3]


def _named(patch: dict[str, Any], cells: Cells, axes: tuple[str, ...]) -> dict[Any, Any]:
    """Each field under its own name, and also under the one that yt derives others from."""
    fields = patch.pop("fields")
    known = {"density": ("rho", "code_mass/code_length**3"), "pressure": ("p", "code_pressure")}
    if "velocity" in cells.names and not cells.is_stored("velocity"):
        known |= {"velocity_" + axis: (name, "code_velocity")
                  for axis, name in zip(axes, cells.velocity)}
    aliases = {("stream", alias): (fields[name], unit) for alias, (name, unit) in known.items()
               if name in fields}
    return {**patch, **aliases, **{("stream", name): array for name, array in fields.items()}}


def _patches(cells: Cells, level: int, size: Size, ends: Array) -> Iterator[dict[str, Any]]:
    """Boxes that make up all of a level that no coarser cell covers."""
    lattice = cells.lattice
    shape = shape_of(lattice.whole(level))
    found, places = lattice.places(lattice.levels >= level, level, lattice.whole(level))
    places, group = np.unique(places, return_inverse=True)
    fields = {name: _means(cells, name, found, group) for name in cells.scalars}

    index = np.array(np.unravel_index(places, shape)[::-1])
    patch, within = np.divmod(index.T, size)
    order = np.lexsort([*within.T, *patch.T])
    # yt wants a patch's edges to be those that linspace gives the level below, in every bit.
    counts = _padded(shape_of(lattice.whole(max(level - 1, 0)))[::-1])
    edges = [np.linspace(lower, upper, count + 1) for (lower, upper), count in zip(ends, counts)]
    for own in order.reshape(-1, prod(size)):
        first = index[:, own[0]] // 2
        last = first + np.array(size) // (2 if level > 0 else 1)
        yield {"level": level, "dimensions": _padded(size),
               "left_edge": [line[i] for line, i in zip(edges, [*first, 0, 0])],
               "right_edge": [line[i] for line, i in zip(edges, [*last, 1, 1])],
               "fields": {name: values[own].reshape(size[::-1]).T.reshape(_padded(size))
                          for name, values in fields.items()}}


def _means(cells: Cells, name: str, found: Array, group: Array) -> Array:
    """What grid() gives for each group of the cells that were found."""
    gas = np.bincount(group, cells.gas_volumes[found])
    if not cells.is_stored(name):
        return gas
    if cells.is_share(name):
        return gas / np.bincount(group, cells.whole_volumes[found])
    with np.errstate(invalid="ignore"):
        weights = cells.gas_volumes[found] / gas[group]
        return np.bincount(group, weights * cells.values(name)[found])


def _patch_size(lattice: Lattice, level: int, parent_size: Size) -> Size:
    """The largest patch whose copies cover just what is refined on a level, each in one parent."""
    box = lattice.whole(level)
    shape = shape_of(box)
    refined = np.unique(lattice.places(lattice.levels > level, level, box)[1])
    size = []
    for axis, index in enumerate(np.unravel_index(refined, shape)[::-1]):
        stride = prod(shape[len(shape) - axis:])
        starts = index[~np.isin(refined - stride, refined)]
        stops = index[~np.isin(refined + stride, refined)] + 1
        size.append(2 * int(np.gcd.reduce([parent_size[axis], *starts, *stops])))
    return tuple(size)
