#!/usr/bin/env python3
"""Runs the benchmarks, prints their tables as Markdown, and draws their plots. `bench/run` builds them first."""

import argparse
import json
import sys
from collections.abc import Iterator
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent.parent / "examples"))

from plotting.interpreter import ensure_modules  # noqa: E402

ensure_modules()

import charts  # noqa: E402
import measure  # noqa: E402
from measure import Results  # noqa: E402

# A title, the header, and the rows.
Table = tuple[str, str, list[str]]


def named(results: Results, prefix: str) -> list[str]:
    def order(name: str) -> list[str]:
        return [part.zfill(9) if part.isdigit() else part for part in name.split("/")]

    return sorted((name for name in results if name.startswith(prefix)), key=order)


def per_cell(figures: dict[str, float]) -> float:
    return 1e6 * figures["seconds"] / figures.get("cells", 1)


def rates(r: Results) -> Table:
    peak = r["dgemm"]["flops"] / r["dgemm"]["seconds"]
    rows = []
    for name in named(r, "kernel_") + named(r, "step/"):
        rate = r[name]["flops"] / r[name]["seconds"]
        count = r[name]["flops"] / r[name].get("cells", 1)
        speed = f"{count / 1e3:,.0f} | {rate / 1e9:.1f} | {rate / peak:.0%}" if count else " | | "
        rows.append(f"{name.replace('kernel_', '')} | {per_cell(r[name]):.3g} | {speed}")
    return (f"Kernels (N, r) and steps, beside dgemm at {peak / 1e9:.1f} Gflop/s",
            "what | µs a cell | kflop | Gflop/s | of dgemm", rows)


def methods(r: Results) -> Table:
    cases = sorted({name.split("/")[1] for name in named(r, "method/")})
    return ("Cost of equal simulated time, over that of split2 with limited", "case | ars2, weno5 | ars3, weno5",
            [" | ".join([case, *(f"{1 + r[f'method/{case}/{scheme}']['share']:.2f}" for scheme in ("ars2", "ars3"))])
             for case in cases])


def plasmas(r: Results) -> Table:
    cases = sorted({name.split("/")[1] for name in named(r, "plasma/")})
    kinds = ("none", "aligned", "oblique", "maxwell")
    return ("A step of a Plasma of one species, over that of a Simulation",
            "case | no B | B along an axis | oblique B | that by Maxwell's equations",
            [" | ".join([case, *(f"{1 + r[f'plasma/{case}/{kind}']['share']:.2f}" for kind in kinds)])
             for case in cases])


def coulomb(r: Results) -> Table:
    fftw, dougherty = r["coulomb/fftw"]["seconds"], r["coulomb/dougherty"]["seconds"]
    rows = [f"one evaluation on 64³ by FFTW | | {1e3 * fftw:.3g} | |"]
    for name in named(r, "coulomb/points/") + named(r, "coulomb/tau/"):
        _, kind, value = name.split("/")
        what = f"two beams, N = {value}" if kind == "points" else f"near equilibrium, τ = {value}"
        each = r[name]["seconds"] / r[name]["rounds"]
        ratios = f"{fftw / each:.0f} | {r[name]['seconds'] / dougherty:.0f}" if kind == "tau" or value == "64" else "|"
        rows.append(f"{what} | {r[name]['rounds']:.0f} | {1e3 * each:.3g} | {ratios}")
    return ("Coulomb collisions at rank 5",
            "stage | iterations | ms for each | FFTW over that | the stage over Dougherty's", rows)


def rivals(r: Results) -> Table:
    pairs = [("matrix Sylvester, N = 512, r = 5", "matrix_sylvester_ttkin", "dgees, dtrsyl", "matrix_sylvester_lapack"),
             ("tensor Sylvester, N = 512, r = 5", "tensor_sylvester_ttkin", "dgbsv", "tensor_sylvester_lapack"),
             ("real Schur form, r = 5", "schur_ttkin/5", "Eigen", "schur_eigen/5"),
             ("real Schur form, r = 8", "schur_ttkin/8", "Eigen", "schur_eigen/8")]
    return ("Solvers", "equation | ttkin, µs | beside | its µs | ratio",
            [f"{what} | {per_cell(r[own]):.3g} | {rival} | {per_cell(r[other]):,.1f} | "
             f"{r[other]['seconds'] / r[own]['seconds']:,.1f}" for what, own, rival, other in pairs])


def example(r: Results) -> Table:
    low, full = r["example_low_rank"], r["example_full_tensor"]
    return ("The paper's second example", "scheme | seconds | MB | largest difference in n, u₁, T",
            [f"full tensor | {full['seconds']:.3g} | {full['bytes'] / 1e6:.3g} | ",
             f"rank (5,5) | {low['seconds']:.3g} | {low['bytes'] / 1e6:.3g} | {full['error']:.1e}"])


