"""What a frame holds for ParaView besides its variables, as VTK finds it."""

import numpy as np
import pytest
from pytest import approx
from vtkmodules.numpy_interface import dataset_adapter
from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

from cases import advection, blocks, box, rough_gas, stretched

COMMON = {"Output/Formats": "vtu", "Boundaries/All": "wall", "End time": 0.004}
BALL = {"Solid/Shape": "(x - 0.3)^2 + y^2 - 0.2^2"}
RING = {"Mesh/Geometry": "cylindrical"}


def last_frame(run):
    reader = vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(max(run.folder.glob("solution-*vtu"))))
    reader.Update()
    return dataset_adapter.WrapDataObject(reader.GetOutput())


@pytest.mark.parametrize("dimension, settings, ranks", [
    (2, BALL | RING | blocks(2, 4) | {"Refinement/Levels": 1}, 3), (2, RING | stretched(2), 1),
    (3, BALL, 1), (1, RING, 1), (1, {"Mesh/Geometry": "spherical", "Mesh/Jitter": 0.3}, 1)])
def test_rho_over_volume_is_the_mass_and_only_gas_is_drawn(tercet, dimension, settings, ranks):
    run = tercet(None, rough_gas(dimension, 16) | COMMON | settings, ranks=ranks)
    frame = last_frame(run)
    data = frame.CellData
    assert np.dot(data["rho"], data["volume"]) == approx(run.summary["integrals"]["rho"], rel=1e-13)
    assert data.GetVectors().GetName() == "velocity"
    assert data["velocity"].T.tolist() == [
        (data[name] if d < dimension else 0 * data["u"]).tolist() for d, name in enumerate("uvw")]

    assert ("vtkGhostType" in data.keys()) == ("Solid/Shape" in settings)
    if "Solid/Shape" in settings:
        assert set(data["vtkGhostType"][data["rho"] == 0]) == {data.HIDDENCELL}
        assert not data["vtkGhostType"][data["rho"] > 0].any()
    if dimension == 2:
        surface = vtkDataSetSurfaceFilter()
        surface.SetInputData(frame.VTKObject)
        surface.Update()
        assert surface.GetOutput().GetNumberOfCells() == np.count_nonzero(data["rho"])


def test_a_users_field_wins_over_an_array_of_its_name(tercet):
    data = last_frame(tercet(None, rough_gas(2, 16) | COMMON | BALL | {
        "Output/Fields": "volume = 2*p; velocity = 3*p"}, ranks=2)).CellData
    assert data.keys().count("volume") == data.keys().count("velocity") == 1
    assert np.array([data["volume"], data["velocity"]]) == approx(np.outer([2, 3], data["p"]))


def test_a_laws_u_and_v_are_a_velocity_and_a_scalars_u_is_not(tercet):
    sound = tercet("acoustics", COMMON | {"Mesh/Cells": "16,16", "Refinement/Levels": 0})
    assert last_frame(sound).CellData["velocity"].shape == (256, 3)
    scalar = tercet(None, box(1, 8) | advection(1, "x") | COMMON | {"Boundaries/All": "outflow"})
    assert last_frame(scalar).CellData.keys() == ["u", "level"]
