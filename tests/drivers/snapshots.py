"""Reads snapshots as a user would."""

import xarray


def load_snapshots(folder):
    return xarray.load_dataset(folder / "snapshots.nc")


def assert_same_snapshots(folder, other):
    xarray.testing.assert_equal(load_snapshots(folder), load_snapshots(other))
