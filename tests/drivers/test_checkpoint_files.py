"""The checkpoint's format, and files that are not what they should be."""

import os
import random
import re
import struct
import zlib

import netCDF4
import numpy as np
import pytest

from harness import DATA, GAS, MOMENTS, ROOT, TIMEOUT, TINY, read_csv

KEPT = DATA / "checkpoint_v1.nc"
SEAL_BYTES = 38


def sealed(body):
    return body + f"\nttkin seal {len(body):016x} {zlib.crc32(body):08x}\n".encode()


def refuse_file(run, content, *causes):
    (run.home / "bad.nc").write_bytes(content)
    return run.refused("landau --restart bad.nc --t-end 1", "bad.nc", *causes)


def test_a_version_1_checkpoint_still_restarts(run):
    result = run(f"landau --restart {KEPT} --t-end 1")
    for name in ("moments", "history"):
        found, expected = result.table(name), read_csv(DATA / f"checkpoint_v1_{name}.csv")
        for column in expected.dtype.names:
            assert found[column] == pytest.approx(expected[column], abs=1e-8)


def test_the_seal_is_as_documented(run):
    content = run(f"{GAS} --checkpoint-every 99").checkpoint.read_bytes()
    assert sealed(content[:-SEAL_BYTES]) == content


def test_the_manuals_numpy_lines_rebuild_f(run, monkeypatch):
    (snippet,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "files.md").read_text(), re.DOTALL)
    result = run(f"{TINY['shock_tube']} --left 1,0.1,0.4,-0.2,1 --eta 1 --rank 5,3 --rank-tol 1e-4 "
                 "--checkpoint-every 99")
    monkeypatch.chdir(result.folder)
    names = {}
    exec(snippet, names)
    f, v = names["f"], np.array(np.meshgrid(*(names[f"v{d}"] for d in (1, 2, 3)), indexing="ij"))
    u = (v * f).sum(axis=(1, 2, 3)) / f.sum()
    found = [f.sum() * np.ptp(names["v1"][:2]) ** 3, *u, (((v ** 2) * f).sum() / f.sum() - u @ u) / 3]
    assert names["r1"] > names["r2"] > 1
    assert found == pytest.approx(list(result.table("moments")[names["cell"]][MOMENTS]), abs=1e-12)


@pytest.mark.parametrize("length", [0, 3, 40, 70, 5000, -SEAL_BYTES, -1])
def test_a_truncated_file(run, length):
    refuse_file(run, KEPT.read_bytes()[:length], "truncated")


def test_any_flipped_bit_is_noticed(run):
    whole, choose = KEPT.read_bytes(), random.Random(1)
    for start, end in [(0, 100), (100, 4000), (4000, len(whole)), (len(whole) - SEAL_BYTES, len(whole))] * 8:
        content = bytearray(whole)
        content[choose.randrange(start, end)] ^= 1 << choose.randrange(8)
        assert re.search("corrupted|truncated|declares format version", refuse_file(run, content).err)


def test_foreign_files(run):
    with netCDF4.Dataset(run.home / "other.nc", "w", format="NETCDF3_64BIT_DATA") as other:
        other.title = "sea ice"
    folder = run(f"{GAS} --snapshot-every 1").folder
    for path in (run.home / "other.nc", folder / "snapshots.nc", folder / "case.toml"):
        refuse_file(run, path.read_bytes(), "not a ttkin checkpoint")
    run.refused(f"landau --restart {folder.name}", "give the path of a checkpoint")
    run.refused(f"two_stream --restart {KEPT}", "for the driver 'landau'")


