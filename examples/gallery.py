#!/usr/bin/env python3
"""Runs every shipped case, and writes the gallery's page and pictures. `examples/run gallery` builds the drivers first.

It exits with 1 if a figure is not as expected.
"""

import argparse
import re
import subprocess
import sys
from pathlib import Path

from plotting.interpreter import ensure_modules

ensure_modules()

from PIL import Image  # noqa: E402

from plotting import ripples  # noqa: E402
from plotting.exhibits import CASE_FILES, DRIVERS, Exhibit  # noqa: E402
from plotting.figures import draw_run  # noqa: E402
from plotting.run import Run, UnusableRun  # noqa: E402

CHECKOUT = Path(__file__).resolve().parent.parent
OPENING = """# Gallery

Each shipped case stands here with its command, one of the pictures that the command draws, and its result beside the
expected one. To start a problem of your own, copy the nearest [case file](cases.md). `examples/run gallery` runs them
all and writes this page again, in about two minutes on two cores.
"""
HEAT_FLUX = """## Heat flux beyond Spitzer's law

This is the [ripple of heat](#a-ripple-of-heat) at other wave numbers k and ion charges Z. The mean free path λ and the
collision time τ are those of electrons with ions. The flux is the mean over a run, which follows from the share of the
amplitude that is left. The exact shares come from the linearised Landau equation.

```sh
examples/run gallery --only heat_flux
```

![Heat flux over Spitzer's](images/gallery/heat_flux.png)

| Z | kλ | t/τ | share left | exact |
| --- | --- | --- | --- | --- |"""
GROUPS = {"Case files": CASE_FILES, "Drivers": DRIVERS}


def typeset(number: float, digits: int) -> str:
    text = f"{number:#.{digits}g}".rstrip(".") if number else "0"
    powers = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
    return re.sub(r"e(.*)", lambda power: "·10" + str(int(power[1])).translate(powers), text).replace("-", "−")


def run_exhibit(exhibit: Exhibit, drivers: Path, folder: Path, picture: Path) -> Run:
    driver, *flags = exhibit.command.split()
    print(exhibit.command, file=sys.stderr, flush=True)
    subprocess.run([drivers / driver, *flags, "--quiet", "--overwrite", "--output", folder], check=True, cwd=CHECKOUT)
    run = Run(folder)
    drawn = {path.stem: path for path in draw_run(run)}
    with Image.open(drawn[exhibit.picture]) as image:  # a palette takes a third of the space
        image.convert("RGB").quantize().save(picture)
    return run


def describe(exhibit: Exhibit, run: Run, misses: list[str]) -> str:
    """Its part of the page."""
    rows = []
    for check in exhibit.checks:
        obtained = check.measure(run)
        if not abs(obtained - check.expected) <= check.tolerance * (abs(check.expected) or 1):
            misses.append(f"{exhibit.name}: the {check.quantity} is {obtained:.6g}, not {check.expected:.6g}")
        digits = 2 if check.expected == 0 else 6 if check.tolerance <= 1e-4 else 5 if check.tolerance < 5e-3 else 4
        expected = re.sub(r"\.?0+(?=$|·)", "", typeset(check.expected, 6)) or "0"
        rows.append(f"| {check.quantity} | {typeset(obtained, digits)} | {expected} | {check.source} |")
    return "\n".join([f"### {exhibit.title}", "", exhibit.text, "", f"```sh\nexamples/run {exhibit.command}\n```", "",
                      f"![{exhibit.title}](images/gallery/{exhibit.name}.png)", "",
                      "| quantity | obtained | expected | from |", "| --- | --- | --- | --- |", *rows, ""])


def describe_heat_flux(drivers: Path, folder: Path, picture: Path, misses: list[str]) -> str:
    """The part that takes several runs."""
    def simulate(case: str) -> Run:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "ripple.toml").write_text(case, encoding="utf-8")
        subprocess.run([drivers / "simulate", "ripple.toml", "--quiet", "--overwrite", "--output", "run"], check=True,
                       cwd=folder)
        return Run(folder / "run")

    rows = []
    for (z, wave_number, time, exact), share in zip(ripples.EXACT, ripples.draw_curves(simulate, picture)):
        if not abs(share / exact - 1) <= 0.02:
            misses.append(f"heat_flux: the share at Z = {z} and k = {wave_number} is {share:.6g}, not {exact}")
        rows.append(f"| {z} | {wave_number} | {time:g} | {share:.4f} | {exact:.4f} |")
    return "\n".join([HEAT_FLUX, *rows, ""])


def main() -> None:
    names = [exhibit.name for group in GROUPS.values() for exhibit in group] + ["heat_flux"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=names, metavar="NAME",
                        help=f"print these parts, and leave the page alone: {', '.join(names)}")
    parser.add_argument("--drivers", type=Path, default=CHECKOUT / "build" / "examples", metavar="DIR")
    parser.add_argument("--output", type=Path, default=Path("results/gallery"), metavar="DIR", help="for the runs")
    parser.add_argument("--docs", type=Path, default=CHECKOUT / "docs", metavar="DIR", help="for the page and pictures")
    given = parser.parse_args()
    pictures = given.docs / "images" / "gallery"
    parts: list[str] = []
    misses: list[str] = []
    try:
        pictures.mkdir(parents=True, exist_ok=True)
        for title, group in GROUPS.items():
            parts += [] if given.only else [f"## {title}\n"]
            for exhibit in (exhibit for exhibit in group if exhibit.name in (given.only or names)):
                run = run_exhibit(exhibit, given.drivers.resolve(), given.output.resolve() / exhibit.name,
                                  pictures / f"{exhibit.name}.png")
                parts.append(describe(exhibit, run, misses))
        if "heat_flux" in (given.only or names):
            parts.append(describe_heat_flux(given.drivers.resolve(), given.output.resolve() / "heat_flux",
                                            pictures / "heat_flux.png", misses))
        if not given.only:
            (given.docs / "gallery.md").write_text("\n".join([OPENING, *parts]), encoding="utf-8")
    except (OSError, UnusableRun, subprocess.CalledProcessError) as error:
        sys.exit(f"gallery.py: {error}")
    print("\n".join(parts) if given.only else given.docs / "gallery.md")
    sys.exit("\n".join(misses) or None)


if __name__ == "__main__":
    main()
