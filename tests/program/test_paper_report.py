"""The command that runs the paper's experiments."""

import os
import re
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from cases import box, gas
from conftest import CASES

REPORT = CASES / "paper/report"


@pytest.mark.long
def test_the_report_has_its_tables_and_pictures_and_keeps_finished_runs(tmp_path):
    def report(*options):
        subprocess.run([sys.executable, REPORT, "--tiny", "--program", os.environ["TERCET"],
                        "--folder", tmp_path, *options], check=True)
        return (tmp_path / "report.md").read_text()

    text = report()
    assert "| 50 | 1.347e-3 | 2.63 | 1.347e-3 | 2.209e-3 | 2.57 | 2.209e-3 |" in text
    assert text.count("\n## ") == 7
    pictures = re.findall(r"!\[.*?\]\((.*?)\)", text)
    assert len(pictures) == 13 and all((tmp_path / name).is_file() for name in pictures)

    assert report("--only", "vortex") == text
    assert "Resuming" in (tmp_path / "vortex-H3Lc.log").read_text()


def test_enstrophy_counts_shear_and_not_compression(tercet, monkeypatch):
    monkeypatch.syspath_prepend(REPORT)
    from enstrophy import enstrophy

    def of(**velocity):
        run = tercet(None, box(2, 128) | gas(rho=1, p=1, **velocity) | {
            "End time": 1e-9, "Boundaries/All": "periodic", "Refinement/Levels": 1,
            "Refinement/Threshold": "none", "Refinement/Region": "x < 0.5"}, csv=True)
        return enstrophy(run.frames[0], (0, 1, 0, 1))

    # The cells at the sides and at the level jump are left out.
    assert of(u="sin(2*pi*y)") == approx(np.pi**2, rel=0.06)
    assert of(u="sin(2*pi*(x + 0.5*y))") == 0
