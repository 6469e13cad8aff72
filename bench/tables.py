"""The tables of docs/performance.md, from the measured figures."""

import math
from collections.abc import Iterator

import charts
from measure import Results

# A title, the header, and the rows.
Table = tuple[str, str, list[str]]

# The network that the model of a cluster assumes, for each process.
LATENCY = 2e-6
BYTES_A_SECOND = 1e9


def named(results: Results, prefix: str) -> list[str]:
    def order(name: str) -> list[str]:
        return [part.zfill(9) if part.isdigit() else part for part in name.split("/")]

    return sorted((name for name in results if name.startswith(prefix)), key=order)


def per_cell(figures: dict[str, float]) -> float:
    return 1e6 * figures["seconds"] / figures.get("cells", 1)


def problems(r: Results) -> Table:
    return ("Time to a given error", "problem | cells an axis | points | box | options | seconds | error",
            [f"{name[8:]} | {run['seconds']:.2g} | {run['error']:.1e}"
             for name, run in r.items() if name.startswith("problem/")])


def small_problems(r: Results) -> Table:
    return ("Small problems, in µs a cell", "points an axis | rank 1 | rank 2 | rank 3",
            [" | ".join([str(n), *(f"{per_cell(r[f'shape/{n}/{rank}/{rank}/warm']):.1f}" for rank in (1, 2, 3))])
             for n in (24, 48, 128)])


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
    schemes = ("rk4", "ars2", "ars3")
    return ("Cost of equal simulated time, over that of split2 with limited",
            "case | rk4, hybrid | ars2, weno5 | ars3, weno5",
            [" | ".join([case, *(f"{1 + r[f'method/{case}/{scheme}']['share']:.2f}" for scheme in schemes)])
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
    rows = []
    for name in named(r, "coulomb/spectral/tau/") + named(r, "coulomb/spectral/points/"):
        kind, value = name.split("/")[2:]
        what = f"two beams, N = {value}" if kind == "points" else f"near equilibrium, τ = {value}"
        own, on_grid = r[name]["seconds"], r[name.replace("spectral", "grid")]["seconds"]
        ratios = f"{fftw / own:.0f} | {own / dougherty:.0f}" if kind == "tau" or value == "64" else "|"
        rows.append(f"{what} | {1e3 * own:.2g} | {on_grid / own:.0f} | {ratios}")
    return ("Coulomb collisions at rank 5",
            "stage | ms | the `grid` method over that | FFTW over that | that over Dougherty's", rows)


def rivals(r: Results) -> Table:
    pairs = [("matrix Sylvester, N = 512, r = 5", "matrix_sylvester_ttkin", "dgees, gtsv", "matrix_sylvester_lapack"),
             ("tensor Sylvester, N = 512, r = 5", "tensor_sylvester_ttkin", "dgees, gtsv", "tensor_sylvester_lapack"),
             ("real Schur form, r = 5", "schur_ttkin/5", "Eigen", "schur_eigen/5"),
             ("real Schur form, r = 8", "schur_ttkin/8", "Eigen", "schur_eigen/8")]
    return ("Solvers", "equation | ttkin, µs | beside | its µs | ratio",
            [f"{what} | {per_cell(r[own]):.3g} | {rival} | {per_cell(r[other]):,.1f} | "
             f"{r[other]['seconds'] / r[own]['seconds']:,.1f}" for what, own, rival, other in pairs])


def example(r: Results) -> Table:
    low, full = r["example_low_rank"], r["example_full_tensor"]
    return ("The paper's second example", "scheme | seconds | MB",
            [f"{what} | {run['seconds']:.3g} | {run['bytes'] / 1e6:.3g}"
             for what, run in [("full tensor", full), ("rank (5,5)", low)]])


def growth(r: Results) -> Table:
    least = max(r["scaling/nv/128"]["bytes"], 1)
    rows = []
    for name in named(r, "scaling/nv/") + named(r, "scaling/nx/") + named(r, "scaling/both/"):
        (_, axis, size), run = name.split("/"), r[name]
        rows.append(f"{128 if axis == 'nv' else size} | {128 if axis == 'nx' else size} | {1e3 * run['seconds']:.3g} | "
                    f"{1 + run['share']:.1f} | {run['bytes'] / 1e6:.3g} | {run['bytes'] / least:.1f}")
    return ("Growth with the grids",
            "cells | points an axis | ms a step | against the first | MB | against the first", rows)


def dimensions(r: Results) -> Table:
    return ("Spatial dimensions, at 64³ velocities and rank 5", "dimensions/cells an axis | µs a cell | MB",
            [f"{name[6:]} | {per_cell(r[name]):.3g} | {r[name]['bytes'] / 1e6:,.0f}" for name in named(r, "space/")]
            + [f"Poisson's equation alone, 3/32 | {per_cell(r['poisson/32']):.2g} | "])


def parallel(r: Results) -> Table:
    rows = [f"threads, {what} | {1 / (1 + r[f'threads/{name}']['share']):.2f} | | "
            for name, what in {"fixed": "fixed rank", "adaptive": "uneven ranks"}.items()]
    rows += [f"processes, {r[name]['cells']:,} cells | {r[name]['gain']:.2f} | {r[name]['unrelated']:.2f} | "
             f"{r[name]['bytes'] / 1e6:.2g}" for name in named(r, "processes/")]
    return "Two cores", "on | speed-up | that of two unrelated runs | MB that a process sends in a step", rows


def memory(r: Results) -> Table:
    runs = [r[f"memory/{processes}"] for processes in range(1, 9)]
    return ("Memory of the largest process", " | ".join(["processes", *map(str, range(1, 9))]),
            [" | ".join(["MB", *(f"{(run['bytes'] - run['idle_bytes']) / 1e6:.0f}" for run in runs)])])


def cluster(r: Results) -> Table:
    """A reduction is a tree there and back. The halo travels while the inner cells are stepped, or else after."""
    rows = []
    for name in named(r, "cluster/"):
        (m, processes), step = map(int, name.split("/")[1:]), r[name]
        alone = step["seconds"] / (2 + step["share"])
        waits = step["messages"] + 2 * math.log2(processes) * step["reductions"]
        network = LATENCY * waits + step["sent_bytes"] / BYTES_A_SECOND
        hidden = min(step["halo_bytes"] / BYTES_A_SECOND, alone * (1 - 4 / m) ** 3)
        worst, best = (alone / (alone * (1 + step["share"]) + network - saved) for saved in (0, hidden))
        rows.append(f"{m}³ | {processes:,} | {step['bytes'] / 1e6:,.0f} | {1e3 * alone:.0f} | {step['share']:.0%} | "
                    f"{step['halo_bytes'] / 1e6:.0f} | {(step['sent_bytes'] - step['halo_bytes']) / 1e6:.2g} | "
                    f"{step['messages']:.0f} | {worst:.0%} to {best:.0%}")
    return ("One process of a cluster", "block | processes | MB held | ms a step alone | added work | MB sent, halo | "
            "MB sent, Poisson | messages | modelled efficiency", rows)


def overheads(r: Results) -> Table:
    rows = []
    for name in named(r, "output/"):
        share, start = r[name]["share"], r[f"start/{name[7:].split()[0]}"]["seconds"] / r[name]["seconds"]
        rows.append(f"`{name[7:]}`: diagnostics and output, over the steps | {share - start:.1%}; "
                    f"with the set-up, {share:.1%}")
    rows += [f"a case file over the same problem in C++, {name[10:]} | {r[name]['share']:.1%}"
             for name in named(r, "case_file/")]
    rows += [f"{name[12:]}: moment restoration, over imex | {r[name]['share']:.1%}"
             for name in named(r, "restoration/")]
    rows += [f"{name[11:]}: watching that fixed rank | {r[name]['share']:.1%}" for name in named(r, "rank_watch/")]
    if named(r, "shape/"):
        model = charts.CostModel(r)
        rows += [f"cost model in µs a cell | {model}",
                 f"measured over modelled, {len(model.ratios)} shapes | "
                 f"{model.ratios.min():.2f} to {model.ratios.max():.2f}"]
    return "Overheads and smoothness", "what | figure", rows


def flags(r: Results) -> Table:
    best = r["flags/-march=native"]["seconds"]
    return ("Instruction sets", "flag | time of `own_solver`",
            [f"{name[6:]} | {r[name]['seconds'] / best:.1f}" for name in r if name.startswith("flags/")])


def compiling(r: Results) -> Table:
    return ("Compile time", "the README's program at -O2 | seconds",
            [f"{name[8:]} | {r[name]['seconds']:.1f}" for name in named(r, "compile/")])


def tables(results: Results) -> Iterator[str]:
    for make in [problems, example, growth, dimensions, small_problems, methods, plasmas, coulomb, overheads, parallel,
                 memory, cluster, flags, compiling, rates, rivals]:
        try:
            title, header, rows = make(results)
        except KeyError:  # --filter left its benchmarks out
            continue
        if not rows:
            continue
        rule = "|".join(" --- " for _ in header.split("|")).strip()
        yield f"### {title}\n\n" + "".join(f"| {line} |\n" for line in [header, rule, *rows])
