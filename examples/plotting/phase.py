"""Pictures of f integrated over v2 and v3."""

from pathlib import Path

import numpy as np
from matplotlib.animation import PillowWriter
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure

from .run import Array, Run, Snapshots, Table, UnusableRun
from .style import REFERENCE, new_figure
from .units import NO_UNITS, Units

MARGINAL = r"$\int f\,dv_2\,dv_3$"
MOST_FRAMES = 200


def marginal(run: Run, table: Table) -> Figure:
    """marginal.csv, and the difference between its two curves."""
    other = list(table)[2]
    name = other.capitalize() if other == "maxwellian" else other
    figure, (curves, gap) = new_figure(f"{run.title}, t = {run.time:g}", 2)
    curves.plot(table["v1"], table["f"], linewidth=2.5, label="ttkin")
    curves.plot(table["v1"], table[other], **REFERENCE, label=name)
    curves.set(xlabel="$v_1$", ylabel=MARGINAL)
    curves.legend()
    gap.plot(table["v1"], table["f"] - table[other])
    gap.set(xlabel="$v_1$", ylabel=f"ttkin − {name}")
    return figure


def phase_slice(run: Run, table: Table) -> Figure:
    """phase.csv, and what is left of it without its mean over x."""
    x, v1 = np.unique(table["x"]), np.unique(table["v1"])
    if len(x) * len(v1) != len(table["f"]):
        raise UnusableRun(f"{run.folder / 'phase.csv'} does not have one row for each x and v1")
    f = table["f"].reshape(len(x), len(v1)).T
    wave = f - f.mean(axis=1, keepdims=True)
    size = abs(wave).max() or 1.0
    figure, panels = new_figure(f"{run.title}, t = {run.time:g}: the first row of cells, at $v_2 ≈ 0$", 2)
    shown: list[tuple[Array, str, dict[str, object]]] = [
        (f, r"$\int f\,dv_3$", {}), (wave, "less its mean over $x$", {"cmap": "RdBu_r", "vmin": -size, "vmax": size})]
    for axes, (values, title, colours) in zip(panels, shown):
        axes.grid(False)
        axes.set(xlabel="$x$", ylabel="$v_1$", title=title)
        figure.colorbar(axes.pcolormesh(run.edges("x", x), run.edges("v1", v1), values, **colours), ax=axes)
    return figure


def _shown(snapshots: Snapshots) -> tuple[Array, str, dict[str, object]]:
    """A faint wave would be invisible on its Maxwellian, so then the mean over x is taken off."""
    f = snapshots.marginal
    wave = f - f.mean(axis=1, keepdims=True)
    size = abs(wave).max()
    if 0 < size < 0.02 * f.max() and abs(wave[-1]).max() < 2 * abs(wave[0]).max():
        return wave, MARGINAL + " less its mean over $x$", {"cmap": "RdBu_r", "vmin": -size, "vmax": size}
    return f, MARGINAL, {"cmap": "viridis", "vmin": 0, "vmax": f.max()}


def draw_phase(axes: Axes, snapshots: Snapshots, index: int, units: Units = NO_UNITS) -> QuadMesh:
    """All snapshots of a run share one colour scale. The mesh's label is the one for its colour bar."""
    values, label, colours = _shown(snapshots)
    axes.grid(False)
    axes.set(xlabel=units.axis("x"), ylabel=units.axis("v_1"), title=units.at(snapshots.times[index], 4))
    return axes.pcolormesh(snapshots.last.axes["x"], snapshots.v1, values[index].T, shading="nearest",
                           label=units.label(label, "marginal"), **colours)


def _spread(snapshots: Snapshots, most: int) -> list[int]:
    count = len(snapshots.times)
    return [round(i) for i in np.linspace(0, count - 1, min(count, most))]


def phase_plots(run: Run, snapshots: Snapshots, species: str = "") -> Figure:
    indices = _spread(snapshots, 6)
    if len(snapshots.last.axes["x"]) == 1:
        figure, (axes,) = new_figure(run.title_of(species))
        for i in indices:
            axes.plot(snapshots.v1, snapshots.marginal[i, 0], label=run.units.at(snapshots.times[i], 4))
        axes.set(xlabel=run.units.axis("v_1"), ylabel=run.units.label(MARGINAL, "marginal"))
        axes.legend()
        return figure
    figure, panels = new_figure(run.title_of(species), len(indices))
    meshes = [draw_phase(axes, snapshots, i, run.units) for axes, i in zip(panels, indices)]
    figure.colorbar(meshes[0], ax=panels, label=meshes[0].get_label(), aspect=30)
    return figure


def animate(run: Run, species: str = "") -> Path:
    snapshots = run.snapshots_of(species)
    if snapshots is None:
        raise UnusableRun(f"--animate needs a readable {run.folder / 'snapshots.nc'}; "
                          "run the driver with --snapshot-every TIME")
    if len(snapshots.last.axes["x"]) == 1:
        raise UnusableRun(f"the run in {run.folder} has one cell, and so no phase plot to animate")
    figure, (axes,) = new_figure(run.title_of(species))
    mesh = draw_phase(axes, snapshots, 0, run.units)
    figure.colorbar(mesh, ax=axes, label=mesh.get_label())
    figure.draw_without_rendering()
    # One layout serves all frames. Matplotlib 3.6 renamed the call.
    if hasattr(figure, "set_layout_engine"):
        figure.set_layout_engine(None)
    else:
        figure.set_constrained_layout(False)
    values = _shown(snapshots)[0]
    path = run.folder / (f"phase_{species}.gif" if species else "phase.gif")
    writer = PillowWriter(fps=8)
    with writer.saving(figure, str(path), dpi=90):
        for i in _spread(snapshots, MOST_FRAMES):
            mesh.set_array(values[i].T.ravel())
            axes.set_title(run.units.at(snapshots.times[i], 4))
            writer.grab_frame()
    return path
