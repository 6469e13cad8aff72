"""Chooses the pictures that suit a run."""

from collections.abc import Iterator
from pathlib import Path

from matplotlib.figure import Figure

from . import histories, phase, plasma, space
from .run import Run, UnusableRun
from .style import new_figure, save


def _over_time(run: Run) -> Iterator[tuple[str, Figure]]:
    if len(run.history.get("t", [])) < 2:
        return
    figure, (ranks, changes) = new_figure(run.title, 2)
    histories.draw_ranks(ranks, run.history)
    histories.draw_conservation(changes, run.history)
    yield "history", figure
    if run.history["electric_energy"].max() > 0:
        figure, (axes,) = new_figure(run.title)
        histories.draw_electric_energy(axes, run.history)
        if run.summary.get("damping_rate") is not None:
            axes.set_title(f"fitted rate of the field's amplitude: {run.summary['damping_rate']:.4f}")
        yield "electric_energy", figure
    if run.table("decay"):
        figure, (axes,) = new_figure(run.title)
        histories.draw_decay(axes, run)
        yield "decay", figure


def _over_phase_space(run: Run) -> Iterator[tuple[str, Figure]]:
    fields = run.fields
    if fields and len(fields.axes["x"]) > 1:
        if "y" in fields.axes:
            yield "maps", space.maps(run, fields)
        else:
            yield "profiles", space.profiles(run, fields)
        if run.driver == "couette" and "p12" in fields.values:
            yield "shear", space.shear(run, fields)
    if table := run.table("marginal"):
        yield "marginal", phase.marginal(run, table)
    # The mean over y and z hides the structure of the drivers' cases in more dimensions.
    if run.snapshots and "y" not in run.snapshots.last.axes:
        yield "phase", phase.phase_plots(run, run.snapshots)
    elif table := run.table("phase"):
        yield "phase", phase.phase_slice(run, table)


def draw_run(run: Run) -> Iterator[Path]:
    """Saves each picture in the run's folder."""
    groups = [plasma.pictures(run)] if run.driver == "simulate" else [_over_phase_space(run), _over_time(run)]
    try:
        for pictures in groups:
            for name, figure in pictures:
                yield save(figure, run.folder / f"{name}.png")
    except KeyError as error:
        raise UnusableRun(f"the files in {run.folder} lack {error}, which a driver writes") from None
