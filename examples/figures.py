#!/usr/bin/env python3
"""Runs the paper's examples at full size and redraws its figures. `examples/run figures` builds the drivers first.

Finished runs in the folder are used again, and interrupted ones go on from their checkpoints.
"""

import argparse
import json
import subprocess
import sys
from pathlib import Path

from plotting.interpreter import ensure_modules

ensure_modules()

from plotting import paper  # noqa: E402
from plotting.run import Run, Table, UnusableRun, read_table  # noqa: E402
from plotting.style import save  # noqa: E402

CHECKOUT = Path(__file__).resolve().parent.parent


class Runner:
    def __init__(self, drivers: Path, folder: Path) -> None:
        self.drivers = drivers
        self.folder = folder

    def __call__(self, command: str) -> Run:
        """The run of a command such as `landau --eta 1`."""
        driver, *flags = command.split()
        output = self.folder / command.replace(" --", "_").replace(" ", "")
        summary = output / "summary.json"
        if not (summary.is_file() and json.loads(summary.read_bytes())["status"] == "done"):
            print(command, file=sys.stderr, flush=True)
            checkpoint = output / "checkpoint.nc"
            start = ["--restart", str(checkpoint)] if checkpoint.is_file() else [*flags, "--overwrite"]
            subprocess.run([self.drivers / driver, *start, "--output", output], check=True)
        return Run(output)


def redraw(run: Runner, pictures: Path) -> None:
    def reference(name: str) -> Table:
        return read_table(CHECKOUT / "tests" / "data" / f"{name}.csv")

    pictures.mkdir(parents=True, exist_ok=True)
    by_step = [run(f"homogeneous --dt {0.5 ** n}") for n in range(4, 11)]
    by_size = [run(f"homogeneous --dt {0.5 ** 9} --nv {2 ** n}") for n in range(6, 13)]
    print(save(paper.homogeneous(by_step, by_size), pictures / "homogeneous.png"))

    pairs = [(run(f"inhomogeneous --eta {eta}"), reference(f"inhomogeneous_eta{eta}")) for eta in ["1", "1e6"]]
    print(save(paper.inhomogeneous(pairs), pictures / "inhomogeneous.png"))

    damped = [run(f"landau --eta {eta}") for eta in [0, 1, 2]]
    print(save(paper.landau(damped, reference("landau_linear_theory")), pictures / "landau.png"))

    # One of the four has adaptive ranks, to show that option.
    beams = [run(f"two_stream --eta {eta}") for eta in ["0", "0.01 --rank-tol 1e-7", "0.03", "0.05"]]
    print(save(paper.two_stream(beams, reference("two_stream_eta0")), pictures / "two_stream.png"))
    print(save(paper.effective_ranks(beams), pictures / "two_stream_ranks.png"))
    print(save(paper.phase_plots(beams), pictures / "two_stream_phase.png"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drivers", type=Path, default=CHECKOUT / "build" / "examples", metavar="DIR")
    parser.add_argument("--output", type=Path, default=Path("results/figures"), metavar="DIR", help="for the runs")
    parser.add_argument("--pictures", type=Path, metavar="DIR", help="by default beside the runs")
    given = parser.parse_args()
    try:
        redraw(Runner(given.drivers, given.output), given.pictures or given.output)
    except (OSError, UnusableRun, subprocess.CalledProcessError) as error:
        sys.exit(f"figures.py: {error}")
    except KeyboardInterrupt:
        sys.exit("figures.py: interrupted; the same command goes on from here")


if __name__ == "__main__":
    main()
