"""What the program does with its arguments, its output folder, and input that it must refuse."""

import os
import pty
import re
import resource
import subprocess

import pytest

from cases import box, gas
from conftest import CASES

ROOT = CASES.parent
BOX = box(2, 32) | {"End time": 0.01, "Boundaries/All": "wall", "Mesh/Cells per block": "8,8"}


def plain(*words):
    return subprocess.run([os.environ["TERCET"], *words], capture_output=True, text=True)


def test_help_and_version_need_no_case():
    assert "--convergence" in plain("--help").stdout
    assert plain("--version").stdout.startswith("Tercet ")


def test_the_libraries_do_not_see_the_arguments():
    assert "PETSc" not in plain("-help").stdout


@pytest.mark.parametrize("words", [[], ["--frobnicate"], ["a.prm", "b.prm"], ["missing.prm"],
                                   ["a.prm", "--convergence", "0"], ["a.prm", "--set"]])
def test_senseless_arguments_are_refused(words):
    result = plain(*words)
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr.strip()


def test_the_manuals_json_runs_on_two_ranks_as_its_parameters_do(tercet, tmp_path):
    text = re.search(r"(?s)```json\n(.*?)```", (ROOT / "doc/case-file.md").read_text())[1]
    (tmp_path / "case.json").write_text(text)
    run = tercet(tmp_path / "case.json", ranks=2)
    assert run.summary["time"] == 0.2
    assert tercet(run.folder / "parameters.prm").checksum == run.checksum


def test_the_printed_parameters_run_once_the_required_keys_are_set(tercet, tmp_path):
    (tmp_path / "all.prm").write_text(plain("--print-parameters").stdout)
    case = BOX | gas(rho="1 + x", p=1)
    assert tercet(tmp_path / "all.prm", case).checksum == tercet(None, case).checksum


def test_the_manuals_key_reference_is_the_programs():
    assert (ROOT / "doc/keys.md").read_text() == plain("--print-key-reference").stdout


def test_the_written_parameters_repeat_the_run(tercet, tmp_path):
    run = tercet("burgers-2d", {"Mesh/Jitter": 0.2, "Mesh/Seed": 7, "Scheme/Flux": "Rusanov"},
                 folder=tmp_path / 'my "a&b" <results>' / "b" / "c")
    assert tercet(run.folder / "parameters.prm").checksum == run.checksum


def test_check_reports_the_size_and_writes_nothing(tercet):
    run = tercet("vortex", None, "--check")
    assert "16384 cells in 4 blocks" in run.out and "MB" in run.out
    assert not run.folder.exists()


@pytest.mark.parametrize("ranks", [1, 4])
@pytest.mark.parametrize("settings, words", [
    (gas(rho=1, p="sqrt(x - 0.5)"), ["Initial state/p is not a number at x = 0.00"]),
    (gas(rho=1, p="if(min(x, y) > 0.9, -1, 1)"), ["Initial state/p is -1 at x = 0.9", "y = 0.9"]),
    (gas(rho=1, p=1) | {"Boundaries/Top": "prescribed", "Boundary state/rho": "0.5 - x",
                        "Boundary state/p": 1}, ["Boundary state/rho is -", "y = 1.0"]),
    (gas(rho=1, p=1) | {"Scheme/CFL": 5}, ["Scheme/CFL"]),
    (gas(rho=1, p="1 +"), ["Initial state/p"])])
def test_bad_input_gets_one_message_and_leaves_no_file(tercet, settings, words, ranks):
    run = tercet(None, BOX | settings, ranks=ranks, status=2)
    assert run.err.count(words[0]) == 1 and all(word in run.err for word in words)
    assert not run.folder.exists()


@pytest.mark.parametrize("case, settings, flags, word", [
    ("vortex", {"Mesh/Cells": "1000000,1000000"}, [], "memory"),
    ("vortex", {}, ["--convergence", 14], "memory"),
    ("blast", {}, ["--convergence", 1], "exact solution"),
    ("sod", {"Exact solution/Position": 0.4}, [], "Position"),
    ("advection-1d", {"Exact solution/Kind": "formulas", "Exact solution/u": "sqrt(0.5 - t)"}, [],
     "Exact solution/u")])
def test_a_run_that_could_not_finish_is_refused_at_the_start(tercet, case, settings, flags, word):
    run = tercet(case, settings, *flags, status=2)
    assert word in run.err
    assert not run.folder.exists()


def test_a_folder_below_a_file_is_refused_with_the_systems_reason(tercet, tmp_path):
    (tmp_path / "file").touch()
    assert "Not a directory" in tercet("sod", folder=tmp_path / "file/results", status=2).err


