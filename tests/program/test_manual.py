"""The case files and commands in the README and the tutorial work as they are written."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from conftest import CASES

ROOT = CASES.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "doc").rglob("*.md"))]

# These two would run this test again, or take minutes.
SHORTENED = {"--test": ["--show-only"], "--paper": ["--tiny", "--only", "advection-2d"]}


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A folder like a user's, in which quickstart finds this build and nothing to install."""
    (tmp_path / "prm").symlink_to(CASES)
    (tmp_path / "bin").mkdir()
    for name, line in [("quickstart", f'exec {shlex.quote(str(ROOT / "quickstart"))} "$@"'),
                       ("bin/dpkg-query", "printf installed")]:
        (tmp_path / name).write_text(f"#!/bin/sh\n{line}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"), prepend=os.pathsep)
    monkeypatch.setenv("TERCET_BUILD", str(Path(os.environ["TERCET"]).parent))
    monkeypatch.setenv("TERCET_RANKS", "2")
    monkeypatch.setenv("PYTHONUSERBASE", str(tmp_path / "home"))
    return tmp_path


@pytest.mark.parametrize("page", [
    "README.md", pytest.param("doc/tutorial.md", marks=pytest.mark.long)])
def test_what_a_page_quotes_runs(checkout, page):
    for kind, text in re.findall(r"(?ms)^```(\w*)\n(.*?)^```", (ROOT / page).read_text()):
        assert kind in ("prm", "sh")
        if kind == "prm":
            (checkout / re.match(r"# (\S+\.prm)", text)[1]).write_text(text)

    scripts = re.findall(r"(?ms)^```sh\n(.*?)^```", (ROOT / page).read_text())
    for line in "".join(scripts).splitlines():
        words = shlex.split(line, comments=True)
        subprocess.run(words + SHORTENED.get(words[-1], []), cwd=checkout, check=True,
                       stdin=subprocess.DEVNULL)
    for case in checkout.glob("*.prm"):
        assert (checkout / "output" / case.stem / "solution-0001.png").exists()
    subprocess.run([sys.executable, "-c", "import tercet; tercet.run('prm/examples/sod.prm')"],
                   cwd=checkout, check=True, env=os.environ | {"TERCET": ""})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?ms)^```.*?^```|`[^`]*`", "", page.read_text())
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text().lower())
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


def test_the_gallery_has_every_case():
    gallery = (ROOT / "doc/gallery.md").read_text()
    assert [case.name for case in CASES.glob("*/*.prm") if f"/{case.name}" not in gallery] == []


def test_the_pictures_stay_under_8_mb():
    assert 0 < sum(path.stat().st_size for path in (ROOT / "doc").rglob("*.png")) < 8e6


def test_includes_follow_the_order_of_the_folders():
    page = (ROOT / "doc/contributing.md").read_text()
    table = page[page.index("| The files at the top"):page.index("Many files compile")]
    order = re.findall(r"`(\w+)`", " ".join(row.split("|")[1] for row in table.split("\n") if row))
    assert set(order) == {path.parent.name for path in ROOT.glob("include/tercet/*/*.h")}
    for place, folder in enumerate(order):
        for path in [*ROOT.glob(f"source/{folder}/**/*.cc"),
                     *ROOT.glob(f"include/tercet/{folder}/**/*.h")]:
            included = re.findall(r"#include <tercet/(\w+)/", path.read_text())
            assert set(included) <= set(order[place:]), path
