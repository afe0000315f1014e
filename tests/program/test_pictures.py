"""Contours, streamlines and lettering in the pictures of whole runs."""

import struct
import zlib

import numpy as np
import pytest

from cases import advection, blocks, box, gas, rough_gas, stretched

PNG = {"Output/Formats": "png", "Output/Picture width": 400}


def picture(**keys):
    return {"Output/Picture " + key.replace("_", " "): value for key, value in keys.items()}


def pixels(path):
    """Tercet writes one chunk of rows, each as its difference from the one above."""
    data = path.read_bytes()
    width, height = struct.unpack(">II", data[16:24])
    rows = np.frombuffer(zlib.decompress(data[41:-16]), np.uint8).reshape(height, -1)
    return np.cumsum(rows[:, 1:], axis=0, dtype=np.uint8).reshape(height, width, 3)


@pytest.mark.parametrize("dimension", [2, pytest.param(3, marks=pytest.mark.long)])
def test_lines_around_a_solid_on_a_refined_mesh_are_the_same_on_any_ranks(
        tercet, pictures, dimension):
    case = rough_gas(dimension, 16 if dimension == 2 else 8) | stretched(dimension) | blocks(
        dimension, 4) | PNG | {
        "End time": 0.002, "Boundaries/All": "wall", "Refinement/Levels": 1,
        "Solid/Shape": "(x - 0.7)^2 + (y - 0.3)^2 - 0.03"} | picture(window="0.1, 0.9, 0, 0.8")
    lines = picture(contours=8, contour_variable="p", streamlines="true")
    plain, one, three = (
        pixels(tercet(None, case | more, ranks=ranks).folder / "solution-0001.png")
        for more, ranks in [({}, 1), (lines, 1), (lines, 3)])
    assert np.array_equal(one, three)

    changed = (one[:len(plain)] != plain).any(axis=2)
    solid = (plain == (0xb4, 0xb0, 0xaa)).all(axis=2)
    assert solid.sum() > 5000 and not changed[solid].any() and changed.mean() > 0.05


def test_streamlines_in_a_slice_follow_the_velocity_in_its_plane(tercet, pictures):
    case = box(3, 4) | gas(rho=1, p=1, u=1, v=5) | PNG | {
        "End time": 0, "Boundaries/All": "periodic"} | picture(slice="y", streamlines="true")
    for vector, along in [("", 1), ("w, v", 0)]:
        run = tercet(None, case | picture(streamline_vector=vector))
        is_light = pixels(run.folder / "solution-0000.png")[60:280, 80:300, 0] > 90
        assert is_light.all(axis=along).sum() >= 10 and not is_light.all(axis=1 - along).any()


@pytest.mark.parametrize("dimension", [1, 2])
def test_long_labels_stay_inside(tercet, pictures, dimension):
    name = "a_field_with_a_name_that_is_far_longer_than_any_axis_has_room_for_" * 2
    case = box(dimension, 8, -0.0009, -0.0001) | advection(",".join("1" * dimension), "x") | {
        "End time": 0, "Boundaries/All": "periodic", "Output/Formats": "png",
        "Output/Fields": f"{name} = 2e-200*(1 - 1e4*x)"} | picture(variable=name, log_scale="true")
    image = pixels(tercet(None, case).folder / "solution-0000.png")
    assert (image[3:-3, 3:-3] != 255).sum() == (image != 255).sum()


@pytest.mark.parametrize("case, keys, words", [
    ("sod", picture(contours=5, streamlines="true"), ["contours is set", "streamlines is", "1D"]),
    ("blast", picture(contours=201), ["0 to 200"]),
    ("blast", picture(contours=0.5), ["whole number"]),
    ("blast", picture(contours=3, contour_values="1, 2"), ["remove the other"]),
    ("blast", picture(contour_variable="p"), ["no contours"]),
    ("blast", picture(contours=3, contour_variable="T"), ["rho, u, v, p or level"]),
    ("blast", picture(streamline_vector="u, v"), ["Picture streamlines = true"]),
    ("blast", picture(streamlines="true", streamline_vector="u"), ["2 entries"]),
    ("blast", picture(streamlines="true", streamline_vector="u, w"), ["w is not"]),
    ("burgers-2d", picture(streamlines="true"), ["no velocity (u, v)", "streamline vector"])])
def test_lines_that_cannot_be_drawn_are_refused(tercet, case, keys, words):
    error = tercet(case, keys, status=2).err
    assert [word for word in words if word not in error] == []
