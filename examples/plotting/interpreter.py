"""Finds a Python that can plot: a virtual environment often hides the system's packages."""

import importlib.util
import os
import subprocess
import sys

SYSTEM_PYTHON = "/usr/bin/python3"
REQUIRED = ["numpy", "matplotlib"]


def _system_has(names: list[str]) -> bool:
    probe = f"import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, {names})))"
    try:
        return subprocess.run([SYSTEM_PYTHON, "-c", probe], capture_output=True).returncode == 0
    except OSError:
        return False


def ensure_modules() -> None:
    """Starts the script again in the system's Python if that has what this one lacks, or else exits."""
    missing = [name for name in REQUIRED if importlib.util.find_spec(name) is None]
    if not missing and importlib.util.find_spec("netCDF4") is not None:
        return
    wanted = REQUIRED if missing else REQUIRED + ["netCDF4"]
    if sys.executable != SYSTEM_PYTHON and _system_has(wanted):
        os.execv(SYSTEM_PYTHON, [SYSTEM_PYTHON, *sys.argv])
    if missing:
        packages = " ".join(f"python3-{name}" for name in missing)
        sys.exit(f"{os.path.basename(sys.argv[0])}: {sys.executable} lacks {' and '.join(missing)}; "
                 f"run `apt install {packages}` or `pip install {' '.join(missing)}`")
