"""Kernels kept on disk, in a copy of the solver whose files change between one process and the next."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import solver

PROBE = """
from solver.numerics.parallel import inlined, kernel
from solver.scale import SCALE

@inlined
def scaled(x):
    return SCALE * x

@kernel
def probe(x):
    return scaled(x)
"""
REPORT = "from solver.numerics.probe import probe; print(probe(1.0), len(probe.stats.cache_hits))"


@pytest.mark.slow
def test_with_no_writable_home_kernels_are_kept_in_a_private_temporary_folder_or_not_at_all(tmp_path):
    copy = tmp_path / "solver"
    shutil.copytree(Path(solver.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    (copy / "numerics" / "probe.py").write_text(PROBE)
    (copy / "scale.py").write_text("SCALE = 2.0")
    # Not even root can make a folder where a file is.
    (copy / "numerics" / "__pycache__").touch()
    environment = {"HOME": os.devnull, "TMPDIR": str(tmp_path), "PYTHONPATH": str(tmp_path)}

    def answer_and_hits():
        command = [sys.executable, "-B", "-c", REPORT]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert [answer_and_hits(), answer_and_hits()] == [["2.0", "0"], ["2.0", "1"]]
    (tmp_path / f"dishforge-kernels-{os.getuid()}").chmod(0o777)
    assert answer_and_hits() == ["2.0", "0"]


def test_a_kernel_is_kept_until_a_file_that_it_reads_changes_and_its_old_code_is_then_removed(tmp_path):
    copy, cache = tmp_path / "solver", tmp_path / "cache"
    shutil.copytree(Path(solver.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    (copy / "numerics" / "probe.py").write_text(PROBE)

    (copy / "scale.py").write_text("from solver import (\n    constants,\n)\nSCALE = constants.SCALE")

    def answer_and_hits(scale):
        (copy / "constants.py").write_text(f"SCALE = {scale}")
        os.utime(copy / "constants.py", (0, 0))  # as some installers leave every file
        environment = os.environ | {"NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": str(tmp_path)}
        command = [sys.executable, "-B", "-c", REPORT]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert answer_and_hits(1.0) == ["1.0", "0"]
    (copy / "exports.py").write_text("")
    assert answer_and_hits(1.0) == ["1.0", "1"]
    kept = len(list(cache.rglob("*")))
    assert answer_and_hits(0.5) == ["0.5", "0"]
    assert len(list(cache.rglob("*"))) == kept
