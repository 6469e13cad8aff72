"""What launchers, batch systems and network file systems do to a run, with stand-ins for them."""

import errno
import shutil

import pytest

from cases import BOUNDED, needs_simulate
from checkpoint import Checkpoint
from harness import DRIVERS, GAS, PLASMA, preloading, wait_until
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


def running_on(run, machine, **settings):
    env = preloading("network_disk", MACHINE=machine, **settings)
    process = run.start(f"{GAS} --t-end 1e6 --checkpoint-every 50 --history-every 1000", "out", env=env)
    wait_until((run.home / "out" / "checkpoint.nc").exists)
    return process


@pytest.mark.parametrize("locks", [{}, {"FLOCK_ERROR": "524"}], ids=["kept to a machine", "none"])
def test_a_run_from_another_machine_is_refused(run, locks):
    first = running_on(run, "node1", **locks)
    second = run(f"{GAS} --overwrite", "out", status=2, env=preloading("network_disk", MACHINE="node2", **locks))
    assert "in use by another run on node1" in second.err
    first.terminate()
    assert run.finish(first, "out", status=1).summary["status"] == "interrupted"
    assert not list(second.folder.glob(".*"))


@pytest.mark.parametrize("machine", ["node1", "node2"])
def test_the_lock_of_a_killed_run_does_not_stop_a_restart(run, machine):
    killed = running_on(run, "node1")
    killed.kill()
    killed.wait()
    assert (run.home / "out" / ".ttkin.lock").exists()
    with Checkpoint(run.home / "out" / "checkpoint.nc") as stored:
        flags = f"--t-end {stored.time + 0.1}"
    resumed = run.resume("inhomogeneous", run.home / "out", flags, env=preloading("network_disk", MACHINE=machine))
    assert resumed.summary["status"] == "done" and not list(resumed.folder.glob(".*"))
