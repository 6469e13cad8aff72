"""Starts the drivers as a user would, and reads what they write."""

import json
import os
import shlex
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "tests" / "data"
DRIVERS = Path(os.environ.get("TTKIN_BUILD", ROOT / "build")).resolve() / "examples"
TIMEOUT = int(os.environ.get("TTKIN_TEST_TIMEOUT", 180))  # seconds for one run
MOMENTS = ["density", "u1", "u2", "u3", "temperature"]

# Cases that take a few hundredths of a second.
GAS = "inhomogeneous --nx 8 --nv 16 --rank 3 --dt 0.004"
PLASMA = "landau --nx 8 --nv 16 --vmax 6 --rank 3 --amplitude 0.1 --eta 0.5"
TINY = {
    "homogeneous": "homogeneous --nv 32 --t-end 0.1",
    "heat": "heat --nv 48 --t-end 0.05",
    "relaxation": "relaxation --nv 24 --rank 6 --t-end 0.05",
    "inhomogeneous": GAS,
    "landau": f"{PLASMA} --t-end 1",
    "two_stream": "two_stream --nx 8 --nv 24 --rank 2 --t-end 3",
    "shock_tube": "shock_tube --nx 12 --nv 24 --rank 3",
    "couette": "couette --nx 6 --nv 16 --rank 3 --t-end 0.2",
    "vortex": "vortex --nx 6 --nv 12 --rank 3 --t-end 0.2",
}
UNSTABLE = "inhomogeneous --nx 32 --nv 16 --rank 3 --dt 0.03 --t-end 5 --history-every 1"


def read_csv(source):
    return np.genfromtxt(source, delimiter=",", names=True, ndmin=1)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def preloading(name, **settings):
    """The environment that puts a stand-in of tests/support into a program."""
    if os.uname().sysname != "Linux":
        pytest.skip(f"{name} needs Linux")
    library = DRIVERS.parent / "tests" / f"lib{name}.so"
    assert library.is_file(), f"build the target {name}"
    return {"LD_PRELOAD": str(library), **settings}


def wait_until(condition):
    deadline = time.monotonic() + TIMEOUT
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.001)


@dataclass
class Result:
    folder: Path
    status: int
    out: str
    err: str

    def table(self, name):
        return read_csv(self.folder / f"{name}.csv")

    @property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_text())

    @property
    def checkpoint(self):
        return self.folder / "checkpoint.nc"

    @property
    def tables(self):
        """The text of every table of results: equal texts are equal bits."""
        texts = {path.name: path.read_text() for path in self.folder.glob("*.csv") if path.stem != "profile"}
        assert "history.csv" in texts and any(name.startswith("moments") for name in texts)
        return texts


def mpirun(processes):
    if shutil.which("mpirun") is None:
        assert os.environ.get("CI") != "true", "CI needs mpirun"
        pytest.skip("no mpirun")
    return ["mpirun", "--oversubscribe", "-n", str(processes)]


class Runner:
    """Runs commands such as "landau --nx 8" in one folder, on one thread unless they say otherwise."""

    def __init__(self, home):
        self.home = home
        self.started = []

    def start(self, command, output=None, processes=0, env=None, **options):
        name, *flags = shlex.split(command)
        argv = [DRIVERS / name, "--threads", "1", *(["--output", output] if output else []), *flags]
        env = {**os.environ, "OMP_WAIT_POLICY": "passive", **(env or {})}
        if processes:
            argv = mpirun(processes) + argv
            # Shared memory alone starts faster than a search for network hardware.
            env.update(OMPI_MCA_pml="ob1", OMPI_MCA_btl="self,vader")
            if os.geteuid() == 0:
                env.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "stdin": subprocess.DEVNULL, **options}
        process = subprocess.Popen(argv, cwd=self.home, env=env, text=True, errors="replace", **options)
        self.started.append(process)
        return process

    def finish(self, process, output, status=0):
        out, err = process.communicate(timeout=TIMEOUT)
        assert process.returncode == status, err
        return Result(self.home / output, status, out, err)

    def __call__(self, command, output=None, status=0, **options):
        """By default into a new folder."""
        output = output or f"run{len(self.started)}"
        return self.finish(self.start(command, output, **options), output, status)

    def resume(self, driver, folder, flags="", status=0, **options):
        """From a folder's checkpoint, without --output."""
        process = self.start(f"{driver} --restart {folder.name}/checkpoint.nc {flags}", **options)
        return self.finish(process, folder.name, status)

    def refused(self, command, *causes, **options):
        """Bad input gets one line with its cause, and leaves no folder."""
        result = self(command, status=2, **options)
        assert len(result.err.splitlines()) == 1 and not result.out, result.err
        for cause in causes:
            assert cause in result.err
        assert not result.folder.exists()
        return result

    def close(self):
        for process in self.started:
            if process.poll() is None:
                process.terminate()  # which mpirun passes on
                try:
                    process.wait(5)
                except subprocess.TimeoutExpired:
                    process.kill()
