"""The paper's figures, each from several runs."""

import numpy as np
from matplotlib.figure import Figure

from .histories import draw_electric_energy, draw_ranks
from .run import Run, Table, UnusableRun
from .style import LABELS, REFERENCE, new_figure


def _eta(run: Run) -> str:
    return f"η = {run.number('eta'):g}" + (", adaptive" if "rank-tol" in run.case else "")


def homogeneous(by_step: list[Run], by_size: list[Run]) -> Figure:
    figure, panels = new_figure("Homogeneous Fokker–Planck equation at t = 1", 2)
    plots = [(by_step, "dt", "relative_error", "Δt", "relative error"),
             (by_size, "nv", "seconds_stepping", "$N_v$", "seconds for 512 steps")]
    for axes, (runs, flag, result, x_label, y_label) in zip(panels, plots):
        x = np.array([run.number(flag) for run in runs])
        y = np.array([run.summary[result] for run in runs])
        axes.loglog(x, y, "o-", label="rank (5,5)")
        axes.loglog(x, 0.6 * np.median(y / x) * x, label="slope 1", **REFERENCE)
        axes.set_xscale("log", base=2)
        axes.set(xlabel=x_label, ylabel=y_label)
        axes.legend()
    return figure


def inhomogeneous(pairs: list[tuple[Run, Table]]) -> Figure:
    figure, panels = new_figure("Inhomogeneous Fokker–Planck equation at t = 0.1", 3 * len(pairs))
    for row, (run, full) in enumerate(pairs):
        moments = run.table("moments")
        for axes, name in zip(panels[3 * row:], ["density", "u1", "temperature"]):
            axes.plot(moments["x"], moments[name], "o", markersize=3, label="rank (5,5)")
            axes.plot(full["x"], full[name], label="full tensor", **REFERENCE)
            difference = np.abs(moments[name] - full[name]).max()
            axes.set(xlabel="x", ylabel=LABELS[name], title=f"{_eta(run)}, difference {difference:.1e}")
    panels[0].legend()
    return figure


def landau(runs: list[Run], theory: Table) -> Figure:
    figure, panels = new_figure("Landau damping", len(runs))
    for axes, run in zip(panels, runs):
        draw_electric_energy(axes, run.history, "rank (5,5)")
        axes.plot(theory["t"], theory[f"eta_{run.number('eta'):g}"], label="linear theory", **REFERENCE)
        rate = f", rate {run.summary['damping_rate']:.4f}" if run.number("eta") == 0 else ""
        axes.set(title=_eta(run) + rate, ylim=(1e-12, 3e-5))
    panels[0].legend()
    return figure


def two_stream(runs: list[Run], collisionless: Table) -> Figure:
    figure, (axes,) = new_figure("Two-stream instability")
    for run in runs:
        draw_electric_energy(axes, run.history, _eta(run))
    axes.plot(collisionless["t"], collisionless["electric_energy"], label="η = 0, exact rank", **REFERENCE)
    axes.legend()
    return figure


def effective_ranks(runs: list[Run]) -> Figure:
    figure, panels = new_figure("Two-stream instability: effective ranks", len(runs), 2)
    for axes, run in zip(panels, runs):
        draw_ranks(axes, run.history)
        axes.set(title=_eta(run), ylim=(0, 8.5))
    return figure


def phase_plots(runs: list[Run]) -> Figure:
    times = [0, 15, 30, 45]
    figure, panels = new_figure("Two-stream instability: f integrated over $v_2$ and $v_3$", 4 * len(runs), 4)
    figure.set_size_inches(11, 2.3 * len(runs))
    for row, run in enumerate(runs):
        if run.snapshots is None:
            raise UnusableRun(f"{run.folder} has no snapshots that can be read; the phase plots need NetCDF")
        x = run.snapshots.last.axes["x"]
        for axes, time in zip(panels[4 * row:], times):
            f = run.snapshots.marginal[np.abs(run.snapshots.times - time).argmin()]
            axes.grid(False)
            mesh = axes.pcolormesh(x, run.snapshots.v1, f.T, vmin=0, vmax=0.22)
            axes.set(title=f"{_eta(run)}, t = {time}", xlabel="x", ylabel="$v_1$")
    figure.colorbar(mesh, ax=panels, shrink=0.5)
    return figure
