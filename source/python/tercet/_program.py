"""Starts the program."""

import importlib.metadata
import json
import operator
import os
import re
import shlex
import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Optional
from urllib.parse import unquote, urlparse

import numpy as np

from ._errors import RunError, RunWarning
from ._result import PathLike, Result

#: As in ./quickstart: Open MPI allows a container's root and more ranks than cores, and leaves
#: the messages to Tercet.
OPEN_MPI = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
            "OMPI_MCA_rmaps_base_oversubscribe": "1", "OMPI_MCA_orte_execute_quiet": "1",
            "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe"}

STOPPED_EARLY = 3


def run(case: PathLike, set: Optional[Mapping[str, object]] = None, ranks: int = 1, *,
        resume: bool = False, overwrite: bool = False, verbose: bool = False,
        program: Optional[PathLike] = None) -> Result:
    """Runs a case file to its end, or raises a RunError with the program's message.

    `set` overrides keys, as in {"Mesh/Cells": (64, 32), "Definitions/mach": 3}. `resume` and
    `overwrite` are the program's flags. `verbose` prints the log as it comes. The run's own
    warnings become RunWarnings.
    """
    if operator.index(ranks) < 1:
        raise ValueError(f"ranks = {ranks} must be at least 1.")
    command = [_find_program(program), *["--resume"] * resume, *["--overwrite"] * overwrite]
    for key, value in (set or {}).items():
        command += ["--set", f"{key}={_as_text(value)}"]
    path = os.path.expanduser(case)
    command.append(os.path.join(".", path) if path.startswith("-") else path)
    if ranks > 1:
        command = [*_find_launcher(), str(ranks), *command]

    status, log, errors = _execute(command, verbose)
    if status == STOPPED_EARLY and "\nStopped " in log:
        raise RunError(log[log.rindex("\nStopped "):].strip(), status, log)
    folders = re.findall(r"(?m)^Results {4}(.*)$", log)
    if status != 0 or not folders:
        ending = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
        raise RunError(errors.strip() or f"{shlex.join(command)} {ending}, and left no result.",
                       status, log)

    result = Result(folders[-1], log=log)
    for text in result.summary.get("warnings", []):
        warnings.warn(text, RunWarning, stacklevel=2)
    return result


def _as_text(value: object) -> str:
    """Commas stand between numbers, and semicolons between lists of them, as in Output/Probes."""
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str) or not isinstance(value, Iterable):
        return "none" if value is None else str(value)
    if isinstance(value, Mapping):
        return "; ".join(f"{name} = {_as_text(text)}" for name, text in value.items())
    parts = list(value)
    is_nested = any(isinstance(part, Iterable) and not isinstance(part, str) for part in parts)
    return ("; " if is_nested else ", ").join(map(_as_text, parts))


def _execute(command: list[str], verbose: bool) -> tuple[int, str, str]:
    """The status, the log and the error messages."""
    lines = []
    with tempfile.TemporaryFile() as errors, subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=errors,
            env={**OPEN_MPI, **os.environ}) as process:
        try:
            for line in process.stdout or ():
                lines.append(os.fsdecode(line))
                if verbose:
                    print(line.decode(errors="replace"), end="", flush=True)
        except BaseException:
            # After an interrupt, the program must not go on unseen.
            process.terminate()
            process.communicate()
            raise
        process.wait()
        errors.seek(0)
        return process.returncode, "".join(lines), errors.read().decode(errors="replace")


def _find_program(given: Optional[PathLike]) -> str:
    if name := given or os.environ.get("TERCET"):
        if found := shutil.which(os.path.expanduser(name)):
            return found
        raise FileNotFoundError(f"{'program' if given else 'TERCET'} = {name} is not a program.")
    for path in _usual_places():
        if found := shutil.which(path):
            return found
    raise FileNotFoundError("The program tercet was not found. Build it with ./quickstart, and "
                            "name it in run(program=...), in the variable TERCET, or on the PATH.")


def _usual_places() -> Iterator[str]:
    package = Path(__file__).absolute().parent
    if package.parent.name == "python":  # BUILD/python/tercet, or source/python/tercet
        yield str(package.parent.parent / "tercet")
        yield str(package.parent.parent.parent / "build/tercet")
    try:  # pip records the checkout that it has installed from.
        origin = importlib.metadata.distribution("tercet").read_text("direct_url.json")
        if origin and (url := urlparse(json.loads(origin)["url"])).scheme == "file":
            yield unquote(url.path) + "/build/tercet"
    except importlib.metadata.PackageNotFoundError:
        pass
    if package.parent.name.endswith("-packages"):  # PREFIX/lib/python3/dist-packages/tercet
        yield str(package.parents[3] / "bin/tercet")
    yield "tercet"


def _find_launcher() -> list[str]:
    words = shlex.split(os.environ.get("TERCET_MPIEXEC") or "mpirun -np")
    if not shutil.which(words[0]):
        raise FileNotFoundError(
            f"Several ranks need {words[0]}, which was not found. Set TERCET_MPIEXEC to your "
            'launcher and its option for the number of ranks, such as "srun -n".')
    return words
