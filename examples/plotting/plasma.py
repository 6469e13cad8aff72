"""The pictures of a run of `simulate`, with a curve or a panel for each species."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from . import histories, phase, space
from .run import MOMENTS, Array, Fields, Run, Species, Table
from .style import COLOURS, LABELS, legend, new_figure
from .units import Units

FIELDS = {"potential": "potential", **{f"{kind}{d}": f"${kind}_{d}$" for kind in "EB" for d in (1, 2, 3)}}
SIDE_STYLES = ["-", "--", ":", "-.", (0, (5, 1, 1, 1, 1, 1)), (0, (1, 3))]


def _colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def _shown_moments(gases: list[tuple[Species, Table]], always: tuple[str, ...] = ()) -> list[str]:
    """A velocity is left out while it is noise beside the thermal speed."""
    def is_seen(name: str) -> bool:
        return any(abs(gas[name]).max() > 1e-6 * np.sqrt(gas["temperature"].max() / kind.mass) for kind, gas in gases)

    return [name for name in MOMENTS if name in ("density", "temperature", *always) or is_seen(name)]


def _shown_fields(fields: Fields | space.Plane | None, units: Units) -> Table:
    values = fields.values if fields else {}
    return {units.of_column(label, name): values[name] for name, label in FIELDS.items()
            if name in values and values[name].any()}


def _where_filled(gas: Table, name: str) -> Array:
    """An empty cell has no velocity or temperature."""
    return gas[name] if name == "density" else np.where(gas["density"] > 0, gas[name], np.nan)


def profiles(run: Run, gases: list[tuple[Species, Fields]]) -> Figure:
    names = _shown_moments([(kind, gas.values) for kind, gas in gases], always=("u1",))
    fields, x = _shown_fields(run.electromagnetic, run.units), gases[0][1].axes["x"]
    count = len(names) + len(fields)
    figure, panels = new_figure(f"{run.title}, {run.units.at(gases[0][1].time)}", count, 2 if count == 4 else 3)
    for axes, name in zip(panels, names):
        for kind, gas in gases:
            axes.plot(x, _where_filled(gas.values, name) / run.units.size(name), ".-", markersize=3, label=kind.name)
        axes.set(xlabel=run.units.axis("x"), ylabel=run.units.of_column(LABELS[name], name))
    for axes, (label, values) in zip(panels[len(names):], fields.items()):
        axes.plot(x, values, "k.-", markersize=3)
        axes.set(xlabel=run.units.axis("x"), ylabel=label)
    legend(panels[0])
    return figure


def field_maps(run: Run, fields: Fields) -> Figure:
    plane = space.Plane.of(run, fields)
    shown = _shown_fields(plane, run.units) or {FIELDS["E1"]: plane.values["E1"]}
    figure, panels = new_figure(f"{run.title}, {run.units.at(fields.time)}{plane.place}", len(shown))
    for axes, (label, values) in zip(panels, shown.items()):
        space.draw_map(axes, plane, values, label, signed=True)
    return figure


def _mean_gas(kind: Species, history: Table) -> Table:
    """The velocity and temperature of all of a species' particles together."""
    mass = np.where(history["mass"] > 0, history["mass"], np.nan)
    u = {f"u{d}": history[f"momentum{d}"] / mass for d in (1, 2, 3)}
    spread = 2 * history["kinetic_energy"] / mass - sum(part**2 for part in u.values())
    return {"density": history["mass"] / kind.mass, **u, "temperature": kind.mass * spread / 3}


def species_histories(run: Run, records: list[tuple[Species, Table]]) -> Figure:
    gases = [(kind, _mean_gas(kind, history)) for kind, history in records]
    names = _shown_moments([(kind, {name: np.nan_to_num(gas[name]) for name in gas}) for kind, gas in gases])
    takes_up = any(history["taken_energy"].any() for _, history in records if "taken_energy" in history)
    count = len(names) + 1 + takes_up
    figure, panels = new_figure(run.title, count, 2 if count == 4 else 3)
    for axes, name in zip(panels, names):
        for (kind, history), (_, gas) in zip(records, gases):
            axes.plot(history["t"], gas[name] / run.units.size(name), label=kind.name)
        overall = run.units.of_column(f"overall {LABELS[name]}", name)
        axes.set(ylabel=run.units.label("particles", "particles") if name == "density" else overall)
    panels[0].set_ylim(0, 1.1 * max(gas["density"].max() for _, gas in gases) or 1)
    legend(panels[0])
    if takes_up:
        _draw_taken_energy(panels[-2], records, run.units)
    _draw_ranks(panels[-1], records)
    for axes in panels:
        axes.set(xlabel=run.units.axis("t"))
    return figure


