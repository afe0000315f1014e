"""What configuring and ./quickstart say of unfit libraries. Stubs play those, and apt."""

import os
import re
import subprocess
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2]
CONFIGURE = [os.environ["TERCET_CMAKE"], "-S", SOURCE, "-B", "build", "-DTERCET_TESTS=OFF"]
FEATURES = ["MPI", "P4EST", "TRILINOS", "HDF5", "LAPACK"]


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "DEAL_II_DIR", "xsimd_ROOT", "CXX":
        monkeypatch.delenv(name, raising=False)


def run(*command, fails=True, **environment):
    """What the command says, on one line."""
    process = subprocess.run(command, text=True, timeout=600, env=os.environ | environment,
                             stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert (process.returncode != 0) == fails, process.stdout
    return " ".join(process.stdout.split())


def stub_package(name, version, text=""):
    prefix = Path(f"{name}-{version}").resolve()
    folder = prefix / "lib/cmake" / name
    folder.mkdir(parents=True)
    (folder / f"{name}ConfigVersion.cmake").write_text(f'set(PACKAGE_VERSION "{version}")\n')
    (folder / f"{name}Config.cmake").write_text(text)
    return prefix


def stub_deal_ii(version, missing=()):
    return stub_package("deal.II", version, f"set(DEAL_II_VERSION {version})\n" + "".join(
        f"set(DEAL_II_WITH_{feature} {feature not in missing})\n" for feature in FEATURES))


@pytest.mark.parametrize("missing", [["MPI", "HDF5", "LAPACK"], ["P4EST", "TRILINOS"]])
def test_configuring_names_the_features_that_deal_ii_lacks(missing):
    said = run(*CONFIGURE, f"-DDEAL_II_DIR={stub_deal_ii('9.8.0', missing)}")
    assert re.findall(r"DEAL_II_WITH_(\w+)", said) == missing


def test_a_named_deal_ii_is_used_or_refused_even_where_another_was_found_before(tmp_path):
    run(*CONFIGURE, f"-Ddeal.II_DIR={os.environ['TERCET_DEAL_II_PACKAGE']}", fails=False)
    old = stub_deal_ii("9.3.2")
    assert f"{old}/lib/cmake/deal.II is 9.3.2" in run(*CONFIGURE, DEAL_II_DIR=old)
    assert f"no deal.II in {tmp_path}/typo" in run(*CONFIGURE, DEAL_II_DIR=tmp_path / "typo")
    assert "is 9.3.2" in run(*CONFIGURE, f"-Ddeal.II_DIR={old}/lib/cmake/deal.II")
    assert "is 7.6.0" in run(*CONFIGURE, f"-Dxsimd_DIR={stub_package('xsimd', '7.6.0')}"
                             "/lib/cmake/xsimd", DEAL_II_DIR=os.environ["TERCET_DEAL_II_PREFIX"])


@pytest.fixture
def quickstart(tmp_path):
    """On a system that has nothing installed, and offers Ubuntu 22.04's versions or Debian 13's."""
    (tmp_path / "bin").mkdir()

    def call(deal_ii, xsimd, **options):
        offers = f"libdeal*) v={deal_ii};; libxsimd*) v={xsimd};; *) v=4:11.2.0-1;;"
        stubs = {"dpkg-query": "exit 1", "sudo": 'exec "$@"', "mpirun": "", "cmake": "",
                 "apt-get": 'echo "apt-get $*"',
                 "apt-cache": f'case $2 in {offers} esac; echo "  Candidate: $v"'}
        for name, line in stubs.items():
            (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{line}\n")
            (tmp_path / "bin" / name).chmod(0o755)
        return run(SOURCE / "quickstart", "--tools", TERCET_BUILD=tmp_path / "build",
                   PATH=f"{tmp_path}/bin:{os.environ['PATH']}", **options)

    return call


def test_quickstart_installs_nothing_where_the_versions_are_too_old(quickstart):
    said = quickstart("9.3.2-1", "7.6.0-2")
    assert "apt-get install" not in said
    assert re.search(r"ii-dev 9\.3\.2.*DEAL_II_DIR.*xsimd-dev 7\.6.*xsimd_ROOT", said)
    assert re.search("install.*libdeal.*openmpi.*libxsimd",
                     quickstart("9.6.2-3", "13.2.0-1", fails=False))


def test_quickstart_leaves_out_what_the_user_names(quickstart):
    said = quickstart("9.3.2-1", "7.6.0-2", fails=False, DEAL_II_DIR=stub_deal_ii("9.10.0"),
                      xsimd_ROOT=stub_package("xsimd", "13.2.0"))
    assert "apt-get install" in said
    assert not re.search("libdeal|openmpi|libxsimd", said)


def test_quickstart_refuses_a_named_deal_ii_before_it_installs(quickstart, tmp_path):
    for folder, words in (stub_deal_ii("9.3.2"), "deal.II 9.3.2"), (tmp_path / "typo", "no deal"):
        said = quickstart("9.6.2-3", "13.2.0-1", DEAL_II_DIR=folder)
        assert f"{folder} holds {words}" in said and "apt-get" not in said
