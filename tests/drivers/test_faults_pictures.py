"""Maps of boxes that are one cell thick, and legends."""

import numpy as np
import pytest

from cases import BOUNDED, command, fault, needs_simulate, replaced
from plotting.plasma import pictures
from plotting.run import Run

pytestmark = needs_simulate
THIN, WIDE = "{ min = 2, max = 3, cells = 1 }", "{ max = 1, cells = 8 }"


@pytest.mark.parametrize("axes, wave, shown", [
    (None, "y", "xy"), ((WIDE, THIN), "x", "xy"), ((THIN, WIDE, WIDE), "z", "yz"), ((WIDE, THIN, WIDE), "z", "xz"),
    ((THIN, THIN, WIDE), "z", "xz"), ((THIN, WIDE, THIN), "y", "xy")])
def test_a_map_shows_the_wave_over_the_whole_box(run, axes, wave, shown):
    text, spans = replaced(fault("blank_map"), "pi*y", f"pi*{wave}"), {"x": (0, 1), "y": (0, 1)}
    if axes:
        space = "".join(f"{name} = {axis}\n" for name, axis in zip("xyz", axes))
        text = text[:text.index("x = ")] + space + text[text.index("[[species]]"):]
        spans = {name: (2, 3) if axis == THIN else (0, 1) for name, axis in zip("xyz", axes)}
    panel = dict(pictures(Run(run(command(run, text, "--t-end 0")).folder)))["maps_gas"].axes[0]
    mesh = panel.collections[0]
    assert [panel.get_xlabel(), panel.get_ylabel()] == [f"${name}$" for name in shown]
    assert np.ptp(mesh.get_array()) > 0.9
    assert mesh.get_coordinates()[[0, -1], [0, -1]].T.tolist() == [pytest.approx(spans[name]) for name in shown]


def test_a_species_whose_name_starts_with_an_underscore_is_in_the_legends(run):
    drawn = dict(pictures(Run(run(command(run, replaced(BOUNDED, "e-", "_a"))).folder)))
    legends = [panel.get_legend() for name in ("profiles", "species", "walls") for panel in drawn[name].axes]
    first = [legend.get_texts()[0].get_text() for legend in legends if legend]
    assert first == ["_a", "_a", "_a $r_1$", "_a, x_lower", "x_lower"]
