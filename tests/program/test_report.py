"""report.html shows a run however it has ended."""

from html.parser import HTMLParser

import pytest

from conftest import CASES

pytestmark = pytest.mark.usefixtures("pictures")

PNG = {"Output/Formats": "png", "Output/Picture width": 200}
TUBE = PNG | {"Mesh/Cells": 40, "End time": 0.2, "Output/Interval": 0.05, "Output/Probes": 0.6,
              "Output/Integrals": "heat = p", "Output/Lines": "0.2, 0.8"}


class Page(HTMLParser):
    """The elements of a folder's report, whose files must all exist."""

    def __init__(self, folder):
        super().__init__()
        self.elements = []
        self.feed((folder / "report.html").read_text())
        self.frames = [(item["text"].strip(), item["data-pictures"].split())
                       for item in self.elements if "data-pictures" in item]
        self.files = {item[key] for item in self.elements for key in ("src", "href") if key in item}
        self.files |= {name for _, names in self.frames for name in names}
        assert [name for name in self.files if not (folder / name).is_file()] == []
        self.status = self.texts("p")[0]

    def handle_starttag(self, tag, attributes):
        self.elements.append(dict(attributes, tag=tag, text=""))

    def handle_data(self, data):
        if self.elements:
            self.elements[-1]["text"] += data

    def texts(self, tag):
        return [item["text"].strip() for item in self.elements if item["tag"] == tag]


def pictures_in(folder):
    return {path.name for path in folder.glob("*.png")}


def test_a_stopped_and_resumed_run_shows_every_picture(tercet):
    folder = tercet("sod", TUBE | {"Checkpoint/Stop after steps": 9}, status=3).folder
    page = Page(folder)
    assert page.status.startswith("Stopped") and "--resume" in page.status
    assert 1 < len(page.frames) < 5 and pictures_in(folder) <= page.files

    run = tercet("sod", TUBE, "--resume", folder=folder, ranks=2)
    page = Page(folder)
    assert page.status == "Finished at t = 0.2." and f"{folder}/report.html" in run.out
    assert page.frames == [
        (f"frame {n}, t = {0.05 * n:g}", [f"solution-000{n}.png", f"line-1-000{n}.png"])
        for n in range(5)]
    assert {"probes.png", "integrals.png"} < pictures_in(folder) <= page.files
    figures, setup, parameters = page.texts("pre")
    assert f"in {run.summary['steps']} steps" in figures and figures in run.out
    assert "euler in 1D" in setup and parameters == (folder / "parameters.prm").read_text().strip()


def test_frames_without_a_picture_are_left_out_of_the_film(tercet):
    folder = tercet("sod", TUBE | {"Output/Formats": "csv", "End time": 0.1,
                                   "Checkpoint/At end": "true"}).folder
    tercet("sod", TUBE, "--resume", folder=folder)
    assert [text for text, _ in Page(folder).frames] == ["frame 3, t = 0.15", "frame 4, t = 0.2"]


def test_a_failed_run_gives_its_reason_and_its_plots(tercet):
    run = tercet("shu-osher", TUBE | {"Source/rho": "if(t < 0.07, 0, sqrt(-t))"}, status=1)
    page = Page(run.folder)
    assert page.status.startswith("Failed. ") and page.status[len("Failed. "):] in run.err
    assert len(page.frames) == 3 and "probes.png" in page.files


def test_a_steady_run_that_has_not_settled_says_so_with_its_warning(tercet):
    run = tercet("aerofoil", PNG | {"Refinement/Levels": 0, "Steady/Most steps": 5})
    page = Page(run.folder)
    assert "without a steady state" in page.status
    assert page.texts("p")[1:] == run.summary["warnings"] != []
    assert {"residual.png", "forces.png", "surface-0001.png"} < page.files


def test_a_study_shows_its_table_and_leads_to_each_mesh(tercet):
    stop = {"Checkpoint/Stop after steps": 30}
    folder = tercet("sod", TUBE | stop, "--convergence", 2, status=3).folder
    assert Page(folder).status.startswith("Mesh 2 has stopped")

    run = tercet("sod", TUBE, "--convergence", 2, "--resume", folder=folder)
    page = Page(folder)
    assert {"convergence.png", "cells-40/report.html", "cells-80/solution-0004.png"} < page.files
    assert "Error in rho" in page.texts("pre")[0] and page.texts("pre")[0] in run.out
    assert len(page.frames) == 2 and len(Page(folder / "cells-80").frames) == 5


def test_a_users_text_stays_text(tercet, tmp_path):
    name = "<b>a &amp; \"b\" <img src=x><!--"
    case = tmp_path / f"{name}.prm"
    case.write_text(next(CASES.glob("*/sod.prm")).read_text())
    settings = PNG | {"End time": 0.01, "Output/Fields": "f = 0<u&&p>0"}
    folder = tmp_path / "<" / "pre><i>&lt;"
    page = Page(tercet(case, settings | {"Checkpoint/Stop after steps": 1}, folder=folder,
                       status=3).folder)
    assert page.texts("h1") == page.texts("title") == [name]
    assert str(folder) in page.status and name in page.texts("pre")[1]
    assert "0<u&&p>0" in page.texts("pre")[2] and page.texts("b") == page.texts("i") == []


def test_a_run_without_pictures_removes_an_old_report_but_not_a_users_page(tercet):
    folder = tercet("sod", PNG | {"End time": 0}).folder
    tercet("sod", {"End time": 0}, folder=folder)
    assert not (folder / "report.html").exists()
    (folder / "report.html").write_text("<!DOCTYPE html>mine")
    tercet("sod", {"End time": 0}, folder=folder)
    assert (folder / "report.html").read_text().endswith("mine")


def test_a_report_that_cannot_be_written_does_not_end_the_run(tercet, tmp_path):
    (tmp_path / "out/report.html").mkdir(parents=True)
    run = tercet("sod", TUBE, folder=tmp_path / "out")
    assert "The report is missing" in run.out and run.summary["time"] == 0.2
