"""A run that goes on from a checkpoint is judged by what it uses, and by its own times."""

import pytest

from cases import command, fault, needs_simulate, replaced

pytestmark = needs_simulate
GOING_ON = replaced(fault("unused_start"), "out/unused_start_first", "first")


@pytest.mark.parametrize("changes", [
    (), ("maxwellian = [{ density = 1 }]", ""), ("[1, 0, 0]", '["1 + 0*sqrt(t - 9)", 0, 0]'),
    ("maxwellian = [{ density = 1 }]", '[[collisions]]\nbetween = ["gas", "gas"]\noperator = "bgk"\nfrequency = "1/T"')
], ids=["off the grid", "absent", "undefined before", "frequency"])
def test_the_start_of_the_case_plays_no_part(run, changes):
    run(command(run, fault("unused_start_first")), "first")
    second = run(command(run, replaced(GOING_ON, *changes), "--t-end 15 --checkpoint-every 1000"))
    assert second.table("moments_gas")["u1"] == pytest.approx(15, rel=1e-5)
    assert run.resume("simulate", second.folder, "--t-end 20").table("moments_gas")["u1"] == pytest.approx(20, rel=1e-5)


def test_what_the_run_does_use_is_still_checked(run):
    run(command(run, fault("unused_start_first")), "first")
    run.refused(command(run, replaced(GOING_ON, "[1, 0, 0]", '["sqrt(19 - t)", 0, 0]')), "not a number at t = 20")
    run.refused(command(run, replaced(fault("unused_start_first"), "maxwellian = [{ density = 1 }]", "")),
                "line 4", "would stay empty")


def test_the_step_of_one_cell_follows_a_new_end(run):
    result = run.resume("simulate", run(command(run, fault("restart_step"))).folder, "--t-end 100")
    assert (result.summary["dt"], result.summary["steps"]) == (0.5, 200 + 198)


def test_a_given_step_stays(run):
    flags = "--dt 0.005 --cfl 0.5"
    result = run.resume("simulate", run(command(run, fault("restart_step"), flags)).folder, "--t-end 2")
    assert result.tables == run(command(run, fault("restart_step"), f"{flags} --t-end 2")).tables
