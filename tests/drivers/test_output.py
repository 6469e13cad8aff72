"""What a run writes, and where."""

import os
import pty
import shlex
import shutil
import subprocess

import numpy as np
import pytest

from harness import GAS, MOMENTS, TINY, UNSTABLE, contents, wait_until

HISTORY = "t,mass,momentum1,momentum2,momentum3,kinetic_energy,electric_energy,rank1,rank2"


@pytest.mark.parametrize("driver", TINY)
def test_files_and_columns(run, driver):
    result = run(TINY[driver])
    summary, history, moments = result.summary, result.table("history"), result.table("moments")
    leading = ["x", "y", *MOMENTS] if driver == "vortex" else ["x", *MOMENTS]
    assert list(moments.dtype.names[:len(leading)]) == leading
    assert ",".join(history.dtype.names) == HISTORY
    assert history["t"][[0, -1]] == pytest.approx([0, summary["t_end"]])
    assert (summary["driver"], summary["status"], summary["cells"]) == (driver, "done", len(moments))
    assert {"version", "nv", "vmax", "rank", "eta", "scheme"} <= summary.keys()
    assert summary["steps"] > 0 and summary["seconds_stepping"] > 0
    assert ("relative_error" in summary) == (driver in ("homogeneous", "heat", "shock_tube"))
    assert result.folder.name in result.out.splitlines()[-1]
    assert not list(result.folder.glob("*.part"))


def test_history_holds_the_integrals_of_the_moments(run):
    result = run("landau --dims 3 --nx 3 --nv 16 --rank 2 --amplitude 0.3 --t-end 0.5")
    gas, last = result.table("moments"), result.table("history")[-1]
    assert gas.dtype.names[:4] == ("x", "y", "z", "density")
    volume = (2 * np.pi * np.sqrt(3) / 0.5) ** 3
    energy = gas["density"] * (gas["u1"] ** 2 + gas["u2"] ** 2 + gas["u3"] ** 2 + 3 * gas["temperature"]) / 2
    assert last["mass"] == pytest.approx(volume * gas["density"].mean(), rel=1e-13)
    assert last["kinetic_energy"] == pytest.approx(volume * energy.mean(), rel=1e-13)


@pytest.mark.parametrize("end, times", [(0.05, [0, 0.02, 0.04, 0.05]), (0.04, [0, 0.02, 0.04]),
                                        (0.019, [0, 0.019]), (0, [0])])
def test_history_has_the_first_and_the_last_step_once(run, end, times):
    assert run(f"{GAS} --history-every 5 --t-end {end}").table("history")["t"] == pytest.approx(times)


def test_the_summary_says_what_limited_the_step(run):
    for flags, limit in (("--cfl 0.4 --dt 1", "transport"), ("--cfl 0.4 --dt 0.001", "dt")):
        result = run(f"{GAS} {flags}")
        assert result.summary["step_limit"] == limit and f"limited by: {limit}" in result.out


def test_numbers_read_back_exactly_with_decimal_commas_in_the_locale(run):
    if shutil.which("localedef") is None or not os.path.exists("/usr/share/i18n/locales/de_DE"):
        pytest.skip("no source of a German locale")
    subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", run.home / "de_DE"], check=True)
    german = {"LOCPATH": str(run.home), "LC_ALL": "de_DE"}
    assert subprocess.check_output(["locale", "decimal_point"], env={**os.environ, **german}) == b",\n"
    end = 0.1 + 0.2 - 0.25
    result = run(f"{GAS} --t-end {end!r}", env=german)
    assert result.table("history")["t"][-1] == result.summary["t_end"] == end
    assert result.tables == run(f"inhomogeneous --config {result.folder.name}/case.toml").tables


@pytest.mark.parametrize("case", [GAS, f"{TINY['vortex']} --rank-tol 1e-6", TINY["landau"], TINY["couette"]])
def test_threads_give_the_same_bits(run, case):
    threaded = run(f"{case} --threads 3")
    assert threaded.summary["threads"] == 3
    assert threaded.tables == run(case).tables


def test_a_breakdown_is_explained_and_keeps_its_output(run):
    result = run(f"{UNSTABLE} --snapshot-every 0.06", status=1)
    message = result.err.splitlines()[-1]
    for part in (f"t = {result.summary['time']:g}", "in cell", "Likely cause: the Courant number"):
        assert part in message
    assert result.summary["status"] == "failed" and result.summary["error"] in message
    assert len(result.table("history")) == result.summary["steps"] + 1 > 2
    assert np.isfinite(result.table("moments")["density"]).all()
    assert (result.folder / "snapshots.nc").is_file()


@pytest.mark.parametrize("flags, shown", [("", True), ("--quiet", False)])
def test_the_progress_bar_shows_on_a_terminal(run, flags, shown):
    screen, terminal = pty.openpty()
    run(f"{GAS} --conservative {flags}", stderr=terminal)
    os.write(terminal, b"end")
    seen = b""
    while not seen.endswith(b"end"):
        seen += os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert (b"%" in seen and b" left" in seen) if shown else seen == b"end"


def test_a_pipe_gets_no_progress_bar_and_quiet_no_summary(run):
    assert run(f"{GAS} --conservative").err == ""
    assert run(f"{GAS} --quiet").out == ""


def test_repeating_a_command_makes_a_new_folder(run):
    for folder in ("results/inhomogeneous", "results/inhomogeneous-2", "results/inhomogeneous-3"):
        result = run.finish(run.start(GAS), folder)
        assert result.out.endswith(f"{folder}\n") and result.summary["status"] == "done"


def test_results_are_replaced_only_with_overwrite(run):
    folder = run(f"{TINY['shock_tube']} --checkpoint-every 5 --snapshot-every 0.05", "out").folder
    (folder / "notes.txt").write_text("mine")
    (folder / "checkpoint.nc.part").write_text("left by a kill")
    before = contents(folder)
    assert "--overwrite" in run(GAS, "out", status=2).err
    run(f"{GAS} --overwrite --history-every 0", "out", status=2)
    assert contents(folder) == before
    assert run(f"{GAS} --overwrite", "out").tables == run(GAS).tables
    assert contents(folder).keys() == {"case.toml", "history.csv", "moments.csv", "summary.json", "notes.txt"}


def test_a_folder_in_use_is_refused(run):
    run.start(f"{GAS} --t-end 1e6 --checkpoint-every 50", "out")
    wait_until((run.home / "out" / "checkpoint.nc").exists)
    assert "in use" in run(f"{GAS} --overwrite", "out", status=2).err
    assert "in use" in run.resume("inhomogeneous", run.home / "out", "--t-end 1e6", status=2).err


@pytest.mark.parametrize("name", ["a b/ü'\"\\", "1e3", "true", "a#mode=b?[c]", "c:"])
def test_any_folder_name_will_do(run, name):
    flags = f"--restart {shlex.quote(name)}/checkpoint.nc --t-end 0.2"
    assert run(f"{GAS} --snapshot-every 0.02 --checkpoint-every 99", name).summary["output"] == name
    assert run(f"inhomogeneous {flags}", name).summary["time"] == 0.2


@pytest.mark.parametrize("rank, used_up", [(2, True), (12, False)])
def test_the_summary_says_when_f_uses_all_of_its_rank(run, rank, used_up):
    assert run(f"inhomogeneous --nx 8 --nv 24 --dt 0.005 --rank {rank}").summary["rank_used_up"] is used_up
