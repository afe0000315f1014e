"""What the installed package does, and what it says when it cannot be built or run."""

import os
import platform
import re
import subprocess
import sys
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2]
PREFIX = Path(os.environ["TERCET_PREFIX"])
CMAKE = os.environ["TERCET_CMAKE"]


def run(*command):
    return subprocess.run([str(word) for word in command], text=True, timeout=600,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def test_the_installed_program_runs_an_installed_case(tercet, monkeypatch):
    monkeypatch.setenv("TERCET", str(PREFIX / "bin/tercet"))
    assert tercet(PREFIX / "share/tercet/prm/examples/sod.prm").error() < 1e-2


def test_the_installed_python_package_finds_the_installed_program(tmp_path):
    script = "import sys, tercet; assert tercet.run(sys.argv[1]).frame().time > 0"
    environment = {"PYTHONPATH": str(PREFIX / "lib/python3/dist-packages"), "TERCET": ""}
    subprocess.run([sys.executable, "-c", script, PREFIX / "share/tercet/prm/examples/sod.prm"],
                   cwd=tmp_path, env=os.environ | environment, check=True)


def test_the_package_does_not_point_into_the_sources():
    files = list(PREFIX.glob("**/cmake/Tercet/*.cmake"))
    assert files
    assert not [file for file in files if str(SOURCE) + "/" in file.read_text()]


def test_each_faulty_member_gets_one_readable_compile_error():
    result = run(CMAKE, "--build", os.environ["TERCET_PROJECT"], "--target", "faulty_extensions")
    errors = re.findall(r": error: (.*)", result.stdout)
    assert all("Tercet: " in error for error in errors), result.stdout
    members = ["int dimension", "conserved_names(", "> flux(", "wave_speeds(", "to_conserved(",
               "admissible(", "normal_component(", " scales(", "source(", "numerical_flux_name",
               "change_from_waves", "wave_scales(", "operator()("]
    assert [sum(member in error for error in errors) for member in members] == [1] * len(members)


@pytest.mark.skipif(platform.machine() != "x86_64", reason="only x86-64 is checked")
def test_a_processor_without_the_instructions_is_told_so_before_any_initialiser(tmp_path):
    # No processor has both AMD's XOP and AVX-512.
    main = tmp_path / "main.cc"
    main.write_text("[[gnu::constructor(101)]] void crash() { __builtin_trap(); } int main() {}")
    built = run(os.environ["TERCET_CXX"], "-O2", "-mxop", "-mavx512f", main,
                SOURCE / "source/base/processor_check.cc", "-o", tmp_path / "program")
    assert built.returncode == 0, built.stdout
    result = run(tmp_path / "program")
    assert result.returncode == 1
    assert re.match(r"This processor lacks .*(xop|avx512f)", result.stdout)


def test_the_program_and_users_programs_hold_the_processor_check():
    for program in PREFIX / "bin/tercet", Path(os.environ["TERCET_PROJECT"]) / "limiter":
        assert b".preinit_array" in program.read_bytes()
