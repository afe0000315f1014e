"""A small adaptive case, and ways to look at an output folder, for the tests of checkpoints."""

import contextlib
import re
import subprocess
import time

BLAST = {"Mesh/Cells": "16,16", "Mesh/Cells per block": "4,4", "Refinement/Threshold": "auto",
         "Refinement/Interval": 3, "End time": 0.03, "Output/Interval": 0.01,
         "Output/Formats": "vtu, csv"}
ENDLESS = BLAST | {"End time": 1e6, "Output/Interval": "none"}


@contextlib.contextmanager
def running(tercet, settings, folder, *flags, ranks=1):
    command = tercet.command("blast", settings, *flags, folder=folder, ranks=ranks)
    with subprocess.Popen(command, text=True, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.001)


def stop_at(step):
    return {"Checkpoint/Stop after steps": step}


def every(steps):
    return {"Checkpoint/Steps": steps}


def saved_steps(folder):
    return sorted(int(path.stem.split("-")[1]) for path in folder.glob("checkpoint-*.h5"))


def snapshot(folder, pattern="*"):
    return {path.relative_to(folder): path.read_bytes()
            for path in folder.rglob(pattern) if path.is_file()}


def frame_times(folder):
    return re.findall(r'timestep="([^"]*)"', (folder / "solution.pvd").read_text())


def assert_same_run(resumed, unbroken):
    """Sums over ranks are left out: their round-off depends on the number of ranks."""
    for key in ["checksum", "time", "steps", "blocks", "cell_steps", "repaired_cells", "retries"]:
        assert resumed.summary[key] == unbroken.summary[key], key
    columns = [name for name in unbroken.history.dtype.names if "integral" not in name]
    assert resumed.history[columns].tolist() == unbroken.history[columns].tolist()
    assert snapshot(resumed.folder, "solution-*.csv") == snapshot(unbroken.folder, "solution-*.csv")
    if (unbroken.folder / "solution.pvd").exists():
        assert frame_times(resumed.folder) == frame_times(unbroken.folder)
    assert not list(resumed.folder.rglob("*.part"))
