"""The installed programs, away from the checkout."""

import os
import re
import signal
import subprocess

import pytest

from cases import BOUNDED, SHIPPED, command, needs_simulate, replaced
from harness import DRIVERS, ROOT, TIMEOUT, Result, wait_until

pytestmark = needs_simulate


def output_of(*argv, status=0, **options):
    done = subprocess.run(argv, capture_output=True, text=True, timeout=TIMEOUT, **options)
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    home = tmp_path_factory.mktemp("installed")
    output_of("cmake", "--install", DRIVERS.parent, "--prefix", home / "first")
    return (home / "first").rename(home / "moved prefix")


def test_a_shipped_case_runs_and_is_drawn(prefix, tmp_path):
    cases = prefix / "share" / "ttkin" / "cases"
    assert sorted(os.listdir(cases)) == sorted(os.listdir(SHIPPED))
    output_of(prefix / "bin" / "ttkin", cases / "landau.toml", "--t-end", "0.5", "--output", "wave", cwd=tmp_path)
    (tmp_path / "link").symlink_to(prefix / "bin" / "ttkin-plot")
    assert "wave/history.png" in output_of(tmp_path / "link", "wave", cwd=tmp_path).split()
    assert (tmp_path / "wave" / "history.png").stat().st_size > 5000


def test_the_programs_go_by_their_own_names(prefix, tmp_path):
    assert output_of(prefix / "bin" / "ttkin", status=2, cwd=tmp_path).startswith("ttkin: there is no case")
    assert "ttkin [OPTIONS]" in output_of(prefix / "bin" / "ttkin", "--help")
    assert output_of(prefix / "bin" / "ttkin-plot", tmp_path, status=2).startswith("ttkin-plot: ")
    assert re.fullmatch(r"ttkin [\d.]+\ninstruction set: [\w-]+\nOpenMP: (yes|no)\nMPI: .+\nNetCDF: yes\n",
                        output_of(prefix / "bin" / "ttkin", "--version"))


def test_the_headers_install_with_eigen_alone(tmp_path):
    absent = ["CLI11", "tomlplusplus", "muparser", "Catch2", "benchmark", "MPI", "OpenMP", "ZLIB", "Doxygen"]
    flags = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in absent]
    output_of("cmake", "-S", ROOT, "-B", tmp_path / "build", *flags)
    output_of("cmake", "--install", tmp_path / "build", "--prefix", tmp_path / "prefix")
    assert sorted(os.listdir(tmp_path / "prefix")) == ["include", "share"]
    assert (tmp_path / "prefix" / "include" / "ttkin" / "ttkin.hpp").is_file()


def test_the_manuals_batch_job_goes_on_when_it_is_submitted_again(prefix, run):
    script = re.search(r"```sh\n(#!/bin/bash\n#SBATCH.*?)```", (ROOT / "docs" / "drivers.md").read_text(), re.DOTALL)[1]
    text = replaced(BOUNDED, "t-end = 0.6", "t-end = 20")
    (run.home / "case.toml").write_text(text)
    # It starts one task, and notes where Slurm's signal must go.
    (run.home / "srun").write_text('#!/bin/sh\nwhile [ "${1#--}" != "$1" ]; do shift; done\necho $$ >task\nexec "$@"\n')
    (run.home / "srun").chmod(0o755)
    env = {**os.environ, "PATH": f"{run.home}:{prefix}/bin:{os.environ['PATH']}", "SLURM_CPUS_PER_TASK": "1"}
    job = subprocess.Popen(["bash", "-c", script], cwd=run.home, env=env)
    run.started.append(job)
    wait_until((run.home / "run" / "history.csv").exists)
    os.kill(int((run.home / "task").read_text()), signal.SIGTERM)
    result = Result(run.home / "run", job.wait(TIMEOUT), "", "")
    assert result.status == 1 and result.summary["status"] == "interrupted"
    output_of("bash", "-c", script, cwd=run.home, env=env)
    assert result.tables == run(command(run, text)).tables
