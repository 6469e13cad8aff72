"""The drivers are taken from $TTKIN_BUILD/examples, by default from build/examples."""

import sys

import pytest

pytest.register_assert_rewrite("harness")

from harness import DRIVERS, ROOT, Runner  # noqa: E402

sys.path.append(str(ROOT / "examples"))


@pytest.fixture
def run(tmp_path):
    if not (DRIVERS / "inhomogeneous").is_file():
        pytest.exit(f"there are no drivers in {DRIVERS}; build them, or set TTKIN_BUILD", returncode=2)
    runner = Runner(tmp_path)
    yield runner
    runner.close()
