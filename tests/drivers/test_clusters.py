"""What launchers, batch systems and network file systems do to a run, with stand-ins for them."""

import shutil

import pytest

from cases import BOUNDED, needs_simulate
from harness import DRIVERS, GAS, PLASMA

PROFILE = "density,u1,u2,u3,temperature\n" + "".join(f"{1 + i / 10},0,0,0,1\n" for i in range(8))


@pytest.mark.parametrize("flags, text", [
    (f"{PLASMA} --t-end 0.2 --config", "kappa = 0.3\nscheme = 'split'\n"), (f"{GAS} --profile", PROFILE),
    pytest.param("simulate --t-end 0.1", BOUNDED, marks=needs_simulate)], ids=["flags", "profile", "case"])
def test_all_processes_get_the_input_that_only_the_first_has(run, flags, text):
    (run.home / "input").write_text(text)
    with open(run.home / "input") as source:
        assert run(f"{flags} /dev/stdin", processes=2, stdin=source).tables == run(f"{flags} input").tables


def test_a_checkpoint_that_differs_among_the_machines_is_refused(run):
    for name, eta in (("here", 1), ("there", 2)):
        run(f"{GAS} --eta {eta} --checkpoint-every 99", name)
    flags = "--restart checkpoint.nc --t-end 0.2"
    shutil.copy(run.home / "here" / "checkpoint.nc", run.home)
    second = f": -n 1 -wdir {run.home}/there {DRIVERS}/inhomogeneous --threads 1 {flags}"
    refusal = run(f"inhomogeneous --restart checkpoint.nc --t-end 0.2 {second}", status=2, processes=1)
    assert refusal.err.count("is another file for process 1") == 1 and not refusal.folder.exists()
