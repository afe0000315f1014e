"""The files that measurements write, and the input that they refuse."""

from xml.etree import ElementTree

import numpy as np
import pytest

from cases import blocks, mixed_sides, rough_gas
from conftest import read_table


def measured(dimension):
    def point(*coordinates):
        return ",".join(map(str, coordinates[:dimension]))

    return rough_gas(dimension, 16 if dimension < 3 else 8) | mixed_sides(dimension) | blocks(
        dimension, 4) | {
        "End time": 0.04, "Refinement/Levels": 1, "Refinement/Interval": 2,
        "Refinement/Variable": "mach, strain", "Output/Interval": 0.02,
        "Output/Fields": "c = sqrt(gamma*p/rho); mach = abs(u)/c; strain = ddx(u)",
        "Output/Integrals": "work = p*strain",
        "Output/Probes": "; ".join([point(0.5, 0.5, 0.5), point(1, 0, 1), point(0.21, 0.7, 0)]),
        "Output/Lines": f"{point(0, 0, 0)}, {point(1, 0.9, 1)}"}


def files(run):
    paths = [*run.folder.glob("line-*"), *run.folder.glob("probes.*"),
             *run.folder.glob("integrals.*")]
    return {path.name: path.read_bytes() for path in paths} | {
        "work": run.history["work_integral"].tolist()}


@pytest.mark.parametrize("dimension", [
    1, pytest.param(2, marks=pytest.mark.long), pytest.param(3, marks=pytest.mark.long)])
def test_a_run_that_resumes_on_other_ranks_measures_the_same_bits(tercet, dimension):
    settings = measured(dimension)
    whole = tercet(None, settings, csv=True)
    assert len(files(whole)) == 5

    # The second run goes on past the checkpoint that the third takes up, as before a kill.
    folder = tercet(None, settings | {"Checkpoint/Stop after steps": 3}, status=3).folder
    saved = {path: path.read_bytes() for path in folder.glob("checkpoint-*")}
    tercet(None, settings | {"End time": 0.05}, "--resume", folder=folder)
    for path in folder.glob("checkpoint-*"):
        path.unlink()
    for path, content in saved.items():
        path.write_bytes(content)
    resumed = tercet(None, settings, "--resume", folder=folder, ranks=3, csv=True)
    assert files(resumed) == files(whole)
    assert resumed.cells().tobytes() == whole.cells().tobytes()


def test_measuring_changes_no_result_and_a_new_run_removes_the_old_files(tercet):
    settings = measured(2) | {"Refinement/Variable": ""}
    run = tercet(None, settings)
    checksum = run.checksum
    nothing = {f"Output/{key}": "" for key in ("Fields", "Integrals", "Probes", "Lines")}
    assert tercet(None, settings | nothing, folder=run.folder).checksum == checksum
    assert not [*run.folder.glob("line-*"), *run.folder.glob("probes.*")]


def test_a_resumed_run_may_measure_more_and_keeps_its_rows(tercet):
    first = {"Output/Probes": 0.5, "Checkpoint/Stop after steps": 3}
    folder = tercet("sod", first, status=3).folder
    run = tercet("sod", {"Output/Probes": 0.5, "Output/Fields": "T = p/rho",
                         "Output/Integrals": "length = 1", "Output/Lines": "1, 0",
                         "Output/Formats": "auto", "Output/Picture width": 400},
                 "--resume", folder=folder)
    plots = "solution-0001", "line-1-0001", "probes", "integrals"
    assert len({(folder / f"{name}.png").exists() for name in plots}) == 1
    probes = read_table(folder / "probes.csv")
    assert probes.dtype.names == ("time", "probe", "x", "rho", "u", "p", "T")
    assert probes["time"].tolist() == run.history["time"].tolist() and probes["time"][0] == 0
    assert np.isnan(probes["T"][:4]).all()
    assert (probes["T"] == probes["p"] / probes["rho"])[4:].all()
    assert np.isnan(run.history["length_integral"][:4]).all()
    assert run.history["length_integral"][4:] == pytest.approx(1, rel=1e-15)


