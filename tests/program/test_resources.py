"""The memory that a run takes, the size of its pictures, and the folder that it writes to."""

import re
import resource
import struct

import pytest

from cases import blocks, box, gas

LINE = box(1, 200_000) | {"End time": 0, "Equation/Name": "burgers", "Initial state/u": "x",
                          "Boundaries/All": "outflow"}
ROOM = box(2, 32) | gas(rho=1, p=1) | {"End time": 0, "Boundaries/All": "wall"}
PEBBLES = ROOM | box(2, 256) | {"Solid/Shape": "sin(64*x)*sin(64*y) + 0.5"}


def megabytes(text):
    number, unit = text.split()
    return float(number) * {"kB": 1e-3, "MB": 1, "GB": 1e3}[unit]


def limited_to(megabytes):
    return lambda: resource.setrlimit(resource.RLIMIT_AS, (int(megabytes * 1e6),) * 2)


def libraries(tercet):
    """The megabytes of address space that the program counts for them."""
    run = tercet(None, LINE | box(1, 2**30), status=2, before=limited_to(8000))
    return megabytes(re.search(r"(\S+ .B) of it for the libraries", run.err)[1])


@pytest.mark.parametrize("case", [
    LINE | {"Mesh/Jitter": 0.2},
    LINE | box(1, 100_000) | blocks(1, 4),
    ROOM | box(2, 401) | {"Equation/Viscosity": 1e-3},
    ROOM | blocks(2, 8) | {"Mesh/Cells": "16000, 16", "Boundaries/Top": "outlet",
                           "Boundaries/Relaxation time": 1},
    pytest.param(PEBBLES, marks=pytest.mark.long),
    pytest.param(LINE | {"Mesh/X map": "x + x^2", "Mesh/Cells per block": 16},
                 marks=pytest.mark.long)])
def test_the_memory_that_is_foretold_is_the_memory_that_is_taken(tercet, case):
    foretold = re.search(r"Memory +(\S+ .B)", tercet(None, case, "--check").out)[1]
    small = box(case["Dimension"], 16) | {"Solid/Shape": ""}
    taken = [tercet(None, keys).summary["peak_bytes"] for keys in (case, case | small)]
    assert megabytes(foretold) == pytest.approx((taken[0] - taken[1]) / 1e6, rel=0.15)


@pytest.mark.parametrize("case, key", [
    (LINE | box(1, 10**6) | {"Mesh/Jitter": 0.2}, "Mesh/Cells"),
    (ROOM | gas(p="1 + (x + y < 0.9)") | {"Refinement/Levels": 16}, "Refinement/Levels"),
    (ROOM | {"Solid/Shape": "x + y - 0.9", "Refinement/Levels": 16}, "Refinement/Levels"),
    (PEBBLES, "Mesh/Cells")])
def test_a_mesh_that_the_address_space_cannot_hold_is_refused(tercet, case, key):
    run = tercet(None, case, status=2, before=limited_to(libraries(tercet) + 30))
    assert key in run.err and "in a process that may use" in run.err and not run.folder.exists()


def test_a_small_mesh_runs_in_little_more_than_the_libraries_take(tercet):
    tercet("sod", before=limited_to(libraries(tercet) - 50))


def picture_size(path):
    return struct.unpack(">II", path.read_bytes()[16:24])


@pytest.mark.parametrize("width", [3000, pytest.param(16000, marks=pytest.mark.long)])
def test_a_plot_of_the_most_fields_is_drawn(tercet, pictures, width):
    run = tercet("sod", pictures | {"Output/Picture width": width, "Output/Fields": "; ".join(
        f"f{i} = {i}" for i in range(64))})
    across, down = picture_size(run.folder / "solution-0000.png")
    assert down < 2**15 and (across == width if width == 3000 else down > 32000)
    assert (f"is {across} pixels wide, not {width}" in run.out) == (across < width)


def test_a_picture_that_cannot_be_made_does_not_end_the_run(tercet, pictures):
    run = tercet("blast", pictures | {
        "End time": 1e-4, "Output/Picture width": 16000, "Output/Formats": "png, csv",
        "Refinement/Levels": 0}, before=limited_to(libraries(tercet) + 100))
    assert len(run.frames) == 2 and not [*run.folder.glob("*.png*")]
    assert "solution-0000.png is missing" in run.out and "2 pictures are missing" in run.out
    assert "Use a lower Output/Picture width" in run.out


@pytest.mark.parametrize("given, meant", [
    ("~/x", "home/x"), ("$HOME/${JOB}-$JOB/a$b/~", "home/7-7/a$b/~"), ("./~", "~")])
def test_a_folder_is_expanded_as_by_a_shell(tercet, tmp_path, monkeypatch, given, meant):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("JOB", "7")
    monkeypatch.delenv("b", raising=False)
    tercet("sod", {"End time": 0}, folder=given)
    assert [path.parent for path in tmp_path.rglob("summary.json")] == [tmp_path / meant]


@pytest.mark.parametrize("table", ["~/t.csv", "$HOME/t.csv", "$t.csv"])
def test_so_is_a_file_to_read_unless_one_has_that_very_name(tercet, tmp_path, monkeypatch, table):
    home = tmp_path / "home"
    home.mkdir()
    monkeypatch.setenv("HOME", str(home))
    for path in home / "t.csv", tmp_path / "$t.csv":
        path.write_text("-1, 3\n2, 3\n")
    (home / "common.prm").write_text("set Initial state/u = f(x)\n")
    (tmp_path / "own.prm").write_text(f"include ~/common.prm\nset Tables = f = {table}\n")
    keys = {key: value for key, value in LINE.items() if key != "Initial state/u"} | box(1, 8)
    assert tercet(tmp_path / "own.prm", keys).summary["max"]["u"] == pytest.approx(3)


@pytest.mark.parametrize("given, words", [
    ("a/$NOWHERE/x", "NOWHERE, which is empty or not set"), ("${HOME/x", "like ${HOME}"),
    ("~no such user/x", "home folder is not known")])
def test_a_folder_that_cannot_be_expanded_is_refused(tercet, tmp_path, monkeypatch, given, words):
    monkeypatch.delenv("NOWHERE", raising=False)
    error = tercet("sod", folder=given, status=2).err
    assert "Output/Directory" in error and words in error and not [*tmp_path.iterdir()]
