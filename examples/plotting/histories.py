"""Panels of quantities against time."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .run import Run, Table
from .style import REFERENCE
from .units import NO_UNITS, Units


def draw_electric_energy(axes: Axes, history: Table, label: str | None = None) -> None:
    axes.semilogy(history["t"], history["electric_energy"], label=label)
    axes.set(xlabel="$t$", ylabel="electric energy")


def draw_ranks(axes: Axes, history: Table) -> None:
    for bond, style in ((1, "-"), (2, "--")):
        axes.step(history["t"], history[f"rank{bond}"], style, where="post", label=f"$r_{bond}$")
    axes.set(xlabel="$t$", ylabel="largest effective rank")
    axes.set_ylim(0, max(history["rank1"].max(), history["rank2"].max()) + 1)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend()


def relative_changes(history: Table) -> Table:
    """Since the first row. Momentum, which may start at zero, is measured against √(2 mass energy)."""
    mass = history["mass"]
    energy = history["kinetic_energy"] + history["electric_energy"] + history.get("magnetic_energy", 0)
    momentum = np.stack([history[f"momentum{d}"] for d in (1, 2, 3)], axis=1)
    # A box that starts empty is measured against the most that it holds.
    mass_scale, energy_scale = (total[0] or total.max() or 1 for total in (mass, energy))
    return {"mass": abs(mass - mass[0]) / mass_scale,
            "momentum": np.linalg.norm(momentum - momentum[0], axis=1) / np.sqrt(2 * mass_scale * energy_scale),
            "total energy": abs(energy - energy[0]) / energy_scale}


def draw_conservation(axes: Axes, history: Table, units: Units = NO_UNITS) -> None:
    for name, change in relative_changes(history).items():
        axes.semilogy(history["t"][1:], np.maximum(change[1:], 1e-17), ".-", markersize=2, label=name)
    axes.set(xlabel=units.axis("t"), ylabel="relative change of the total")
    axes.legend()


def draw_decay(axes: Axes, run: Run) -> None:
    """Leaves out a quantity that starts as noise."""
    decay = run.table("decay")
    for name, multiple, style in (("stress", 2, "--"), ("heat_flux", 3, ":")):
        size = decay[name]
        if size[0] < 1e-4:
            continue
        theory = size[0] * np.exp(-multiple * run.number("eta") * decay["t"])
        axes.semilogy(decay["t"], size, linewidth=2.5, label=name.replace("_", " "))
        axes.semilogy(decay["t"], np.where(theory > size.min() / 10, theory, np.nan),
                      **{**REFERENCE, "linestyle": style}, label=rf"$\exp(-{multiple}\eta t)$")
        axes.legend()
    axes.set(xlabel="$t$", ylabel="size")
