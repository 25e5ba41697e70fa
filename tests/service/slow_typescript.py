"""The TypeScript client of docs/api.md, by that page's own commands. `make typescript` runs it."""

import re
import shutil
import subprocess

import pytest

import solver
from tests.harness.processes import ROOT


def test_the_documented_commands_generate_check_and_run_the_typescript_client(service, tmp_path):
    [commands] = re.findall(
        r"```sh elsewhere\n(npm .*?)```", (ROOT / "docs" / "api.md").read_text(), re.DOTALL
    )
    shutil.copy(ROOT / "examples" / "planning_client.ts", tmp_path)
    script = commands.replace("http://localhost:8000", service.url)
    done = subprocess.run(["sh", "-ec", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    [job] = service.get("/v1/jobs").json()["jobs"]
    [figures] = solver.run(service.part(job, "request")).frequencies
    assert f"G/T {figures.elevations[0].g_over_t_dbk:.2f} dB/K" in done.stdout
    assert float(re.search(r"(\S+) dBi towards", done.stdout)[1]) < figures.gain_dbi - 20
    on_axis = (tmp_path / "dish.ant").read_text().splitlines()[5].split()[-1]
    assert float(on_axis) == pytest.approx(figures.gain_dbi, abs=1e-3)