@pytest.mark.long
def test_ten_probes_cost_under_two_per_cent_of_a_step(tercet):
    def share(probes):
        summary = tercet("vortex", {"Mesh/Cells": "256,256", "End time": 1,
                                    "Output/Probes": probes}).summary
        return summary["seconds"]["output"] / summary["step_seconds"]

    # Other processes can only lengthen a time, so one sound reading will do.
    corners = "; ".join(f"{3.5 * (i % 4 - 2)}, {3.5 * (i // 4 - 1)}" for i in range(10))
    without = min(share("") for _ in range(2))
    assert any(share(corners) - without < 0.02 for _ in range(5))


def test_an_export_has_fields_and_lines_that_the_run_had_not(tercet):
    folder = tercet("sod", {"Checkpoint/At end": "true"}).folder
    tercet("sod", {"Output/Fields": "c = sqrt(gamma*p/rho)", "Output/Lines": "0.2, 0.4",
                   "Output/Formats": "csv, vtu"}, "--export", "sound", folder=folder)
    for name in "sound.csv", "sound-line-1.csv":
        table = read_table(folder / name)
        assert table["c"] == pytest.approx(np.sqrt(1.4 * table["p"] / table["rho"]), rel=1e-15)
    arrays = ElementTree.parse(folder / "sound.vtu").find(".//CellData")
    assert {array.get("Name") for array in arrays} == {"rho", "u", "p", "c", "level", "velocity"}


def test_a_definition_wins_over_a_field_and_may_hold_a_derivative(tercet):
    cells = tercet("sod", {"End time": 0, "Definitions": "a = 2; ddx = 3; slope = ddx(p)",
                           "Output/Fields": "a = rho; b = a*ddx; slope = slope"}, csv=True).cells()
    assert (cells["a"] == cells["rho"]).all() and (cells["b"] == 6).all()
    assert (cells["slope"] * cells["dx"]).sum() == pytest.approx(-0.9)


@pytest.mark.parametrize("settings, words", [
    ({"Output/Fields": 'a"<b>&,c = 1', "Output/Integrals": "a,b = 1", "Output/Probes": "0.5; 1.5",
      "Output/Lines": "-1, 1"},
     ["Fields has the name", "Integrals has the name", "probe 2 at x = 1.5 is outside",
      "start of line 1"]),
    ({"Output/Fields": "rho = 1", "Output/Integrals": "energy = p", "Output/Probes": "0.2, 0.5",
      "Output/Lines": "0.5, 0.5"},
     ["name rho", "name energy", "semicolon", "starts and ends"]),
    ({"Output/Fields": "level = 1", "Source/energy": "ddx(p)"}, ["'level'", "derivative"]),
    ({"Output/Fields": "time = t", "Output/Lines": "0, 0, 1, 1"}, ["'time'", "x0, x1"]),
    ({"Output/Fields": "a = ddx(rho > 1)"}, ["may jump"]),
    ({"Output/Fields": "a = 1; a = 2", "Output/Integrals": "b = ddy(p)"},
     ["twice", "does not exist in 1D"]),
    ({"Output/Fields": "a = 1/u", "Refinement/Levels": 1, "Refinement/Variable": "a"},
     ["field a is inf"])])
def test_bad_measurements_are_refused_before_anything_is_written(tercet, settings, words):
    run = tercet("sod", settings, status=2)
    assert [word for word in words if word not in run.err] == []
    assert not (run.folder / "history.csv").exists()


@pytest.mark.parametrize("key", ["Fields", pytest.param("Integrals", marks=pytest.mark.long)])
def test_a_table_that_is_read_beyond_its_ends_stops_the_run(tercet, tmp_path, key):
    (tmp_path / "short.csv").write_text("0.5,1\n2,3\n")
    run = tercet("sod", {"Tables": f"short = {tmp_path}/short.csv",
                         f"Output/{key}": "a = short(rho)"}, csv=True, status=1)
    assert f"Output/{key}: a has no value at x = 0.5" in run.err and "short" in run.err
