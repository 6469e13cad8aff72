"""What launchers, batch systems and network file systems do to a run, with stand-ins for them."""

import errno
import shutil

import pytest

from cases import BOUNDED, needs_simulate
from harness import DRIVERS, GAS, PLASMA, preloading
from snapshots import assert_same_snapshots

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


@pytest.mark.parametrize("told, causes", [
    ({"PMI_SIZE": "2", "PMI_RANK": "1"}, ["MPICH's mpiexec has started 2", "has joined 1", "unset PMI_SIZE"]),
    ({"SLURM_STEP_NUM_TASKS": "3", "SLURM_PROCID": "0"}, ["srun has started 3", "no PMI", "--mpi=pmix"])])
def test_processes_that_mpi_does_not_join_are_refused(run, told, causes):
    run.refused(GAS, *causes, env={**told, "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self"})


@pytest.mark.parametrize("told, processes", [
    ({"SLURM_NTASKS": "4"}, 0), ({"SLURM_STEP_NUM_TASKS": "1"}, 0), ({"SLURM_STEP_NUM_TASKS": "3"}, 2)],
    ids=["a batch script", "one task", "mpirun through srun"])
def test_slurms_counts_that_are_not_the_runs_own(run, told, processes):
    assert run(GAS, env=told, processes=processes).summary["processes"] == max(processes, 1)


@pytest.mark.parametrize("error", [errno.ENOLCK, errno.ENOSYS, 524])
def test_snapshots_and_restarts_where_locks_fail(run, error):
    env = preloading("network_disk", FLOCK_ERROR=str(error), HDF5_USE_FILE_LOCKING="TRUE")
    flags = f"{GAS} --snapshot-every 0.02 --checkpoint-every 99"
    first = run(f"{flags} --t-end 0.05", env=env)
    assert_same_snapshots(run.resume("inhomogeneous", first.folder, "--t-end 0.1", env=env).folder, run(flags).folder)
