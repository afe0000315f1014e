"""Damaged checkpoints, full disks and failing runs."""

import re
import resource
import shutil

import pytest

from cases import box, gas
from checkpoints import BLAST, assert_same_run, every, saved_steps, snapshot, stop_at


def with_changed_byte(data, position):
    changed = bytearray(data)
    changed[position] ^= 0x10
    return changed


def test_the_older_checkpoint_stands_in_for_a_damaged_one(tercet, tmp_path):
    unbroken = tercet("blast", BLAST)
    original = tercet("blast", BLAST | every(4) | stop_at(7), status=3).folder
    sound = (original / "checkpoint-7.h5").read_bytes()
    in_seal = [0, sound.index(b"format") + 7, sound.index(b"checksum") + 9, 511]
    damages = [None, b"", sound[:len(sound) // 2], sound[:100], sound + b"\0"] + [
        with_changed_byte(sound, at) for at in [*in_seal, 512, 620, 30000, len(sound) // 2, -1]]
    for number, damaged in enumerate(damages):
        folder = shutil.copytree(original, tmp_path / f"damage-{number}")
        (folder / "checkpoint-7.h5").unlink()
        if damaged is not None:
            (folder / "checkpoint-7.h5").write_bytes(damaged)
        run = tercet("blast", BLAST, "--resume", folder=folder, ranks=1 + number % 3)
        assert "checkpoint-4.h5, at step 4" in run.out
        assert ("checkpoint-7.h5 is damaged" in run.out) == (damaged is not None)
        assert_same_run(run, unbroken)
        assert saved_steps(folder) == [4, unbroken.summary["steps"]]


def test_without_a_sound_checkpoint_each_is_named_and_none_is_removed(tercet):
    folder = tercet("blast", BLAST | every(4) | stop_at(7), status=3).folder
    for path in folder.glob("checkpoint-*"):
        path.write_bytes(with_changed_byte(path.read_bytes(), 1000))
    before = snapshot(folder)
    message = tercet("blast", BLAST, "--resume", folder=folder, status=2, ranks=2).err
    assert message.count("checkpoint-4.h5") == message.count("checkpoint-7.h5") == 1
    assert "--overwrite" in tercet("blast", BLAST, folder=folder, status=2).err
    assert snapshot(folder) == before


def test_a_later_format_is_refused_and_not_taken_for_damage(tercet):
    folder = tercet("blast", BLAST | every(4) | stop_at(7), status=3).folder
    path = folder / "checkpoint-7.h5"
    path.write_bytes(re.sub(
        rb"format 3(\nbytes \d+\nchecksum )(\w+)",
        lambda seal: b"format 4%s%016x" % (seal[1], int(seal[2], 16) + 1), path.read_bytes()))
    assert "has format 4" in tercet("blast", BLAST, "--resume", folder=folder, status=2).err
    assert saved_steps(folder) == [4, 7]


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_full_disk_names_the_file_and_spares_the_earlier_checkpoint(tercet, monkeypatch, ranks):
    """A checkpoint takes 8.4 MB here, and MPI itself needs files of 4 MB."""
    monkeypatch.setenv("OMPI_MCA_btl_sm_segment_size", str(4 << 20))  # Open MPI 5 would take more.
    case = box(2, 512) | gas(rho="1 + x", p=1) | {"End time": 0.002, "Boundaries/All": "wall"}
    folder = tercet(None, case | stop_at(1), status=3).folder
    run = tercet(None, case | every(1), "--resume", folder=folder, ranks=ranks, status=1,
                 before=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (7_000_000,) * 2))
    assert run.err.count("checkpoint-2.h5: File too large") == 1 and "HDF5" not in run.err
    assert [path.name for path in folder.glob("checkpoint-*")] == ["checkpoint-1.h5"]
    assert_same_run(tercet(None, case, "--resume", folder=folder), tercet(None, case))


def test_a_frame_that_cannot_be_written_is_made_up_for(tercet):
    folder = tercet("blast", BLAST | stop_at(1), status=3).folder
    obstacle = folder / "solution-0001.csv.part"
    (obstacle / "notes").mkdir(parents=True)
    run = tercet("blast", BLAST, "--resume", folder=folder, status=1)
    assert "solution-0001.csv" in run.err and len(saved_steps(folder)) == 2
    shutil.rmtree(obstacle)
    assert_same_run(tercet("blast", BLAST, "--resume", folder=folder), tercet("blast", BLAST))


def test_a_failed_run_goes_on_from_its_last_sound_state_once_mended(tercet):
    case = box(1, 64) | gas(rho=1, p=1) | {
        "End time": 0.1, "Boundaries/All": "prescribed", "Boundary state/p": 1}
    failed = tercet(None, case | {"Boundary state/rho": "1 + sqrt(0.05 - t)"}, ranks=2, status=1)
    step = int(failed.history["step"][-1])
    assert step > 0 and f"checkpoint-{step}.h5" in failed.err
    run = tercet(None, case | {"Boundary state/rho": 1}, "--resume", folder=failed.folder)
    assert f"at step {step}," in run.out
    assert run.history["step"].tolist() == list(range(run.summary["steps"] + 1))
