"""The paper's variant against Schmidtmann, Buchmüller and Torrilhon's tables, and against separate,
simple implementations of the same formulas."""

import pytest
from pytest import approx

from cases import PAPER

NO_MAP = {"Mesh/X map": "x"}


def test_1d_errors_equal_the_papers_table_to_four_digits(tercet):
    table = tercet.study("advection-1d", 6)
    assert [f"{e:.3e}" for e in table["u_L1"]] == [
        "8.322e-03", "1.347e-03", "1.817e-04", "2.323e-05", "2.920e-06", "3.656e-07"]
    assert [f"{e:.3e}" for e in table["u_Linf"]] == [
        "1.311e-02", "2.209e-03", "2.921e-04", "3.663e-05", "4.589e-06", "5.743e-07"]


@pytest.mark.parametrize("settings, errors", [
    (NO_MAP, [7.372e-3, 1.179e-4, 2.307e-7]),
    ({"Scheme/Reconstruction": "H3L"}, [4.283e-2, 2.540e-3, 2.079e-5]),
    ({"Scheme/Reconstruction": "WENO-JS3"}, [8.435e-2, 9.674e-3, 2.250e-5]),
    ({"Scheme/Reconstruction": "WENO-Z3"}, [5.499e-2, 1.008e-3, 3.656e-7]),
    ({"Scheme/Reconstruction": "H3"}, [8.322e-3, 1.817e-4, 3.656e-7])])
def test_1d_errors_of_each_reconstruction(tercet, settings, errors):
    assert tercet.study("advection-1d", 6, settings)["u_L1"][[0, 2, 5]] == approx(errors, rel=0.005)


def test_random_widths_keep_third_order_but_not_in_the_printed_form(tercet):
    jitter = NO_MAP | {"Mesh/Jitter": 0.25}
    ours = tercet.study("advection-1d", 6, jitter)["u_L1"][[0, 2, 5]]
    assert ours == approx([5.9e-3, 9.2e-5, 1.76e-7], rel=0.15)
    printed = tercet.study("advection-1d", 6, jitter | {"Scheme/Reconstruction": "H3Lc-printed"})
    assert printed["u_L1"][[0, 2, 5]] == approx([6e-2, 1.3e-2, 1.4e-3], rel=0.5)


@pytest.mark.parametrize("velocity, errors", [
    ("1, 1", [1.243e-1, 5.952e-2, 1.031e-2, 3.262e-3, 7.321e-4]),
    pytest.param("1, 0", [9.129e-2, 3.586e-2, 6.321e-3, 2.026e-3, 4.600e-4],
                 marks=pytest.mark.long)])
def test_2d_advection_errors(tercet, velocity, errors):
    runs = [tercet("advection-2d", {"Equation/Velocity": velocity, "Mesh/Cells": f"{n},{n}"})
            for n in (5, 10, 20, 30, 50)]
    assert [run.error("u") for run in runs] == approx(errors, rel=0.005)


@pytest.mark.parametrize("settings, errors", [
    ({}, [1.160e-3, 1.995e-4]),
    pytest.param({}, [1.160e-3, 1.995e-4, 2.673e-5], marks=pytest.mark.long),
    pytest.param({"Scheme/Reconstruction": "WENO-Z3"}, [1.094e-3, 1.985e-4],
                 marks=pytest.mark.long),
    ({"Scheme/Flux": "HLL"}, [1.266e-3]),
    ({"Scheme/Flux": "Rusanov"}, [1.981e-3])])
def test_vortex_errors(tercet, settings, errors):
    table = tercet.study("vortex", len(errors), settings | {"Mesh/Cells": "64,64"})
    assert table["rho_L1"] == approx(errors, rel=0.005)


def test_burgers_2d_is_third_order(tercet):
    table = tercet.study("burgers-2d", 4, PAPER)
    assert table["u_L1"] == approx([5.718e-5, 7.458e-6, 9.501e-7, 1.201e-7], rel=0.005)
    assert table["u_L1_order"][-1] == approx(3, abs=0.05)


def test_burgers_2d_is_second_order_without_the_fix(tercet):
    table = tercet.study("burgers-2d", 4, PAPER | {"Scheme/Order fix": "false"})
    assert table["u_L1"] == approx([4.836e-5, 1.354e-5, 3.898e-6, 1.054e-6], rel=0.005)
    assert table["u_L1_order"][-1] == approx(2, abs=0.15)


def test_sod_error(tercet):
    assert tercet("sod", PAPER).error() == approx(1.463e-3, rel=0.005)


@pytest.mark.long
def test_double_mach_on_its_base_mesh(tercet):
    run = tercet("double-mach", {"Refinement/Levels": 0}, csv=True)
    assert run.summary["steps"] == approx(602, rel=0.005)
    assert run.summary["integrals"]["rho"] == approx(30.00, rel=0.005)
    assert run.summary["max"]["rho"] == approx(22.0, rel=0.005)
    floor = run.cells()[:288]
    assert floor["x"][floor["rho"] > 4].max() == approx(2.77, rel=0.005)
