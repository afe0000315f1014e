"""Runs the program as a user does. ctest names it and the MPI launcher in the environment."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

from tercet import load

CASES = Path(__file__).resolve().parents[1] / "prm"


def read_table(path):
    return np.atleast_1d(np.genfromtxt(path, delimiter=",", names=True))


class Result:
    """What one run of the program said and wrote."""

    def __init__(self, process, folder):
        self.status = process.returncode
        self.out = process.stdout
        self.err = process.stderr
        self.folder = folder

    @property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_text())

    @property
    def checksum(self):
        return self.summary["checksum"]

    @property
    def history(self):
        return read_table(self.folder / "history.csv")

    @property
    def convergence(self):
        return read_table(self.folder / "convergence.csv")

    @property
    def frames(self):
        return sorted(self.folder.glob("solution-*.csv"))

    def frame(self, number=-1):
        return load(self.folder).frame(number)

    def cells(self, frame=-1):
        """A CSV frame's rows, ordered by z, then y, then x."""
        table = read_table(self.frames[frame])
        return np.sort(table, order=[axis for axis in "zyx" if axis in table.dtype.names])

    def error(self, variable="rho", norm="L1"):
        return self.summary["errors"][variable][norm]

    def drift(self):
        """The largest change of an integral, as a share of the largest integral."""
        before, after = self.summary["initial_integrals"], self.summary["integrals"]
        return max(abs(after[k] - before[k]) for k in before) / max(map(abs, before.values()))


class Program:
    def __init__(self, folder):
        self.folder = folder
        self.runs = 0

    def command(self, case, settings=None, *flags, ranks=1, csv=False, folder=None):
        """`case` is a file's name in prm/, a path, or None for a case made of `settings` alone."""
        if case is None:
            case = self.folder / "case.prm"
            case.write_text("set Dimension = 1\n")
        elif isinstance(case, str):
            (case,) = CASES.glob(f"*/{case}.prm")
        keys = {"Output/Formats": "csv" if csv else "none", "Output/Directory": folder}
        words = [os.environ["TERCET"], case, *flags]
        for key, value in (keys | (settings or {})).items():
            words += ["--set", f"{key}={value}"]
        if ranks > 1:
            words = [*os.environ["TERCET_MPIEXEC"].split(), ranks, *words]
        return [str(word) for word in words]

    def __call__(self, *arguments, status=0, folder=None, before=None, **options):
        """Runs to the end, in a new output folder by default. `before` runs in the child."""
        self.runs += 1
        folder = folder or self.folder / f"run-{self.runs}"
        process = subprocess.run(
            self.command(*arguments, folder=folder, **options), cwd=self.folder, text=True,
            stdin=subprocess.DEVNULL, capture_output=True, timeout=600, preexec_fn=before)
        assert process.returncode == status, process.stdout + process.stderr
        return Result(process, Path(folder))

    def study(self, case, meshes, settings=None, **options):
        """The table of a convergence study."""
        return self(case, settings, "--convergence", meshes, **options).convergence


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    """The quick tests run each function once, and each property of the combinations once."""
    if not os.environ.get("TERCET_FIRST_PARAMETERS"):
        return
    firsts = {}
    for item in items:
        check = item.callspec.params.get("check") if hasattr(item, "callspec") else None
        firsts.setdefault((item.function, check), item)
    config.hook.pytest_deselected(items=[item for item in items if item not in firsts.values()])
    items[:] = firsts.values()


@pytest.fixture
def tercet(tmp_path):
    return Program(tmp_path)


@pytest.fixture
def pictures(tercet):
    """Skips a test in a build without Cairo."""
    if not (tercet("sod", {"End time": 0, "Output/Formats": "auto", "Output/Picture width": 200}
                   ).folder / "solution-0000.png").exists():
        pytest.skip("This build draws no pictures.")
    return {"End time": 0, "Output/Formats": "png"}
