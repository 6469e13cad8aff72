"""What a case file may not mean, and runs that could never end."""

import pytest

from cases import BOUNDED, command, fault, needs_simulate, replaced, warnings_with
from harness import GAS

pytestmark = needs_simulate


def test_a_decimal_comma_among_arguments(run):
    result = run(command(run, fault("decimal_comma")))
    assert len(warnings_with(result, "line 6", "0,5", "mean 0.5")) == 1
    assert "warnings: " in result.out


def test_a_flag_or_a_key_among_the_constants(run):
    text = replaced(fault("flag_in_constants"), "rank = 2", "rank = 2\nT_END = 3\nmass = 4\nspare = 1")
    found = warnings_with(run(command(run, text)), "nothing uses it")
    assert sorted(message.split()[3] for message in found) == ["T_END", "dt", "mass", "rank"]
    used = replaced(fault("flag_in_constants"), "t-end = 1", 't-end = "10*dt"\nrank = "rank"')
    assert not warnings_with(run(command(run, used)), "constant")


def test_a_condition_that_is_not_a_number(run):
    assert warnings_with(run(command(run, fault("nan_in_condition"))), "line 8", "not a number at x = 0.5")
    guarded = replaced(fault("nan_in_condition"), "log(", "x > 2 && log(")
    assert not warnings_with(run(command(run, guarded)), "not a number")


@pytest.mark.parametrize("processes", [0, 2])
def test_a_condition_that_loses_its_value_during_the_run(run, processes):
    text = replaced(BOUNDED, "0.5 * n / T^1.5", "sqrt(abs(t - 0.19) - 0.03*(x > 3)) > 1 ? 1 : 2")
    assert len(warnings_with(run(command(run, text), processes=processes), "line 29", "not a number")) == 1


def test_a_remainder_is_not_negative(run):
    assert run(command(run, fault("mod"))).table("moments_a")["density"].min() > 0.999


def test_a_run_that_could_never_end(run):
    run.refused(command(run, fault("endless")), "line 3: dt", "1e+300 steps")
    run.refused(f"{GAS} --dt 1e-20 --t-end 1", "--dt", "1e+20 steps")
    run.refused(f"{GAS} --cfl 1e-20", "steps", "cfl")
    run.refused(command(run, fault("mod"), "--t-end 1e20"), "--t-end", "steps")


def test_a_field_that_allows_no_step_ends_the_run(run):
    text = replaced(fault("endless"), "dt = 1e-300", 'space.x = { max = 1, cells = 4 }\n[field]\nsolver = "poisson"',
                    "[[species]]", "epsilon0 = 1e-40\n[[species]]", 'name = "a"', 'name = "a"\ncharge = 1')
    result = run(command(run, text), status=1)
    assert "plasma_frequency" in result.err and result.summary["steps"] == 1


@pytest.mark.parametrize("changes, cause", [
    ((), "the lower wall has the default temperature, 1"),
    (('lower = "diffuse"', 'lower = "inflow"'), "the lower inflow has the default temperature, 1"),
    ((', temperature = "T0" }]', " }]"), "the maxwellian has the default temperature, 1"),
    (('mass = "m"\n', ""), "g has the default mass, 1"),
    (('{ max = "5.5*v0"', '{ min = "20*v0", max = "30*v0"'), "the maxwellian has the default velocity, 0"),
    (('max = "H"', 'max = "-H"'), "min is 0 by default")])
def test_a_refusal_names_the_default_behind_it(run, changes, cause):
    run.refused(command(run, replaced(fault("wall_temperature"), *changes)), cause)


@pytest.mark.parametrize("rank, limit", [("1000000000", "16"), ("1000000001", "to 1000000000")])
def test_a_huge_rank_is_told_the_limit(run, rank, limit):
    run.refused(command(run, f"rank = {rank}\n" + fault("mod")), "line 1", limit)
    run.refused(command(run, fault("mod") + f"rank = {rank}\n"), "line 9", limit)
    run.refused(f"{GAS} --rank {rank}", limit)
