"""Ranks on several machines write one file. stand_ins/nfs_client.cc gives each rank a machine."""

import os
import sys

import pytest

from checkpoints import BLAST, assert_same_run, every, saved_steps, snapshot, stop_at

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the stand-in is for Linux")


@pytest.fixture
def on_nfs(tercet, monkeypatch):
    def run(*arguments, fault="", **options):
        with monkeypatch.context() as patch:
            patch.setenv("LD_PRELOAD", os.environ["TERCET_NFS_CLIENT"])
            patch.setenv("NFS_FAULT", fault)
            return tercet(*arguments, ranks=3, **options)

    return run


@pytest.mark.parametrize("fault", ["", "no locks"])
def test_ranks_leave_each_others_bytes_alone(tercet, on_nfs, fault):
    stopped = on_nfs("blast", BLAST | stop_at(10), fault=fault, status=3)
    assert ("cannot be locked: No locks available" in stopped.out) == (fault == "no locks")
    resumed = tercet("blast", BLAST, "--resume", folder=stopped.folder)
    assert "checkpoint-10.h5, at step 10" in resumed.out
    assert_same_run(resumed, tercet("blast", BLAST))


def test_a_checkpoint_that_does_not_read_back_replaces_none(tercet, on_nfs):
    folder = tercet("blast", BLAST | every(4) | stop_at(7), status=3).folder
    before = snapshot(folder, "checkpoint-*")
    run = on_nfs("blast", BLAST | every(4), "--resume", fault="lose checkpoint-8.h5",
                 folder=folder, status=1)
    assert run.err.count("checkpoint-8.h5: read back from the disk") == 1
    assert saved_steps(folder) == [4, 7] and snapshot(folder, "checkpoint-*") == before
