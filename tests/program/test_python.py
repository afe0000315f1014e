"""The Python package, against the program's own figures and against mathematics."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx

import tercet as package
from cases import advection, blocks, box, rough_gas, stretched
from conftest import CASES, read_table

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

EARLIER = Path(__file__).with_name("earlier_result")

WALLS = {"Boundaries/All": "wall", "End time": 0.004}
CORNER = {"Refinement/Levels": 2, "Refinement/Threshold": "none", "Refinement/Region": "x < 0.1"}
BALL = {"Solid/Shape": "(x - 0.3)^2 + y^2 - 0.2^2", "Refinement/Levels": 1,
        "Refinement/Threshold": "none", "Refinement/Region": "x < 0.1"}
LINE = box(1, 8) | advection(1, "x") | {"End time": 0.25, "Boundaries/All": "periodic"}

MESHES = {
    "ball about an axis": rough_gas(2, 32) | blocks(2, 4) | BALL | {"Mesh/Geometry": "cylindrical"},
    "floor": rough_gas(2, 32) | blocks(2, 4) | BALL | {"Solid/Shape": "y - 0.2 - 0.1*x"},
    "stretched": rough_gas(2, 16) | blocks(2, 4) | CORNER | stretched(2),
    "sphere": rough_gas(1, 16) | blocks(1, 4) | CORNER | {
        "Mesh/Geometry": "spherical", "Mesh/Jitter": 0.3},
    "cube": rough_gas(3, 8) | {"Mesh/Cells": "12,8,4"} | blocks(3, 4) | CORNER | {
        "Refinement/Levels": 1}}


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("case.prm").write_text("set Dimension = 1\n")
    return lambda settings, **options: package.run(
        "case.prm", {"Output/Formats": ["vtu", "csv"]} | settings, **options)


def without(folder, *patterns):
    for pattern in patterns:
        for path in folder.glob(pattern):
            path.unlink()
    return package.load(folder)


@pytest.mark.parametrize("mesh", MESHES)
def test_both_formats_give_the_same_cells_and_every_grid_holds_the_mass(run, mesh):
    result = run(MESHES[mesh] | WALLS, ranks=2)
    mass = result.summary["integrals"]["rho"]
    vtu, csv = result.frame(), without(result.folder, "*.pvtu").frame()
    assert vtu.time == csv.time == 0.004 and list(vtu) == list(csv)
    assert vtu["p"].min() == result.summary["min"]["p"]
    for name in vtu:
        is_rounded = name in ("dx", "dy", "dz", "volume")
        assert_allclose(vtu[name], csv[name], rtol=1e-13 if is_rounded else 0)

    assert np.ptp(vtu["level"]) > 0
    assert vtu["rho"] @ vtu["volume"] == approx(mass, rel=1e-13)
    for level in range(vtu["level"].max() + 2):
        rho, volume = vtu.grid("rho", level), vtu.grid("volume", level)
        assert np.nansum(rho * volume) == approx(mass, rel=1e-13)
        assert_array_equal(np.isnan(rho), volume == 0)
        assert_allclose(csv.grid("rho", level), rho, rtol=1e-13)
        assert_allclose(csv.grid("volume", level), volume, rtol=1e-12)


@pytest.mark.parametrize("dimension", [3, 2, 1])
def test_a_grid_has_each_value_in_its_place(run, dimension):
    linear = "+".join(["x", "10*y", "100*z"][:dimension])
    frame = run(box(dimension, 8) | blocks(dimension, 4) | stretched(dimension) | CORNER | WALLS
                | advection([0] * dimension, linear) | {"End time": 0}).frame(0)
    faces = frame.faces(0)
    assert faces[0] == approx([x + 0.05 * np.sin(2 * np.pi * x) for x in np.linspace(0, 1, 9)])
    centres = np.meshgrid(*[(f[1:] + f[:-1]) / 2 for f in faces[::-1]], indexing="ij")[::-1]
    assert_allclose(frame.grid("u", 0), sum(10**d * c for d, c in enumerate(centres)), rtol=1e-13)
    assert_allclose(frame.grid("x", 0), centres[0])

    fine = frame.grid("u")
    own = [np.searchsorted(f, frame[axis]) - 1 for axis, f in zip("xyz", frame.faces())]
    assert fine.shape == (32,) * dimension and np.isin(fine, frame["u"]).all()
    assert_array_equal(fine[tuple(own[::-1])], frame["u"])
    assert "velocity" not in frame

    for level in range(4):
        lines = frame.faces(level)
        window = [end for f in lines for end in (f[3], f[6] + 1e-3)]
        assert_array_equal(frame.grid("u", level, window),
                           frame.grid("u", level)[(slice(3, 7),) * dimension])
        assert_array_equal(frame.faces(level, window)[0], lines[0][3:8])


def test_a_users_names_win_and_nan_stays_in_its_cells(run):
    result = run(MESHES["sphere"] | WALLS | {"Output/Fields": {
        "volume": "1/rho", "velocity": "abs(u)", "fluid": "x - 0.5", "gap": "sqrt(x - 0.02)"}})
    for frame in result.frame(), without(result.folder, "*.vtu").frame():
        assert_array_equal(frame["volume"], 1 / frame["rho"])
        assert_array_equal(frame["velocity"], abs(frame["u"]))
        assert frame["fluid"].min() < 0
        assert np.isnan(frame.grid("gap", 0)).tolist() == [True] + [False] * 15
        assert frame.grid("rho", 0) @ np.diff(frame.faces(0)[0]**3) * 4 * np.pi / 3 == approx(
            result.summary["integrals"]["rho"], rel=1e-13)


def test_a_result_keeps_its_tables_and_never_gives_a_later_runs_frame(run):
    first = run(LINE | {"Output/Interval": np.float64(0.1), "Output/Probes": [[0.5], [0.75]],
                        "Output/Timings": False})
    history, kept = read_table(first.folder / "history.csv"), first.frame(1)
    second = run(LINE | {"End time": 0.5})
    assert first.times.tolist() == [0, 0.1, 0.2, 0.25] and second.times.tolist() == [0, 0.5]
    assert first.summary["time"] == 0.25 and first.history.tolist() == history.tolist()
    assert first.probes[first.probes["probe"] == 2]["x"].tolist() == [0.75] * len(history)
    assert len(second.probes) == 0 and kept.time == 0.1 and kept["u"].mean() == approx(0.5)
    with pytest.raises(package.ResultError, match="its own Output/Directory"):
        first.frame(1)
    with pytest.raises(IndexError, match="no frame 2"):
        second.frame(2)


def test_a_stopped_run_raises_and_its_resume_lists_each_frame_once(run):
    case = LINE | {"Output/Interval": 0.05, "Output/Formats": "csv", "Checkpoint/Steps": 2}
    with pytest.raises(package.RunError, match="--resume goes on") as stop:
        run(case | {"Checkpoint/Stop after steps": 3})
    assert stop.value.status == 3
    Path("output/case/checkpoint-3.h5").unlink()
    assert run(case, resume=True).times == approx(np.linspace(0, 0.25, 6))
    assert read_table("output/case/frames.csv")["frame"].tolist() == list(range(6))


def test_an_export_named_frames_is_left_alone(run, tercet):
    case = LINE | {"Checkpoint/At end": "true"}
    folder = run(case).folder
    tercet(None, case, "--export", "frames", csv=True, folder=folder)
    result = run(case | {"End time": 0.5})
    assert result.times.tolist() == [0, 0.5] and len(result.frame("frames")["u"]) == 8


def test_errors_and_warnings_are_the_programs(run):
    with pytest.raises(package.RunError, match="Mesh/Cells = many") as error:
        run(LINE | {"Mesh/Cells": "many"}, ranks=2)
    assert error.value.status == 2
    with pytest.raises(FileNotFoundError, match="program = ./absent"):
        run(LINE, program="./absent")
    with pytest.warns(package.RunWarning) as caught:
        result = run(LINE | {"Boundaries/All": "wall"})
    assert [str(warning.message) for warning in caught] == result.summary["warnings"]


@pytest.mark.parametrize("missing", [[], ["*.pvtu", "*.pvd"]], ids=["vtu", "csv"])
def test_a_result_from_before_frames_had_volumes_is_read(tmp_path, missing):
    result = without(shutil.copytree(EARLIER, tmp_path / "result"), *missing)
    assert result.times.tolist() == [0, 0.02, 0.025]
    frame = result.frame(-1)
    assert frame["rho"] @ frame["volume"] == approx(result.summary["integrals"]["rho"], rel=1e-13)
    assert_array_equal(frame["velocity"].T, [frame["u"], frame["v"], 0 * frame["u"]])
    assert frame.grid("p").shape == (4, 8)


def test_what_cannot_be_known_or_read_is_said(tmp_path):
    folder = shutil.copytree(EARLIER, tmp_path / "result")
    frame = package.load(folder).frame()
    for error, words, wrong in [
            (KeyError, "It has x, y", lambda: frame["T"]),
            (ValueError, "level = -1", lambda: frame.grid("p", -1)),
            (ValueError, "no cells along y", lambda: frame.grid("p", 0, (0, 1, 2, 3))),
            (MemoryError, "lower level", lambda: frame.grid("p", 16)),
            (FileNotFoundError, "no folder", lambda: package.load(tmp_path / "absent")),
            (package.ResultError, "no run's result", lambda: package.load(tmp_path)),
            (package.ResultError, "not ended", lambda: without(folder, "*.json").summary),
            (package.ResultError, "geometry=", lambda: without(folder, "*.prm").frame()["volume"])]:
        with pytest.raises(error, match=words):
            wrong()
    assert_array_equal(package.load(folder, "cylindrical").frame()["volume"], frame["volume"])
    assert np.isnan(without(folder, "*.pvd").times[1:]).all()

    history = folder / "history.csv"
    history.write_text(history.read_text()[:-5])
    assert len(package.load(folder).history) == len(package.load(EARLIER).history) - 1
    piece = folder / "solution-0002.pieces/1.vtu"
    piece.write_text(re.sub(r'(Name="p".{90}).{8}', r"\1AAAAAAAA", piece.read_text()))
    with pytest.raises(package.ResultError, match="array p of .* is damaged"):
        package.load(folder).frame()["p"]


def test_xarray_gets_named_axes():
    pytest.importorskip("xarray")
    result = package.load(EARLIER)
    data = result.frame().to_xarray(level=1)
    assert data.rho.dims == ("y", "x") and data.x[0] == -0.9375 and data.time == 0.025
    assert float((data.rho * data.volume).sum()) == approx(result.summary["integrals"]["rho"])


@pytest.mark.parametrize("mesh", MESHES)
def test_yt_finds_each_cell_in_its_place(run, mesh):
    pytest.importorskip("yt")
    result = run(MESHES[mesh] | WALLS)
    frame = result.frame()
    data = frame.to_yt().all_data()
    axes = data.ds.coordinates.axis_order[:frame.dimension]
    mass = data["gas", "density"].d * data["stream", "volume"].d
    assert np.nansum(mass) == approx(result.summary["integrals"]["rho"], rel=1e-12)
    own = [np.searchsorted(f, data["index", axis].d) - 1 for axis, f in zip(axes, frame.faces())]
    assert_array_equal(data["stream", "p"].d, frame.grid("p")[tuple(own[::-1])])


@pytest.mark.long
def test_the_manuals_sweep_runs(tmp_path, monkeypatch):
    pytest.importorskip("matplotlib").use("Agg")
    monkeypatch.chdir(tmp_path)
    Path("prm").symlink_to(CASES)
    sweep = re.search(r"(?s)```python\n(.*?)```", (CASES.parent / "doc/python.md").read_text())[1]
    names = {}
    exec(sweep, names)
    # Newton's law of impact, scaled by the pressure behind a normal shock, gives 1.1 to 1.2, and
    # the suction at the rear adds to that.
    assert Path("drag.png").exists() and all(1.1 < drag < 1.7 for drag in names["drags"])


def test_pip_installs_the_package_at_the_programs_version(tmp_path):
    shutil.copy(CASES.parent / "pyproject.toml", tmp_path)
    shutil.copytree(CASES.parent / "source/python", tmp_path / "source/python")
    subprocess.run([sys.executable, "-m", "pip", "install", "--no-index", "--no-deps",
                    "--no-build-isolation", "--target", "site", "."], cwd=tmp_path, check=True)
    version = subprocess.check_output([os.environ["TERCET"], "--version"], text=True).split()[1]
    assert (tmp_path / f"site/tercet-{version}.dist-info").is_dir()
    assert ({path.name for path in (tmp_path / "site/tercet").glob("*.*")}
            == {path.name for path in Path(package.__file__).parent.glob("*.*")})
