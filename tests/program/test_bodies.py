"""Bodies from files, and the loads on their surfaces."""

import re

import numpy as np
import pytest
from pytest import approx
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from bodies import sphere, write_points, write_stl
from cases import blocks, box, gas, stretched
from conftest import read_table

SQUARE = [(0.3, 0.3), (0.6, 0.3), (0.6, 0.7), (0.3, 0.7)]
STREAM = box(2, 16) | gas(rho=1.4, u=0.5, p=1) | {"Boundaries/All": "prescribed", "End time": 0.05}


def vectors(table, prefix):
    return np.array([table[prefix + axis] if prefix + axis in table.dtype.names
                     else np.zeros(len(table)) for axis in "xyz"]).T


def test_a_sphere_of_20000_facets_bears_the_forces_of_the_formulas(tercet):
    path = write_stl(tercet.folder / "ball.stl", sphere(50, 1000))
    case = box(3, 16, -2, 2) | gas(rho=1.4, u=2, v=0.7, w=-0.4, p=1) | {
        "Boundaries/All": "prescribed", "End time": 0.6}
    exact = tercet(None, case | {"Solid/Shape": "(x - 0.1)^2 + y^2 + z^2 - 1"}).summary
    facets = tercet(None, case | {"Shapes": f"ball = {path}",
                                  "Solid/Shape": "ball(1000*(x - 0.1), 1000*y, 1000*z)"}).summary
    for name in "force_x", "force_y", "force_z":
        assert facets[name] == approx(exact[name], rel=0.01)
    assert facets["warnings"] == []


@pytest.mark.parametrize("dimension, cells", [(2, 24), (3, 12)])
def test_the_surface_sums_to_the_loads_on_any_ranks(tercet, dimension, cells):
    centre = np.array([0.2, 0.1, 0.3 * (dimension - 2)])
    rest = "abs(z - 0.5) - 0.2" if dimension == 3 else "-1"
    case = box(dimension, cells) | stretched(dimension) | blocks(dimension, 6) | gas(
        rho=1.4, u=0.5, v=0.2, p=1) | {
        "Solid/Shape": f"max((x - 0.5)^2 + (y - 0.5)^2 - 0.08, x + y - 1.1, {rest})",
        "Solid/Centre": ",".join(map(str, centre[:dimension])), "Solid/Parts": "nose = x < 0.4",
        "Equation/Viscosity": 0.02, "Boundaries/Wall temperature": "1 + x", "End time": 0.03,
        "Boundaries/All": "prescribed", "Output/Surface": "true",
        "Output/Fields": "shear_x = p/rho", "Output/Formats": "vtu, png",
        "Output/Picture width": 400}
    run = tercet(None, case, ranks=3)
    table = read_table(run.folder / "surface-0001.csv")
    assert table["shear_x"] == approx(1 + table["x"]) and not table["u"].any()
    shear = vectors(table, "shear_")
    shear[:, 0] = table["shear_x_"]
    force = table["area"][:, None] * (shear - table["p"][:, None] * vectors(table, "normal_"))
    moment = np.cross(vectors(table, "") - centre, force)
    loads = {f"force_{axis}": force[:, d] for d, axis in enumerate("xyz"[:dimension])}
    loads |= {f"moment_{axis}": moment[:, d] + table[f"couple_{axis}"]
              for d, axis in enumerate("xyz") if dimension == 3 or axis == "z"}
    loads["heat_flow"] = table["area"] * table["heat_flux"]
    for name, values in loads.items():
        assert run.summary[name] == approx(values.sum(), abs=1e-14) == run.history[name][-1]
        assert run.summary["parts"]["nose"][name] == approx(
            values[table["x"] < 0.4].sum(), abs=1e-14) == run.history[f"nose_{name}"][-1]
        assert name in run.out

    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(run.folder / "surface-0001.vtu"))
    reader.Update()
    facets = reader.GetOutput()
    corners = vtk_to_numpy(facets.GetPoints().GetData()).reshape(-1, dimension, 3)
    edges = corners[:, 1:] - corners[:, :1]
    areas = np.cross(edges[:, 0], edges[:, 1] / 2 if dimension == 3 else [0, 0, 1])
    normals = vtk_to_numpy(facets.GetCellData().GetArray("normal"))
    seen = np.abs((areas * normals).sum(axis=1))
    assert seen @ vtk_to_numpy(facets.GetCellData().GetArray("p")) == approx(
        table["area"] @ table["p"], rel=0.03)

    alone = tercet(None, case)
    for name in "surface-0001.csv", "surface-0001.png", "forces.png":
        assert (run.folder / name).read_bytes() == (alone.folder / name).read_bytes(), name


