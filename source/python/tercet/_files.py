"""Reads a frame's cells from VTU or CSV files."""

import binascii
import zlib
from abc import ABC, abstractmethod
from functools import cached_property
from pathlib import Path
from typing import Optional
from xml.etree import ElementTree

import numpy as np

from ._errors import ResultError
from ._tables import Array, parse_table

TYPES = {"Float64": "f8", "Int64": "i8", "Int32": "i4", "UInt8": "u1"}


class FrameFile(ABC):
    dimension: int
    #: The primitive variables and the fields.
    variables: list[str]
    #: Whether the cells without gas are in it.
    has_all_cells: bool
    time: Optional[float] = None
    radial_power: Optional[int] = None

    @abstractmethod
    def read(self, name: str) -> Array:
        """A variable, or `level`."""

    @abstractmethod
    def centres(self, axis: int) -> Array:
        ...

    @abstractmethod
    def widths(self, axis: int) -> Array:
        ...


class CsvFile(FrameFile):
    has_all_cells = False

    def __init__(self, path: Path):
        self._table = parse_table(path.read_bytes(), path, ("level",))
        names = list(self._table.dtype.names or ())
        if names[:1] != ["x"] or "level" not in names:
            raise ResultError(f"{path} is not a frame: it lacks the column x or level.")
        self.dimension = names.index("level") // 2
        self.variables = names[names.index("level") + 1:]

    def read(self, name: str) -> Array:
        return self._table[name]

    def centres(self, axis: int) -> Array:
        return self.read("xyz"[axis])

    def widths(self, axis: int) -> Array:
        return self.read("d" + "xyz"[axis])


class VtuFile(FrameFile):
    """A .vtu file, or a .pvtu file with its pieces. Arrays are unpacked when they are asked for."""

    has_all_cells = True

    def __init__(self, path: Path):
        self._path = path
        root = _parse_xml(path)
        self._byte_order = "<" if root.get("byte_order") == "LittleEndian" else ">"
        parts = [_parse_xml(path.parent / piece.attrib["Source"])
                 for piece in root.iterfind("*/Piece[@Source]")] or [root]
        self._pieces = [piece for part in parts for piece in part.iterfind("*/Piece")
                        if piece.get("NumberOfCells") != "0"]
        names = [array.attrib["Name"] for piece in self._pieces[:1]
                 for array in piece.iterfind("CellData/DataArray[@format='binary']")]
        if "level" not in names or root.get("header_type") != "UInt64":
            raise ResultError(f"{path} is not a frame as Tercet writes it.")

        # What follows the levels is derived from the rest.
        self.variables = names[:names.index("level")]
        line_quad_hexahedron = [3, 9, 12]
        self.dimension = 1 + line_quad_hexahedron.index(
            self._unpack(self._pieces[0], "Cells", "types")[0])
        data = {array.get("Name"): array.text or ""
                for array in root.iterfind("*/FieldData/DataArray")}
        if "TimeValue" in data:
            self.time = float(data["TimeValue"])
        if "RadialPower" in data:
            self.radial_power = int(data["RadialPower"])

    def read(self, name: str) -> Array:
        return np.concatenate([self._unpack(piece, "CellData", name) for piece in self._pieces])

    def centres(self, axis: int) -> Array:
        lower, upper = self._ends[axis]
        return np.asarray(0.5 * (lower + upper))

    def widths(self, axis: int) -> Array:
        lower, upper = self._ends[axis]
        return np.asarray(upper - lower)

    @cached_property
    def _ends(self) -> Array:
        """By axis, lower or upper end, and cell."""
        opposite_corner = [1, 2, 6][self.dimension - 1]
        ends = []
        for piece in self._pieces:
            points = self._unpack(piece, "Points", "Points").reshape(-1, 3)
            corners = self._unpack(piece, "Cells", "connectivity").reshape(-1, 2**self.dimension)
            ends.append(points.T[:self.dimension, corners.T[[0, opposite_corner]]])
        return np.concatenate(ends, axis=2)

    def _unpack(self, piece: ElementTree.Element, group: str, name: str) -> Array:
        """An array is a table of its chunks' sizes, and then the chunks, each part in base64."""
        try:
            (array,) = [a for a in piece.iterfind(group + "/DataArray") if a.get("Name") == name]
            text = array.text or ""
            size = np.dtype(self._byte_order + "u8")
            n_chunks = int(np.frombuffer(binascii.a2b_base64(text[:32]), size)[0])
            split = ((3 + n_chunks) * size.itemsize + 2) // 3 * 4
            sizes = np.frombuffer(binascii.a2b_base64(text[:split]), size)[3:]
            packed = memoryview(binascii.a2b_base64(text[split:]))
            ends = [0, *np.cumsum(sizes).tolist()]
            chunks = [zlib.decompress(packed[a:b]) for a, b in zip(ends, ends[1:])]
            return np.frombuffer(b"".join(chunks), self._byte_order + TYPES[array.attrib["type"]])
        except (ValueError, LookupError, zlib.error) as error:
            raise ResultError(f"The array {name} of {self._path} is damaged: {error}") from error


def _parse_xml(path: Path) -> ElementTree.Element:
    try:
        return ElementTree.parse(path).getroot()
    except (ElementTree.ParseError, OSError) as error:
        raise ResultError(f"{path} cannot be read: {error}") from error


def open_frame(path: Path) -> FrameFile:
    return CsvFile(path) if path.suffix == ".csv" else VtuFile(path)
