"""What decides the step, steps that are taken again, and a rank that is too low."""

import pytest

RINGING = "two_stream --scheme split2 --nx 16 --rank 3 --cfl 0.4 --snapshot-every 0"
OBLIQUE = "landau --dims 2 --nx 12 --nv 32 --scheme split2 --transport upwind3 --t-end 12"
# The force bounds the step, and grows within it.
RETAKING = ("landau --amplitude 0.5 --kappa 0.1 --nx 8 --nv 96 --vmax 14 --rank 1 --cfl 0.5 --scheme split2 "
            "--transport limited --t-end 3")


@pytest.mark.parametrize("grid", ["", "--nx 32", "--nx 32 --field poisson --transport upwind3"])
def test_a_long_wave_oscillates_at_the_plasma_frequency(run, grid):
    summary = run(f"landau --kappa 0.02 --scheme split2 --rank 1 {grid}").summary
    assert summary["damping_rate"] == pytest.approx(0, abs=1e-3)
    assert summary["frequency"] == pytest.approx(1.0006, rel=0.005)
    assert summary["step_limit"] == ("plasma_frequency" if grid else "dt")
    assert summary["warnings"] == []


def test_a_given_step_that_misses_the_plasma_frequency_draws_a_warning(run):
    assert "plasma frequency" in run("landau --kappa 0.02 --scheme split2 --rank 1 --nx 16 --dt 0.4").err


def test_negative_tails_are_named_and_their_remedy_works(run):
    failed = run(f"{RINGING} --nv 32", status=1)
    assert "of f is negative" in failed.err and "more velocity points" in failed.err
    assert run(f"{RINGING} --nv 64").summary["status"] == "done"


def test_steps_taken_again_are_counted_and_repeat_exactly(run):
    whole = run(RETAKING)
    assert whole.summary["steps_retaken"] >= whole.summary["steps_limited_by"]["retaking"] > 0
    assert "taken again" in whole.out
    assert run(RETAKING, processes=3).tables == whole.tables
    first = run(f"{RETAKING} --t-end 2 --checkpoint-every 100")
    resumed = run.resume("landau", first.folder, "--t-end 3 --threads 2")
    assert resumed.tables == whole.tables
    assert resumed.summary["steps_retaken"] == whole.summary["steps_retaken"]


def test_a_rank_that_is_too_low_draws_a_warning(run):
    assert "the rank (1,1) is too low" in run(f"{OBLIQUE} --rank 1").err
    enough = run(f"{OBLIQUE} --rank 12,1").summary
    assert enough["warnings"] == []
    assert enough["damping_rate"] == pytest.approx(-0.164, abs=0.002)
