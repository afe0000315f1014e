"""A resumed run keeps its variant of the scheme, unless the case names the other."""

import shutil
from pathlib import Path

import pytest

from cases import LOCAL, PAPER, advection, box
from checkpoints import stop_at

HERE = Path(__file__).parent


def stored(name, tmp_path):
    return shutil.copytree(HERE / name, tmp_path / name)


def test_format_1_goes_on_with_the_papers_variant(tercet, tmp_path):
    folder = stored("format_1", tmp_path)
    case = folder / "case.prm"
    run = tercet(case, {"Scheme/Reconstruction": "MP5"}, "--resume", folder=folder, status=2)
    assert "Set Scheme/Variant = local" in run.err
    run = tercet(case, {"End time": 0.11}, "--resume", folder=folder)
    assert run.summary["variant"] == "paper" and "Changed" not in run.out


def test_format_1_can_change_to_the_local_variant(tercet, tmp_path):
    folder = stored("format_1", tmp_path)
    run = tercet(folder / "case.prm", LOCAL, "--resume", folder=folder, csv=True)
    assert "Scheme/Variant = local, but the checkpoint has paper" in run.out
    cells = run.cells()
    assert cells["rho"] == pytest.approx(1 + 0.5 * cells["x"] + cells["y"] - 0.2, rel=1e-12)


def test_format_2_opens_for_ever(tercet, tmp_path):
    """The checkpoint is never written anew. Without its range, the corners would overshoot."""
    folder = stored("format_2", tmp_path)
    run = tercet(folder / "case.prm", None, "--resume", folder=folder, ranks=2)
    assert "checkpoint-10" in run.out and "Changed" not in run.out
    summary = run.summary
    assert (summary["variant"], summary["time"]) == ("local", 0.5)
    assert summary["integrals"]["u"] == pytest.approx(2.25, rel=1e-13)
    assert 2 - 1e-3 < summary["min"]["u"] and 2.95 < summary["max"]["u"] < 3 + 1e-3


def test_format_3_opens_for_ever(tercet, tmp_path):
    """The checkpoint is never written anew. Its inlet gives half its speed, as it remembers to."""
    folder = stored("format_3", tmp_path)
    summary = tercet(folder / "case.prm", {"Scheme/Variant": "local", "End time": 0.7}, "--resume",
                     folder=folder).summary
    assert summary["outflows_since"] == 0 and "paper's variant" in summary["warnings"][0]
    entered = -summary["outflows"]["Left"]["rho"]
    assert entered == pytest.approx(1.4 * 0.005 * 0.5 * 0.7, rel=0.01)
    assert summary["integrals"]["rho"] == pytest.approx(0.7 + entered, rel=1e-5)


def test_outflows_count_from_a_checkpoint_that_has_none(tercet, tmp_path):
    folder = stored("format_1", tmp_path)
    (folder / "history.csv").write_text("step,time,dt,cells,rho_integral\n0,0,0,288,4\n")
    run = tercet(folder / "case.prm", {"End time": 0.11}, "--resume", folder=folder)
    assert run.summary["outflows_since"] == 0.1
    lost = sum(side["rho"] for side in run.summary["outflows"].values())
    assert lost == pytest.approx(2 * 0.01, rel=1e-10)
    assert run.history["rho_integral"][0] == 4


def test_auto_keeps_the_papers_variant_to_the_same_bits(tercet):
    folder = tercet("shu-osher", PAPER | stop_at(20), status=3).folder
    resumed = tercet("shu-osher", None, "--resume", folder=folder)
    assert resumed.checksum == tercet("shu-osher", PAPER).checksum


def test_a_change_to_the_papers_variant_finds_its_alpha(tercet):
    case = box(1, 50) | advection(1, "sin(2*pi*x)") | {"End time": 1, "Boundaries/All": "periodic"}
    folder = tercet(None, case | stop_at(5), status=3).folder
    resumed = tercet(None, case | PAPER, "--resume", folder=folder)
    assert resumed.summary["alpha"] == pytest.approx(tercet(None, case | PAPER).summary["alpha"])


def test_a_scalars_range_survives_a_restart(tercet):
    """The inflow that set the range has ended by the time of the stop."""
    case = box(2, 32) | advection("1, 0.6", 0) | {
        "End time": 0.7, "Boundaries/All": "prescribed",
        "Boundary state/u": "abs(x - t + 0.2) + abs(y - 0.6*t - 0.2) < 0.2"}
    folder = tercet(None, case | stop_at(30), status=3).folder
    resumed = tercet(None, case, "--resume", folder=folder, ranks=3)
    assert resumed.checksum == tercet(None, case).checksum
    assert 0.9 < resumed.history["u_max"].max() < 1.001
