"""--estimate-error. TTKIN_FULL_SIZE runs all the cases with known answers, and prints their figures."""

import re
import signal

import numpy as np
import pytest
from pytest import approx

from cases import BOUNDED, FULL_SIZE, command, figure, needs_simulate, replaced, shipped, sized
from harness import wait_until
from known_answers import KNOWN

pytestmark = needs_simulate

CAUSES = ["cells", "points", "box", "rank", "step"]
QUICK = ["a wave on few cells", "diffusion on few points", "a Maxwellian in a small box",
         "a sheared Gaussian at a low rank", "relaxation in long steps", "a shaken gas"]
WAVE = KNOWN["a wave on few cells"].text


def estimate(run, text, flags="", **options):
    return run(command(run, text, f"--estimate-error {flags}"), **options)


def errors_of(result):
    header, *rows = (line.split(",") for line in (result.folder / "errors.csv").read_text().splitlines())
    assert header == ["cause", "error"] and [cause for cause, _ in rows] == CAUSES
    return {cause: float(error) for cause, error in rows}


@pytest.mark.parametrize("name", sized(QUICK, KNOWN))
def test_the_estimate_is_near_the_true_error_and_names_its_cause(run, name):
    known = KNOWN[name]
    result = estimate(run, known.text)
    errors, true_error = errors_of(result), figure(f"{name}: true error", known.error(result))
    assert 1 / 3 < figure("estimate over true error", sum(errors.values()) / true_error) < 3
    assert max(errors, key=errors.get) == result.summary["errors"]["refine_first"] == known.cause
    assert f"Refine the {known.cause} first" in result.out
    assert result.summary["errors"]["total"] == approx(sum(errors.values()))
    if FULL_SIZE:
        assert known.error(run(command(run, known.refined))) < true_error / 2


def test_the_run_stays_as_it_is_and_a_restart_or_two_processes_estimate_the_same(run):
    text = replaced(BOUNDED, "t-end = 0.6", "t-end = 0.3")
    plain, whole = run(command(run, text)), estimate(run, text)
    assert {name: table for name, table in whole.tables.items() if "errors" not in name} == plain.tables
    assert all(error > 0 for error in errors_of(whole).values())
    assert "moments_H+.heat_flux," in whole.tables["errors_by_quantity.csv"]
    assert estimate(run, text, processes=2).tables == whole.tables

    first = run(command(run, text, "--t-end 0.1 --checkpoint-every 100"))
    assert run.resume("simulate", first.folder, "--t-end 0.3 --estimate-error").tables == whole.tables
    assert run.resume("simulate", first.folder, "--estimate-error=false").tables == plain.tables


def test_a_plasma_between_walls_has_about_the_error_that_a_far_finer_run_shows(run):
    text = replaced(BOUNDED, "t-end = 0.6", "t-end = 0.3")
    result = estimate(run, text)
    history = result.table("history")
    fine = run(command(run, replaced(text, "cells = 8", "cells = 32"))).table("history")
    wanted = np.interp(history["t"], fine["t"], fine["electric_energy"])
    assert 1 / 3 < errors_of(result)["cells"] / (abs(history["electric_energy"] - wanted).sum() / wanted.sum()) < 3


def test_the_estimate_does_not_depend_on_the_units(run):
    si = replaced(WAVE, "t-end = 1.5", 'units = "SI"\nt-end = 1.5e-6', '"1 + 0.2*cos(x)"',
                  '"1e19*(1 + 0.2*cos(x))", temperature = "1e12*me"', "max = 7", "max = 7e6",
                  "grid", 'mass = "me"\ngrid')
    assert errors_of(estimate(run, si))["cells"] == approx(errors_of(estimate(run, WAVE))["cells"], rel=1e-6)


def test_a_boltzmann_species_counts_and_a_fixed_one_does_not(run):
    text = replaced(shipped("tonks_langmuir"), "cells = 32", "cells = 8", "Ti = 0.02", "Ti = 1")
    text = re.sub(r"grid = .*\n", "", text)
    text += '[[species]]\nname = "gas"\nmodel = "fixed"\nmaxwellian = {}\n'
    result = estimate(run, text, "--t-end 10")
    assert np.isfinite(list(errors_of(result).values())).all()
    quantities = result.tables["errors_by_quantity.csv"]
    assert "moments_electrons.density" in quantities and "_gas" not in quantities


def test_a_run_from_a_stored_state_is_repeated_from_it(run):
    wave = run(command(run, WAVE, "--t-end 0.1 --checkpoint-every 100"))
    assert "may be too high" in estimate(run, WAVE, f"--start-from {wave.checkpoint} --t-end 0.2").err

    known = KNOWN["relaxation in long steps"]
    first = run(command(run, known.text, "--t-end 0.1 --checkpoint-every 100"))
    without_start = replaced(known.text, "[1.6, 0.7, 0.7]", "1")
    later = estimate(run, without_start, f"--start-from {first.checkpoint} --checkpoint-every 100")
    assert 1 / 3 < sum(errors_of(later).values()) / known.error(later) < 3
    first.checkpoint.unlink()
    again = run.resume("simulate", later.folder, status=1)
    assert "the run is done, but not the estimate" in again.err and "checkpoint.nc" in again.err
    assert again.summary["status"] == "done" and "errors.csv" not in again.tables


def test_what_cannot_be_estimated_is_said(run):
    result = estimate(run, replaced(WAVE, "cells = 12", "cells = 6"), "--quiet")
    assert np.isnan(errors_of(result)["cells"]) and result.summary["errors"]["total"] is None
    assert "give 8 or more" in result.err and not result.out
    run.refused(command(run, 'estimate-error = "soon"\n' + WAVE), "line 1", "false, true")


def test_a_signal_ends_the_estimate_and_leaves_the_results(run):
    process = run.start(command(run, WAVE, "--t-end 40 --estimate-error"), "long")
    wait_until((run.home / "long" / "summary.json").exists)
    process.send_signal(signal.SIGINT)
    result = run.finish(process, "long", 1)
    assert "stopped by a signal" in result.err and result.summary["status"] == "done"
    assert "errors.csv" not in result.tables
