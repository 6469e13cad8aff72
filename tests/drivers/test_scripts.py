"""examples/run on a system that lacks what it needs."""

import shutil
import subprocess

from harness import ROOT


def test_without_apt_it_names_the_homebrew_packages(tmp_path):
    for tool in ("bash", "dirname", "getconf", "sed", "mktemp", "rm", "sort", "xargs", "echo"):
        (tmp_path / tool).symlink_to(shutil.which(tool))
    done = subprocess.run([ROOT / "examples" / "run", "simulate"], env={"PATH": str(tmp_path)}, capture_output=True,
                          text=True)
    assert done.returncode == 1
    assert "brew install cli11 cmake eigen muparser netcdf tomlplusplus\n" in done.stderr
    assert "pip install matplotlib netCDF4\n" in done.stderr
