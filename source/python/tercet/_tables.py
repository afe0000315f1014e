"""Reads CSV files of numbers, and parameters.prm."""

import csv
import io
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import ResultError

Array = NDArray[Any]


def parse_table(text: bytes, path: Path, integers: tuple[str, ...] = ()) -> Array:
    """A structured array. A last row that a run is still writing is left out."""
    lines = io.BytesIO(text[:text.rfind(b"\n") + 1])
    try:
        names = next(csv.reader([lines.readline().decode()]))
        dtype = [(name, int if name in integers else float) for name in names]
        if text.find(b"\n", lines.tell()) < 0:
            return np.empty(0, dtype)
        return np.loadtxt(lines, dtype, delimiter=",", ndmin=1, comments=None)
    except ValueError as error:
        raise ResultError(f"{path} is not a table of numbers: {error}") from error


def read_parameters(path: Path) -> dict[str, str]:
    """The text of each value, by keys such as "Mesh/Cells"."""
    values = {}
    sections: list[str] = []
    for line in path.read_text("utf-8", "replace").replace("\\\n", "").split("\n"):
        word, _, rest = line.strip().partition(" ")
        if word == "subsection":
            sections.append(rest.strip())
        elif word == "end":
            del sections[-1:]
        elif word == "set":
            key, _, value = rest.partition("=")
            values["/".join([*sections, key.strip()])] = value.strip()
    return values


def numbers_in(value: str) -> list[float]:
    """Empty if any of them is a formula."""
    try:
        return [float(word) for word in value.split(",")]
    except ValueError:
        return []
