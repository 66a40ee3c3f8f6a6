"""Programs from outside Python that some tests use."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def require(found, remedy):
    """Skip the test unless its tool was found. CI installs every tool, so there it fails instead."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(remedy)


def child_environment(**variables):
    """The environment for a process that imports this checkout, with progress bars left on."""
    inherited = {name: value for name, value in os.environ.items() if name != "TQDM_DISABLE"}
    return inherited | {"PYTHONPATH": str(ROOT)} | {name: str(value) for name, value in variables.items()}
