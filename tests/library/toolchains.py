"""A deal.II as candi and Spack build it. Each is played by this one, with changed CMake files."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2]
CMAKE = os.environ["TERCET_CMAKE"]
PREFIX = Path(os.environ["TERCET_PREFIX"])
DEAL_II = [Path(os.environ[f"TERCET_DEAL_II_{name}"]) for name in ("PACKAGE", "PREFIX")]
MPICXX = shutil.which("mpicxx")
needs_mpicxx = pytest.mark.skipif(not MPICXX, reason="there is no mpicxx")

USES_MPI = """#include <tercet/base/mpi_scope.h>
#include <mpi.h>
int main(int argc, char **argv)
{
  const tercet::MpiScope mpi(argc, argv);
  return MPI_Barrier(MPI_COMM_WORLD);
}
"""


def run(*command, fails=False):
    process = subprocess.run([str(word) for word in command], text=True, timeout=600,
                             stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert (process.returncode != 0) == fails, process.stdout
    return process.stdout


def changed_package(package, prefix, root, change):
    """Mirrors `prefix` in `root` by links, but for the files in its folder `package`."""
    for name in package.relative_to(prefix).parts:
        root.mkdir()
        for entry in prefix.iterdir():
            if entry.name != name:
                (root / entry.name).symlink_to(entry)
        prefix, root = prefix / name, root / name
    root.mkdir()
    for file in package.glob("*.cmake"):
        (root / file.name).write_text(change(file.read_text()))
    return root


def with_variable(name, value):
    return lambda text: re.sub(rf'(?i)(set\({name} )".*"', rf'\1"{value}"', text)


def without_mpi(text):
    folders = [re.escape(word[2:]) for word in run(MPICXX, "-show").split() if word[:2] == "-I"]
    paths = "|".join([*folders, r'[^";]*/libmpi(_[^";/]*|ch\w*|cxx)?\.so'])
    return re.sub(rf'(?<=[";])({paths})(;|(?="))', "", text)


@pytest.fixture
def configure(tmp_path, monkeypatch):
    """Configures a project against a changed deal.II, and returns what CMake says."""
    monkeypatch.delenv("CXX", raising=False)

    def call(project, change, *options, **expectation):
        deal_ii = changed_package(*DEAL_II, tmp_path / "deal.II", change)
        return run(CMAKE, "-S", project, "-B", tmp_path / "build", "-G", "Unix Makefiles",
                   f"-Ddeal.II_DIR={deal_ii}", *options, **expectation)

    return call


def built_with(compiler):
    return lambda text: with_variable("DEAL_II_CXX_COMPILER", compiler)(without_mpi(text))


def compiler_in(folder):
    (file,) = folder.glob("build/CMakeFiles/*/CMakeCXXCompiler.cmake")
    return re.search(r'CMAKE_CXX_COMPILER "(.*)"', file.read_text())[1]


def write_project(folder, lines, main):
    (folder / "main.cc").write_text(main)
    (folder / "CMakeLists.txt").write_text("\n".join(
        ["cmake_minimum_required(VERSION 3.21)", *lines, ""]))


@needs_mpicxx
@pytest.mark.parametrize("own_choice", [None, shutil.which("c++")])
def test_tercet_finds_the_mpi_of_a_deal_ii_built_with_mpicxx(
        configure, tmp_path, monkeypatch, own_choice):
    if own_choice:
        monkeypatch.setenv("CXX", own_choice)
    configure(SOURCE, built_with(MPICXX), "-DTERCET_TESTS=OFF", "-DTERCET_UNITY=OFF")
    assert compiler_in(tmp_path) == (own_choice or MPICXX)
    run("make", "-C", tmp_path / "build/source", "base/communicator.cc.o")


FIND, PROJECT = "find_package(Tercet REQUIRED)", "project(Mine LANGUAGES C CXX)"


@needs_mpicxx
@pytest.mark.parametrize("start", [[FIND, PROJECT], [PROJECT, FIND]], ids=["before", "after"])
def test_so_does_a_project_that_finds_tercet_before_or_after_project(configure, tmp_path, start):
    (installed,) = PREFIX.glob("**/cmake/Tercet")
    tercet = changed_package(installed, PREFIX, tmp_path / "tercet", without_mpi)
    write_project(tmp_path, [*start, "add_executable(mine main.cc)",
                             "target_link_libraries(mine PRIVATE Tercet::Tercet)"], USES_MPI)
    configure(tmp_path, built_with(MPICXX), f"-DTercet_DIR={tercet}")
    assert (compiler_in(tmp_path) == MPICXX) == (start[0] == FIND)
    run(CMAKE, "--build", tmp_path / "build")
    run(tmp_path / "build/mine")


@needs_mpicxx
def test_a_wrapper_that_is_not_there_is_named(configure):
    said = configure(SOURCE, built_with("/no/module/mpicxx"), "-DTERCET_TESTS=OFF", fails=True)
    assert "-DCMAKE_CXX_COMPILER=/no/module/mpicxx" in said


def test_repeated_linker_flags_stay_and_a_missing_linker_goes(configure, tmp_path):
    write_project(tmp_path, [
        PROJECT, f'add_subdirectory("{SOURCE}" tercet)', "add_executable(mine main.cc)",
        "target_link_options(mine PRIVATE",
        "  $<TARGET_PROPERTY:Tercet::Tercet,INTERFACE_LINK_OPTIONS>)"], "int main() {}\n")
    flags = "-Wl,-rpath -Wl,/spack/mpi -fuse-ld=missing -Wl,-rpath -Wl,/spack/hwloc"
    said = configure(tmp_path, with_variable("DEAL_II_LINKER_FLAGS", flags))
    assert "deal.II's linker, missing, is not installed" in said
    run(CMAKE, "--build", tmp_path / "build", "--target", "mine")
    assert b"/spack/mpi:/spack/hwloc" in (tmp_path / "build/mine").read_bytes()