def test_a_new_run_removes_stale_frames_and_nothing_else(tercet):
    folder = tercet("sod", {"Output/Interval": 0.05}, csv=True).folder
    (folder / "solution-notes.txt").touch()
    assert len(tercet("sod", csv=True, folder=folder).frames) == 2
    assert (folder / "solution-notes.txt").exists()


def test_thousands_of_frames_need_few_open_files(tercet):
    run = tercet("advection-1d", {"Output/Interval": "1/1999", "Output/Formats": "vtu, csv"},
                 before=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (256, 256)))
    assert len(run.frames) == len(list(run.folder.glob("*.vtu"))) == 2000


@pytest.mark.parametrize("ranks", [1, pytest.param(3, marks=pytest.mark.long)])
@pytest.mark.parametrize("settings, words", [
    (gas(rho=1, p=1) | {"Boundary state/rho": "1 + sqrt(0.05 - t)", "Boundary state/p": 1},
     ["Boundary state/rho is not a number at x = -", "t = 0.05"]),
    ({"Equation/Name": "burgers", "Initial state/u": 0, "Boundary state/u": "1/abs(0.1 - t)"},
     ["time step has vanished", "t = 0.1", "boundary state at x = -"])])
def test_a_run_that_cannot_go_on_says_why_and_saves_its_last_state(tercet, settings, words, ranks):
    run = tercet(None, box(1, 128) | settings | {
        "End time": 1, "Mesh/Cells per block": 16, "Boundaries/Left": "prescribed",
        "Boundaries/Right": "outflow"}, csv=True, ranks=ranks, status=1)
    assert all(run.err.count(word) == 1 for word in words), run.err
    assert len(run.frames) == 2 and 0.04 < run.history["time"][-1] <= 0.1
    for table in run.folder.glob("*.csv"):
        assert "nan" not in table.read_text() and "inf" not in table.read_text()


def test_a_state_that_overflows_stops_the_run_with_its_place(tercet):
    run = tercet(None, box(1, 16) | {
        "End time": 1e-200, "Equation/Name": "burgers", "Initial state/u": "1e200*(x > 0.5)",
        "Boundaries/All": "outflow"}, status=1)
    assert "the cell at x = 0." in run.err and "non-finite" in run.err


@pytest.mark.parametrize("ranks", [1, pytest.param(2, marks=pytest.mark.long)])
def test_only_a_terminal_gets_a_progress_bar(tercet, tmp_path, ranks):
    command = tercet.command("vortex", {"Mesh/Cells": "128,128"}, ranks=ranks, folder=tmp_path)
    assert b"\r" not in subprocess.run(command, capture_output=True, check=True).stdout
    shown = []
    pty.spawn(command, lambda terminal: shown.append(os.read(terminal, 4096)) or shown[-1])
    assert b"\r[#" in b"".join(shown) and b"cell-steps/s" in b"".join(shown)


# On so few cells, these bodies would vanish in their own domains.
SMALL_DOMAINS = {"aerofoil": {"Mesh/Lower corner": "-0.5, -0.25", "Mesh/Upper corner": "1, 0.25"}}
QUICK_CASES = ("sod", "blast", "blast-3d", "double-mach", "advection-2d", "jet", "lake", "brio-wu")


@pytest.mark.parametrize("case", [
    pytest.param(path, id=path.stem, marks=() if path.stem in QUICK_CASES else pytest.mark.long)
    for path in sorted(CASES.glob("*/*.prm"))])
def test_every_shipped_case_runs_adaptively_at_a_small_size(tercet, case):
    text = re.sub(r"(?m)^include (.*)", lambda name: (case.parent / name[1]).read_text(),
                  case.read_text())
    values = dict(re.findall(r"(?m)^set (.*?) *= (.*)", text))
    dimension = int(values["Dimension"])
    run = tercet(case, {
        "Mesh/Cells": ",".join([str([0, 80, 32, 16][dimension])] * dimension),
        "Mesh/Cells per block": "auto", "Refinement/Levels": 1,
        "End time": f"({values.get('End time', 0)})/10", "Steady/Most steps": 100,
        "Output/Formats": "vtu"} | SMALL_DOMAINS.get(case.stem, {}))
    assert run.summary["steps"] > 0
    assert (run.folder / "solution.pvd").exists()


@pytest.mark.parametrize("settings, words", [
    ({"Mesh/X map": "2*x"}, "x runs from 0 to 2"),
    ({"Equation/Gravity": "1,0", "Boundaries/Right": "outflow"}, "Right = outflow bears no weight"),
    ({"Refinement/Levels": 1}, "auto stands for about 51")])
def test_what_may_surprise_gets_a_note(tercet, settings, words):
    case = BOX | gas(rho=1, p="1/gamma")
    plain = tercet(None, case, "--check").out
    assert "Note" not in plain and "about 1 at the first step's length, 0.025" in plain
    assert words in tercet(None, case | settings, "--check").out
