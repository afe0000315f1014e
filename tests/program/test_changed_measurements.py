"""A resumed run that measures other things loses no value, and mixes none."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from checkpoints import stop_at
from conftest import read_table


def stretch(values):
    """The rows that have a value, and those values without repeats."""
    rows = np.flatnonzero(~np.isnan(values))
    return rows.tolist(), sorted(set(np.round(values[rows], 9)))


def resume(tercet, folder, keys, step, **options):
    return tercet("sod", keys | stop_at(step), "--resume", folder=folder, status=3, **options)


def test_another_formula_gets_another_column(tercet):
    def keys(a, integrals):
        return {"Definitions": f"a = {a}", "Output/Fields": "f = a; g = 2*f; same = 7",
                "Output/Integrals": integrals, "Output/Probes": 0.5}

    folder = tercet("sod", keys(1, "k = g; gone = 5; m = 3") | stop_at(2), status=3).folder
    saved = (folder / "checkpoint-2.h5").read_bytes()
    for ranks in 1, 2:  # The second time is as after a kill.
        for path in folder.glob("checkpoint-*"):
            path.unlink()
        (folder / "checkpoint-2.h5").write_bytes(saved)
        run = resume(tercet, folder, keys(4, "m = 3.0; k = g"), 4, ranks=ranks)
        assert [f"{name} has another formula" in run.out for name in ("f", "g", "k", "same", "m")
                ] == [True] * 3 + [False] * 2
    run = resume(tercet, folder, keys(4, "k = g; gone = 6"), 5)
    assert "earlier values of gone_integral as gone_integral_until_4" in run.out

    history, probes = run.history, read_table(folder / "probes.csv")
    assert {name: stretch(history[name]) for name in history.dtype.names[13:]
            if "_integral" in name} == {
        "k_integral": ([3, 4, 5], [8]), "k_integral_until_2": ([0, 1, 2], [2]),
        "gone_integral": ([5], [6]), "gone_integral_until_4": ([0, 1, 2], [5]),
        "m_integral": ([0, 1, 2, 3, 4], [3])}
    assert {name: stretch(probes[name]) for name in probes.dtype.names[6:]} == {
        "f": ([3, 4, 5], [4]), "f_until_2": ([0, 1, 2], [1]), "same": (list(range(6)), [7]),
        "g": ([3, 4, 5], [8]), "g_until_2": ([0, 1, 2], [2])}


def test_a_number_in_probes_csv_stands_for_one_position(tercet):
    first = {"Output/Probes": "0.1; 0.2", "Output/Lines": "0, 1"}
    folder = tercet("sod", first | stop_at(1), status=3).folder
    run = resume(tercet, folder, {"Output/Probes": "0.3; 0.2", "Output/Lines": "0, 0.5"}, 2)
    assert "x = 0.1, number 1 in probes.csv, ends here" in run.out
    assert "x = 0.3 is new, and gets number 3" in run.out and "x = 0.2" not in run.out
    assert "Output/Lines = 0, 0.5, but the checkpoint has 0, 1" in run.out
    resume(tercet, folder, {"Output/Probes": "0.2; 0.1; 0.3", "Output/Formats": "auto"}, 3, ranks=2)
    assert read_table(folder / "probes.csv")[["probe", "x"]].tolist() == [
        (1, 0.1), (2, 0.2), (1, 0.1), (2, 0.2), (3, 0.3), (2, 0.2), (2, 0.2), (1, 0.1), (3, 0.3)]


@pytest.mark.parametrize("formula, column", [(1, "k_integral"), (2, "k_integral_until_10")])
def test_a_released_checkpoint_is_compared_through_its_folder(tercet, tmp_path, formula, column):
    folder = Path(shutil.copytree(Path(__file__).parent / "format_2", tmp_path / "old"))
    (folder / "parameters.prm").write_text("include case.prm\nset Output/Integrals = k = 1\n")
    (folder / "history.csv").write_text("step,k_integral,time\n10,1,0.25\n")
    history = tercet(folder / "case.prm", {"Output/Integrals": f"k = {formula}"} | stop_at(11),
                     "--resume", folder=folder, status=3).history
    assert (history[column][0], history["time"][0]) == (1, 0.25) and np.isnan(history["dt"][0])
    assert history["k_integral"][1] == pytest.approx(formula)
    assert np.isnan(history["k_integral"][0]) == (formula == 2)


def test_the_most_measurements_fit_into_a_checkpoint(tercet):
    formulas = "; ".join(f"{'n' * 300}{i} = {'+'.join(['rho'] * 99)}" for i in range(64))
    keys = {"Output/Fields": formulas, "Output/Integrals": formulas,
            "Output/Lines": "; ".join(f"1/3, 1/{4 + i}" for i in range(64))}
    folder = tercet("sod", keys | stop_at(1), status=3).folder
    assert "Changed" not in resume(tercet, folder, keys, 2).out
