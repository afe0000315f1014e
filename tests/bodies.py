"""Outlines and surfaces for tests and benchmarks, and the files that hold them."""

import sys
from pathlib import Path

import numpy as np


def naca(camber, place, thickness, count=60):
    """The upper and the lower side of a four-digit aerofoil, each from the leading edge."""
    x = (1 - np.cos(np.linspace(0, np.pi, count + 1))) / 2
    half = 5 * thickness * (0.2969 * x**0.5 - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3
                            - 0.1036 * x**4)
    mean = camber * (1 - (x - place)**2 / np.where(x < place, place, 1 - place)**2)
    return [np.round(np.c_[x, mean + sign * half], 6) + 0 for sign in (1, -1)]


def sphere(parts, radius=1):
    """An octahedron whose edges are cut into so many parts, blown up: 8 parts² facets."""
    i, j = np.mgrid[:parts, :parts].reshape(2, -1)
    up = np.stack([[i, j], [i + 1, j], [i, j + 1]]).T[i + j < parts]
    down = np.stack([[i + 1, j], [i + 1, j + 1], [i, j + 1]]).T[i + j < parts - 1]
    flat = np.concatenate([up, down]).transpose(0, 2, 1)
    octant = np.dstack([flat, parts - flat.sum(axis=2)])
    octant = radius * octant / np.linalg.norm(octant, axis=2, keepdims=True)
    signs = [np.array([x, y, z]) for x in (1, -1) for y in (1, -1) for z in (1, -1)]
    return np.concatenate([(octant * sign)[:, ::sign.prod()] for sign in signs])


def write_stl(path, facets):
    records = np.zeros(len(facets), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("", "<u2")])
    records["corners"] = facets
    path.write_bytes(b"solid body".ljust(80) + len(facets).to_bytes(4, "little")
                     + records.tobytes())
    return path


def write_points(path, points, title="x, y"):
    path.write_text(title + "\n" + "".join(f"{x}, {y}\n" for x, y in points))
    return path


if __name__ == "__main__":
    write_stl(Path(sys.argv[1]), sphere(int(sys.argv[2])))
