"""Refusals, warnings and help."""

import os
import re
import resource

import pytest

from harness import GAS, TINY


@pytest.mark.parametrize("flag, value", [
    *((flag, value) for flag in ("eta", "dt", "t-end", "vmax", "cfl", "rank-tol", "snapshot-every")
      for value in ("nan", "inf", "-1", "1e999", "abc", "0,5")),
    *((flag, value) for flag in ("nx", "nv", "rank", "history-every", "checkpoint-every")
      for value in ("-3", "2.5", "nan", "1e30")),
    ("nx", "0"), ("nv", "0"), ("rank", "0"), ("history-every", "0"),
    ("dt", "0"), ("vmax", "0"), ("cfl", "0"), ("rank", "1,2,3"), ("rank", "3,"), ("threads", "-1"),
    ("scheme", "rk5"), ("flux", "x"), ("transport", "x"), ("field", "x")])
def test_a_bad_value_is_named(run, flag, value):
    run.refused(f"{GAS} --{flag}={value}", f"--{flag} is '{value}'; ")


@pytest.mark.parametrize("command, cause", [
    (f"{GAS} --frobnicate 3", "--frobnicate"),
    (f"{GAS} stray", "stray"),
    (f"{GAS} --eta", "--eta: 1 required"),
    (f"{GAS} --eta ''", "--eta is ''; give a value"),
    (f"{GAS} --rank 17", "can hold"),
    (f"{GAS} --rank-tol 1", "rank tolerance"),
    (f"{GAS} --nv 2 --rank 1", "too few"),
    (f"{GAS} --nx 1000000000", "GB of memory"),
    (f"{GAS} --nv 1000000000", "GB of memory"),
    (f"{GAS} --config absent.toml", "absent.toml: no such file"),
    (f"{GAS} --profile absent.csv", "absent.csv: no such file"),
    (f"{GAS} --restart absent.nc", "absent.nc: No such file"),
    ("homogeneous --nx 4", "not expected"),
    ("heat --variation -1", "--variation is '-1'"),
    ("relaxation --shape cube", "--shape is 'cube'"),
    ("relaxation --nv 100000", "too costly"),
    ("landau --amplitude 1.5", "density would not be positive"),
    ("landau --kappa 0", "--kappa is '0'"),
    ("landau --dims 4", "--dims is '4'"),
    ("landau --dims 2 --field ampere", "poisson"),
    ("landau --dims 3 --nx 2000000000", "cells, too many"),
    ("shock_tube --left=-1,0,0,0,1", "give a density above zero"),
    ("shock_tube --right 1,0,0,0,-1", "give a temperature above zero"),
    ("shock_tube --left 1,0,1", "five numbers"),
    ("shock_tube --left 1,nan,0,0,1", "give finite numbers"),
    ("shock_tube --nx 0", "2 or more"),
    ("couette --nx 1", "2 or more"),
    ("shock_tube --field poisson", "periodic"),
    ("couette --field ampere", "periodic"),
    ("vortex --speed 2", "pressure")])
def test_bad_input_is_refused_with_its_cause(run, command, cause):
    run.refused(command, cause)


def test_a_limit_on_memory_counts(run):
    run.refused(f"{GAS} --nx 2000000", "GB of memory",
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30)))


def test_a_file_in_place_of_the_folder(run):
    (run.home / "file").write_text("mine")
    for output in ("file", "file/below"):
        assert f"{output} cannot be written" in run(GAS, output, status=2).err
    assert (run.home / "file").read_text() == "mine"


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write anywhere")
def test_a_read_only_folder(run):
    (run.home / "locked").mkdir(mode=0o555)
    assert "Permission denied" in run(GAS, "locked", status=2).err


@pytest.mark.parametrize("flags, warning", [
    ("--dt 0.015", "Courant number"),
    ("--nv 8", "does not resolve"),
    ("--vmax 3", "does not contain"),
    ("--nx 64 --nv 64 --rank 5 --dt 0.001 --eta 1e8", "stray from the moment update"),
    ("--rank 2 --rank-tol 1e-12", "rank cap")])
def test_a_warning_is_given_once_even_if_quiet(run, flags, warning):
    result = run(f"{GAS} --quiet {flags}")
    assert result.err.count(warning) == 1
    assert any(warning in text for text in result.summary["warnings"])


@pytest.mark.parametrize("driver", TINY)
def test_help_lists_every_key_of_the_case_file(run, driver):
    shown = run(f"{driver} --help")
    assert not shown.folder.exists()
    for line in (run(TINY[driver]).folder / "case.toml").read_text().splitlines()[1:]:
        assert re.search(rf"--{line.split()[0]}(?![\w-])", shown.out)


@pytest.mark.parametrize("flags", ["--output --overwrite", "--output= --overwrite", "--output -h", "--output --",
                                   "--output --overwite", "--output --nx=4", "--config --quiet", "--eta= 5",
                                   "--restart --help", "--profile --quiet"])
def test_a_flag_is_never_taken_as_a_value(run, flags):
    run.refused(f"{GAS} {flags}", f"{flags.split()[0].rstrip('=')} has no value")
    assert not list(run.home.iterdir())


@pytest.mark.parametrize("flags, folder", [("--output=--odd", "--odd"), ("--output -odd", "-odd")])
def test_a_value_may_still_begin_with_dashes(run, flags, folder):
    run(f"{GAS} --overwrite --quiet {flags}")
    assert (run.home / folder / "summary.json").exists()