def patched(name, skip, value):
    """Puts bytes at a distance from the end of a name in the header, and seals the file again."""
    body = bytearray(KEPT.read_bytes()[:-SEAL_BYTES])
    start = body.index(struct.pack(">q", len(name)) + name.encode()) + 8 + -(-len(name) // 4) * 4 + skip
    body[start:start + len(value)] = value
    return sealed(bytes(body))


def test_a_newer_format(run):
    refuse_file(run, patched("format_version", 12, struct.pack(">i", 3)), "version 3", "newer")
    refuse_file(run, patched("format_version", 12, struct.pack(">i", 2)), "version 2", "newer than its content")


@pytest.mark.parametrize("size", [2 ** 31 - 1, 2 ** 40, 2 ** 62, -1])
@pytest.mark.parametrize("name, skip", [
    ("cell", 0), ("earlier_value", 0), ("note_case_length", 0), ("moment", 0),  # a dimension's length
    ("cell", -20), ("cell", -12),  # the number of dimensions, a name's length
    ("format_version", -32), ("title", 4), ("dt", 4),  # the number of attributes, of an attribute's values
    ("rank1", 0)])  # the number of a variable's dimensions
def test_an_absurd_size_in_the_header(run, name, skip, size):
    refuse_file(run, patched(name, skip, struct.pack(">q", size)), "declares")


def test_no_sealed_change_of_the_header_crashes(run):
    body, choose = KEPT.read_bytes()[:-SEAL_BYTES], random.Random(2)
    header = body.index(struct.pack(">d", -5.5))  # the first velocity
    for _ in range(int(os.environ.get("TTKIN_FUZZ_RUNS", 80))):
        content = bytearray(body)
        start, width = choose.randrange(0, header, 4), choose.choice([4, 8])
        value = choose.choice([0, 1, 2, 5, 255, 257, 20000, 2 ** 31, -1, choose.getrandbits(64)])
        content[start:start + width] = (value % 256 ** width).to_bytes(width, "big")
        (run.home / "bad.nc").write_bytes(sealed(bytes(content)))
        process = run.start("landau --restart bad.nc --overwrite", "out")
        error = process.communicate(timeout=TIMEOUT)[1]
        assert process.returncode in (0, 2), (start, width, value, error)


def test_a_sealed_file_that_is_cut_short(run):
    refuse_file(run, sealed(KEPT.read_bytes()[:-2000]), "declares")


@pytest.mark.parametrize("variable, value, cause", [
    ("earlier_rank1", 10 ** 15, "rank (1000000000000000,"), ("earlier_rank2", 0, ",0), which"),
    ("earlier_offset", 2 ** 62, "cannot hold"),
    ("earlier_offset", -1, "cannot hold"), ("earlier_cores", np.nan, "impossible"),
    ("earlier_conserved", -1, "impossible"), ("earlier_electric_field", np.inf, "impossible"),
    ("earlier_step_size", np.nan, "impossible"), ("earlier_steps", -1, "impossible"),
    ("earlier_mass_error", np.nan, "impossible"), ("time", np.nan, "impossible"),
    ("note_history", b"?", "history table is damaged")])
def test_an_impossible_value(run, variable, value, cause):
    path = run.home / "edited.nc"
    path.write_bytes(KEPT.read_bytes()[:-SEAL_BYTES])
    with netCDF4.Dataset(path, "a") as data:
        data[variable][...] = value
    refuse_file(run, sealed(path.read_bytes()), cause)


@pytest.mark.parametrize("stored, edited, cause", [(b"nx = 6\nnv = 12", b"nx=2e9\nnv = 12", "GB of memory"),
                                                   (b"nv = 12", b"nv = 13", "v1_points")])
def test_a_stored_case_that_does_not_fit_the_data(run, stored, edited, cause):
    (run.home / "bad.nc").write_bytes(sealed(KEPT.read_bytes()[:-SEAL_BYTES].replace(stored, edited)))
    run.refused("landau --restart bad.nc", cause)


@pytest.mark.parametrize("flag", ["--nx 7", "--nv 16", "--vmax 7", "--rank 2", "--dims 2", "--kappa 0.4",
                                  "--eta 2", "--scheme imex", "--cfl 0.1"])
def test_flags_that_contradict_the_checkpoint(run, flag):
    run.refused(f"landau --restart {KEPT} {flag}", "{} is '{}'".format(*flag.split()), "contradicts")


def test_flags_that_agree_with_the_checkpoint(run):
    assert run(f"landau --restart {KEPT} --nx 6 --eta 5e-1 --scheme SPLIT2").summary["time"] == 0.33


def test_an_end_before_the_checkpoint(run):
    run.refused(f"landau --restart {KEPT} --t-end 0.2", "already at t = 0.33")
