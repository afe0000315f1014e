"""A run's output folder."""

import json
import operator
import os
import re
from functools import cached_property
from pathlib import Path
from typing import Any, Optional, Union

import numpy as np

from ._cells import Cells
from ._errors import ResultError
from ._files import open_frame
from ._frame import Frame
from ._tables import Array, numbers_in, parse_table, read_parameters

PathLike = Union[str, "os.PathLike[str]"]

#: By their radial powers.
GEOMETRIES = ["cartesian", "cylindrical", "spherical"]

#: Those of a frame's files, the preferred ones first.
ENDINGS = [".pvtu", ".vtu", ".csv"]


class Result:
    """What a folder held when it was loaded. A later run there changes none of its tables."""

    def __init__(self, folder: PathLike, geometry: Optional[str] = None, log: str = ""):
        self.folder = Path(folder).expanduser().absolute()
        #: What the program printed, if `run` made this result.
        self.log = log
        if not self.folder.is_dir():
            raise FileNotFoundError(f"There is no folder {self.folder}. Give a run's "
                                    "Output/Directory, such as output/sod.")
        self._texts = {name: (self.folder / name).read_bytes() for name in (
            "summary.json", "history.csv", "probes.csv", "frames.csv", "solution.pvd")
            if (self.folder / name).is_file()}
        self._stamps = {path.name: _stamp(path) for path in self.folder.glob("solution-*")
                        if re.fullmatch(r"solution-\d{4,}\.\w+", path.name)}
        if not self._texts and not self._stamps:
            studied = sorted(path.name for path in self.folder.glob("cells-*"))
            raise ResultError(f"{self.folder} holds no run's result. " + (
                f"Load one of the study's runs in it: {', '.join(studied)}." if studied else
                "Give a run's Output/Directory, such as output/sod."))

        path = self.folder / "parameters.prm"
        self._parameters = read_parameters(path) if path.is_file() else {}
        if self._parameters:
            stated = self._parameters.get("Mesh/Geometry", "cartesian")
            if geometry not in (None, stated):
                raise ValueError(f"geometry = {geometry}, but {path} has {stated}. Leave it out.")
            geometry = stated
        if geometry is not None and geometry not in GEOMETRIES:
            raise ValueError(f"geometry = {geometry} is not one of {', '.join(GEOMETRIES)}.")
        self._radial_power = None if geometry is None else GEOMETRIES.index(geometry)

    def __repr__(self) -> str:
        return f"<Result in {self.folder}: {len(self.times)} frames>"

    @cached_property
    def summary(self) -> dict[str, Any]:
        """summary.json."""
        if "summary.json" not in self._texts:
            raise ResultError(f"{self.folder} has no summary.json: the run has failed, or has not "
                              "ended. Its history and its frames can be read.")
        try:
            return dict(json.loads(self._texts["summary.json"]))
        except ValueError as error:
            raise ResultError(f"{self.folder / 'summary.json'} is damaged: {error}") from error

    @cached_property
    def history(self) -> Array:
        """history.csv, as a structured array."""
        if "history.csv" not in self._texts:
            raise ResultError(f"{self.folder} has no history.csv.")
        return self._table("history.csv", "step", "cells")

    @cached_property
    def probes(self) -> Array:
        """probes.csv, as a structured array. It is empty if the case has no probes."""
        if not self._header("probes.csv").startswith(b"time,probe,"):
            return np.empty(0, [("time", float), ("probe", int)])
        return self._table("probes.csv", "probe")

    @cached_property
    def times(self) -> Array:
        """Each frame's time; nan where the files of an earlier release do not tell it."""
        if self._header("frames.csv") == b"frame,time":
            return np.array(self._table("frames.csv")["time"])
        n_frames = 1 + max((int(re.split(r"[-.]", name)[1]) for name in self._stamps), default=-1)
        listed = {int(number): float(time) for time, number in re.findall(
            rb'timestep="([^"]*)"[^>]*file="solution-(\d+)', self._texts.get("solution.pvd", b""))}
        scheduled = self._scheduled_times(n_frames) if len(listed) < n_frames else {}
        return np.array([listed.get(n, scheduled.get(n, np.nan)) for n in range(n_frames)])

    def frame(self, number: Union[int, str] = -1) -> Frame:
        """A frame by its number, from the end if negative, or by the name that --export gave it."""
        if isinstance(number, str):
            path, time = self._exported_file(number), np.nan
        else:
            if not -len(self.times) <= operator.index(number) < len(self.times):
                raise IndexError(f"There is no frame {number}: {self.folder} has "
                                 f"{len(self.times)}, numbered from 0.")
            path, time = self._numbered_file(number % len(self.times)), self.times[number]
        file = open_frame(path)
        history = self._header("history.csv")
        may_have_solid = not history or b"force_x" in history.split(b",")
        return Frame(Cells(file, self._parameters, self._radial_power, may_have_solid),
                     float(time if file.time is None else file.time))

    def _numbered_file(self, number: int) -> Path:
        for ending in ENDINGS:
            path = self.folder / f"solution-{number:04}{ending}"
            if path.name in self._stamps:
                if _stamp(path) != self._stamps[path.name]:
                    raise ResultError(
                        f"{path} has been replaced or removed since this result was loaded. Give "
                        "each run its own Output/Directory, or take the frame before the next run.")
                return path
        raise ResultError(f"{self.folder} has frame {number} neither as VTU nor as CSV. "
                          "Add vtu to Output/Formats.")

    def _exported_file(self, name: str) -> Path:
        paths = [self.folder / (name + ending) for ending in ENDINGS]
        if not any(path.is_file() for path in paths):
            raise ResultError(f"{self.folder} has no {name}.vtu, .pvtu or .csv.")
        # Another export may have left one of another format.
        return max((path for path in paths if path.is_file()), key=os.path.getmtime)

    def _scheduled_times(self, n_frames: int) -> dict[int, float]:
        """The times that Output/Interval leads to, if they fit the frames and the history."""
        steps = self.history["time"] if "history.csv" in self._texts else np.empty(0)
        if len(steps) == 0:
            return {}
        text = self._parameters.get("Output/Interval", "")
        wanted = [steps[0]]
        if text != "none" and numbers_in(text) != [0]:
            if not numbers_in(text):
                return {0: steps[0]}
            wanted += list(float(text) * np.arange(1, steps[-1] / float(text) - 1e-9))
        wanted += [steps[-1]] * (len(steps) > 1)
        found = steps[np.searchsorted(steps, np.array(wanted) * (1 - 1e-12))]
        if len(found) != n_frames or not np.allclose(found, wanted, rtol=1e-12, atol=0):
            return {0: steps[0]}
        return dict(enumerate(found))

    def _header(self, name: str) -> bytes:
        text = self._texts.get(name, b"")
        return text[:max(text.find(b"\n"), 0)]

    def _table(self, name: str, *integers: str) -> Array:
        return parse_table(self._texts[name], self.folder / name, integers)


def _stamp(path: Path) -> Optional[tuple[int, int]]:
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return status.st_mtime_ns, status.st_size


def load(folder: PathLike, geometry: Optional[str] = None) -> Result:
    """The result in a run's Output/Directory. The run may still be going on.

    `geometry` is the run's Mesh/Geometry. Only a folder without parameters.prm may need it.
    """
    return Result(folder, geometry)