def _draw_taken_energy(axes: Axes, records: list[tuple[Species, Table]], units: Units) -> None:
    for i, (_, history) in enumerate(records):
        if "taken_energy" in history:
            axes.plot(history["t"], history["taken_energy"], color=_colour(i))
    axes.set(ylabel=units.label("energy taken up", "energy"))


def _draw_ranks(axes: Axes, records: list[tuple[Species, Table]]) -> None:
    for i, (kind, history) in enumerate(records):
        if not kind.is_kinetic:
            continue
        for bond, style in ((1, "-"), (2, "--")):
            axes.step(history["t"], history[f"rank{bond}"], style, where="post", color=_colour(i),
                      label=f"{kind.name} $r_{bond}$")
    axes.set(ylabel="largest effective rank")
    axes.set_ylim(0, max(history[f"rank{bond}"].max() for _, history in records for bond in (1, 2)) + 1)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    legend(axes)


def totals(run: Run) -> Figure:
    energies = [name for name in ("electric_energy", "magnetic_energy") if run.history[name].max() > 0]
    figure, panels = new_figure(run.title, len(energies) + 1)
    for axes, name in zip(panels, energies):
        axes.semilogy(run.history["t"], np.where(run.history[name] > 0, run.history[name], np.nan))
        axes.set(xlabel=run.units.axis("t"), ylabel=run.units.label(name.replace("_", " "), "energy"))
    histories.draw_conservation(panels[-1], run.history, run.units)
    return figure


def walls(run: Run) -> Figure:
    sides = {side: table for (side, _), table in run.walls.items()}
    has_potential = any(np.nan_to_num(table.get("potential", 0)).any() for table in sides.values())
    figure, panels = new_figure(f"{run.title}: what has left through each side", 2 + has_potential)
    particles, energy = panels[:2]
    for i, kind in enumerate(run.species):
        for side, style in zip(sides, SIDE_STYLES):
            if table := run.walls.get((side, kind.name)):
                line = {"color": _colour(i), "linestyle": style}
                particles.plot(table["t"], table["mass"] / kind.mass, label=f"{kind.name}, {side}", **line)
                energy.plot(table["t"], table["energy"], **line)
    if has_potential:
        for (side, table), style in zip(sides.items(), SIDE_STYLES):
            panels[2].plot(table["t"], table["potential"], color="black", linestyle=style, label=side)
        legend(panels[2])
    for axes, quantity in zip(panels, ("particles", "energy", "potential")):
        axes.set(xlabel=run.units.axis("t"), ylabel=run.units.label(quantity, quantity))
    legend(particles)
    return figure


def light(run: Run) -> Figure:
    table = run.table("light")
    figure, (axes,) = new_figure(f"{run.title}: the light that has passed each open side")
    for name, energy in table.items():
        if name != "t" and energy.any():
            axes.plot(table["t"], energy, label=name.replace("_", " through ", 1))
    axes.set(xlabel=run.units.axis("t"), ylabel=run.units.label("energy", "energy"))
    legend(axes)
    return figure


def pictures(run: Run) -> Iterator[tuple[str, Figure]]:
    gases = [(kind, gas) for kind in run.species if (gas := run.fields_of(kind.name))]
    if gases and "y" in gases[0][1].axes:
        for kind, gas in gases:
            yield f"maps_{kind.name}", space.maps(run, gas, kind.name)
        if run.electromagnetic and _shown_fields(run.electromagnetic, run.units):
            yield "fields", field_maps(run, run.electromagnetic)
    elif gases and len(gases[0][1].axes["x"]) > 1:
        yield "profiles", profiles(run, gases)
    for kind in run.species:
        if snapshots := run.snapshots_of(kind.name):
            yield f"phase_{kind.name}", phase.phase_plots(run, snapshots, kind.name)
    if len(run.history.get("t", [])) < 2:
        return
    yield "history", totals(run)
    if records := [(kind, table) for kind in run.species if (table := run.table(f"history_{kind.name}"))]:
        yield "species", species_histories(run, records)
    if run.walls:
        yield "walls", walls(run)
    if any(energy.any() for name, energy in run.table("light").items() if name != "t"):
        yield "light", light(run)