def test_a_wedge_from_points_has_the_pressure_of_its_oblique_shock(tercet):
    path = write_points(tercet.folder / "wedge.csv", [
        (0.25, 0), (2.25, 2 * np.tan(np.pi / 12)), (2.25, -2 * np.tan(np.pi / 12))])
    run = tercet(None, box(2, 1) | gas(rho=1.4, u=2.5, p=1) | {
        "Mesh/Upper corner": "1.25, 1", "Mesh/Cells": "80, 64", "End time": 1.5,
        "Shapes": f"wedge = {path}", "Solid/Shape": "wedge(x, y)", "Boundaries/All": "outflow",
        "Boundaries/Left": "prescribed", "Boundaries/Bottom": "wall", "Output/Surface": "true"})
    table = read_table(run.folder / "surface-0001.csv")
    assert table["p"][table["x"] > 0.6] == approx(2.4675, rel=0.01)


def test_a_body_in_still_gas_bears_its_buoyancy_at_its_centroid(tercet):
    path = write_points(tercet.folder / "square.csv", SQUARE)
    summary = tercet(None, STREAM | gas(rho=2, u=0, p="5 - 2*y") | {
        "Shapes": f"part = {path}", "Solid/Shape": "part(x, y)", "Equation/Gravity": "0, -1",
        "Solid/Centre": "0.25, 0", "End time": 0}).summary
    assert [summary["force_y"], summary["moment_z"]] == approx([0.24, 0.24 * 0.2], rel=0.01)


def test_a_shape_in_other_units_is_told_its_extent(tercet):
    path = write_points(tercet.folder / "square.csv", 1000 * np.array(SQUARE))
    case = STREAM | {"Shapes": f"part = {path}"}
    extent = "square.csv reaches from x = 300, y = 300 to x = 600, y = 700"
    for shape in "part(x, y)", "part(1e6*x, 1e6*y)", "part(400 + x, 400 + y)":
        assert extent in tercet(None, case | {"Solid/Shape": shape}, status=2).err
    on_ground = tercet(None, case | {"Solid/Shape": "min(part(x, y), y - 0.1)"})
    (warning,) = on_ground.summary["warnings"]
    assert extent in warning


def test_a_resume_refuses_another_shape_and_keeps_other_parts_apart(tercet):
    path = write_points(tercet.folder / "square.csv", SQUARE)
    case = STREAM | {"Shapes": f"part = {path}", "Solid/Shape": "part(x, y)",
                     "Solid/Parts": "nose = x < 0.4; tail = x > 0.5"}
    folder = tercet(None, case | {"Checkpoint/Stop after steps": 1}, status=3).folder
    write_points(path, SQUARE[:3])
    assert "Solid/Shape" in tercet(None, case, "--resume", folder=folder, status=2).err
    write_points(path, SQUARE[::-1], "the same square")
    history = tercet(None, case | {"Solid/Parts": "nose = x < 0.5; tail = x > 0.5"}, "--resume",
                     folder=folder).history
    assert np.isnan(history["nose_force_x"][0]) and history["nose_force_x_until_1"][0] > 0
    assert history["tail_force_x"][0] < 0


@pytest.mark.parametrize("settings, message", [
    ({"Solid/Parts": "tail = x > 0.9"}, "tail holds nowhere"),
    ({"Solid/Parts": "a = x > t"}, "depend on t"),
    ({"Solid/Wall": "noslip"}, "has no viscosity"),
    ({"Solid/Wall": "slip", "Equation/Viscosity": 1, "Boundaries/Wall temperature": 1},
     "no side is noslip"),
    ({"Shapes": "part = none.stl"}, "none.stl cannot be read")])
def test_slips_are_refused(tercet, settings, message):
    case = STREAM | {"Solid/Shape": "(x - 0.5)^2 + (y - 0.5)^2 - 0.05"}
    assert message in tercet(None, case | settings, status=2).err


def test_a_convergence_study_lists_the_forces(tercet):
    run = tercet(None, STREAM | {"Solid/Shape": "y - 0.2*x - 0.1"}, "--convergence", 2)
    table = read_table(run.folder / "convergence-forces.csv")
    assert list(table["cells"]) == [16, 32]
    assert float(re.search(r"force_x +\S+ +(\S+)", run.out)[1]) == approx(table["force_x"][1])
