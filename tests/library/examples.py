"""The examples, as installed, and built against the installed library."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

PROJECT = Path(os.environ["TERCET_PROJECT"])
EXAMPLES = Path(os.environ["TERCET_PREFIX"]) / "share/doc/tercet/examples"
CASES = EXAMPLES / "isothermal"


@pytest.fixture
def gas(tercet, monkeypatch):
    monkeypatch.setenv("TERCET", str(PROJECT / "isothermal"))
    return tercet


def table_from(command, folder):
    """The rows that an example prints below its heading."""
    process = subprocess.run(command, cwd=folder, text=True, capture_output=True, timeout=600)
    assert process.returncode == 0, process.stdout + process.stderr
    return [line.split() for line in process.stdout.splitlines()[1:]]


def test_a_drifting_vortex_converges_at_third_order(gas):
    table = gas.study(CASES / "vortex.prm", 4)
    for variable in "rho", "momentum_x", "momentum_y":
        assert table[f"{variable}_L1_order"][-1] > 2.85


def test_the_same_law_by_formulas_has_the_same_error(gas):
    finer = {"Mesh/Cells": "64,64"}
    assert gas(CASES / "vortex-formulas.prm", finer).error() == pytest.approx(
        gas(CASES / "vortex.prm", finer).error(), rel=0.05)


def test_a_tube_converges_to_the_exact_shock_without_overshoots(gas):
    coarse = gas(CASES / "tube.prm")
    fine = gas(CASES / "tube.prm", {"Mesh/Cells": 800}, csv=True)
    assert fine.error() < coarse.error() / 3

    # Mass and momentum across a shock from density 2 to density 1, for c = 2.
    velocity = np.sqrt(2)
    cells = fine.cells()
    plateau = cells[(cells["x"] > 0) & (cells["x"] < 0.6)]
    assert plateau["rho"] == pytest.approx(2, rel=2e-3)
    assert plateau["u"] == pytest.approx(velocity, rel=2e-3)
    assert cells["x"][cells["rho"] < 1.5][0] == pytest.approx(2 * velocity * 0.25, abs=2 / 800)
    assert cells["rho"].min() > 1 - 1e-6


def test_gas_that_parts_stays_positive_and_keeps_its_mass(gas):
    parting = {"Initial state/rho": 1, "Initial state/u": "if(x < 0, -20, 20)"}
    summary = gas(CASES / "tube.prm", parting | {"End time": 0.04}).summary
    assert 0 < summary["min"]["rho"] < 1e-2
    assert summary["integrals"]["rho"] == pytest.approx(2, rel=1e-12)


def test_a_users_admissibility_rule_refuses_a_case(gas):
    result = gas(CASES / "tube.prm", {"Initial state/rho": "x"}, status=2)
    assert "rho must be positive" in result.err


def test_an_adaptive_burst_keeps_its_mass_and_its_bits_on_two_ranks(gas):
    small = {"Mesh/Cells": "32,32"}
    alone = gas(CASES / "burst.prm", small, csv=True)
    assert alone.cells()["level"].max() == 2
    assert alone.summary["integrals"]["rho"] == pytest.approx(
        alone.summary["initial_integrals"]["rho"], rel=1e-12)
    assert gas(CASES / "burst.prm", small, ranks=2).checksum == alone.checksum


def test_a_stopped_burst_resumes_on_two_ranks_to_the_same_bits(gas):
    small = {"Mesh/Cells": "32,32", "End time": 0.15}
    stopped = gas(CASES / "burst.prm", small | {"Checkpoint/Stop after steps": 9}, status=3)
    resumed = gas(CASES / "burst.prm", small, "--resume", ranks=2, folder=stopped.folder)
    assert "checkpoint-9" in resumed.out
    assert resumed.checksum == gas(CASES / "burst.prm", small).checksum


def test_korens_limiter_loses_at_extrema_the_order_that_h3lc_keeps(tmp_path):
    finest = {row[0]: [float(word) for word in row[2:]]
              for row in table_from([PROJECT / "limiter"], tmp_path)}
    assert finest["H3Lc"][1::2] == pytest.approx([3, 3], abs=0.05)
    assert 2 < finest["Koren"][1] < 2.8
    assert 1 < finest["Koren"][3] < 2


def test_splitting_with_implicit_diffusion_is_second_order_on_two_ranks(tmp_path):
    command = [*os.environ["TERCET_MPIEXEC"].split(), "2", PROJECT / "advection_diffusion",
               EXAMPLES / "advection_diffusion/hump.prm"]
    errors = np.array(table_from(command, tmp_path), dtype=float)[:, 1:]
    assert errors.shape == (3, 2)
    l1_order, linf_order = np.log2(errors[:-1] / errors[1:]).min(axis=0)
    assert l1_order > 1.9 and linf_order > 1.5
    assert errors[-1, 1] < 1e-3