def growth(r: Results) -> Table:
    rows = []
    for axis in ["nv", "nx"]:
        first = r[f"scaling/{axis}/128"]
        rows += [f"{name[8:]} | {1e3 * r[name]['seconds']:.3g} | {r[name]['seconds'] / first['seconds']:.1f} | "
                 f"{r[name]['bytes'] / 1e6:.3g} | {r[name]['bytes'] / max(first['bytes'], 1):.1f}"
                 for name in named(r, f"scaling/{axis}/")]
    return "Growth with the grids", "grid | ms a step | against 128 | MB | against 128", rows


def dimensions(r: Results) -> Table:
    return ("Spatial dimensions, at 64³ velocities and rank 5", "dimensions/cells an axis | µs a cell | MB",
            [f"{name[6:]} | {per_cell(r[name]):.3g} | {r[name]['bytes'] / 1e6:,.0f}" for name in named(r, "space/")]
            + [f"Poisson's equation alone, 3/32 | {per_cell(r['poisson/32']):.2g} | "])


def parallel(r: Results) -> Table:
    cases = {"threads/fixed": "threads, fixed rank", "threads/adaptive": "threads, uneven ranks",
             "processes/1": "processes, 128 cells", "processes/3": "processes, 12³ cells",
             "unrelated": "two unrelated runs, for comparison"}
    rows = []
    for name, what in cases.items():
        one, two = r[f"{name}/1"], r[f"{name}/2"]
        sent = f"{two['bytes']:,.0f}" if name.startswith("processes") else ""
        rows.append(f"{what} | {per_cell(one):.3g} | {one['seconds'] / two['seconds']:.2f} | {sent}")
    return "Two cores", "on | µs a cell on one | speed-up | bytes a process sends in a step", rows


def overheads(r: Results) -> Table:
    rows = []
    for name in named(r, "output/"):
        share, start = r[name]["share"], r[f"start/{name[7:].split()[0]}"]["seconds"] / r[name]["seconds"]
        rows.append(f"`{name[7:]}`: diagnostics and output, over the steps | {share - start:.1%}; "
                    f"with the set-up, {share:.1%}")
    rows += [f"{name[12:]}: moment restoration, over imex | {r[name]['share']:.1%}"
             for name in named(r, "restoration/")]
    rows += [f"{name[11:]}: watching that fixed rank | {r[name]['share']:.1%}" for name in named(r, "rank_watch/")]
    if named(r, "shape/"):
        model = charts.CostModel(r)
        rows += [f"cost model in µs a cell | {model}",
                 f"measured over modelled, {len(model.ratios)} shapes | "
                 f"{model.ratios.min():.2f} to {model.ratios.max():.2f}"]
    if "compile" in r:
        rows.append(f"compiling the README's program at -O2 | {r['compile']['seconds']:.0f} s")
    return "Overheads and smoothness", "what | figure", rows


def flags(r: Results) -> Table:
    best = r["flags/-march=native"]["seconds"]
    return ("Instruction sets", "flag | time of `own_solver`",
            [f"{name[6:]} | {r[name]['seconds'] / best:.1f}" for name in r if name.startswith("flags/")])


def tables(results: Results) -> Iterator[str]:
    for make in [rates, methods, plasmas, coulomb, rivals, example, growth, dimensions, parallel, overheads, flags]:
        try:
            title, header, rows = make(results)
        except KeyError:  # --filter left its benchmarks out
            continue
        if not rows:
            continue
        rule = "|".join(" --- " for _ in header.split("|")).strip()
        yield f"### {title}\n\n" + "".join(f"| {line} |\n" for line in [header, rule, *rows])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--filter", metavar="REGEX", help="only these of the suite, and no drivers")
    parser.add_argument("--repeats", type=int, default=4, metavar="N")
    parser.add_argument("--build", type=Path, default=measure.CHECKOUT / "build", metavar="DIR")
    parser.add_argument("--output", type=Path, default=Path("results/bench"), metavar="DIR")
    given = parser.parse_args()
    given.output.mkdir(parents=True, exist_ok=True)
    print("Measuring; the whole suite takes some minutes, and wants an idle machine.", file=sys.stderr)
    results = measure.run_suite(given.build, given.filter or ".", given.repeats)
    if not given.filter:
        results |= measure.run_drivers(given.build, given.repeats) | measure.time_compiler(given.build)
        results |= measure.time_flags(given.build, given.repeats)
        charts.draw(results, given.output / "performance.png")
    (given.output / "figures.json").write_text(json.dumps(results, indent=1))
    print("\n".join(tables(results)))
    print(f"The files are in {given.output}", file=sys.stderr)


if __name__ == "__main__":
    main()
