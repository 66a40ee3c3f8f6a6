"""Every test here runs on the modules as installed, and on the same source uncompiled."""

import importlib.util
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest

from alakazam import canonical
from alakazam.core.expressions import from_distinct

MODULES = ["kernel", "nodes", "encoding", "tidying", "forms"]


def load_from_source():
    with mock.patch.dict(sys.modules):
        for module in MODULES:
            name = f"alakazam.canonical.{module}"
            spec = importlib.util.spec_from_file_location(name, Path(canonical.__file__).with_name(f"{module}.py"))
            sys.modules[name] = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(sys.modules[name])
        return {module: sys.modules[f"alakazam.canonical.{module}"] for module in MODULES}


@pytest.fixture(scope="session")
def engines():
    return {
        "installed": SimpleNamespace(**{module: getattr(canonical, module) for module in MODULES}),
        "uncompiled": SimpleNamespace(**load_from_source()),
    }


@pytest.fixture(params=["installed", "uncompiled"])
def engine(request, engines):
    return engines[request.param]


@pytest.fixture
def canon(engine):
    return lambda expression: from_distinct(engine.forms.canonical_terms(expression).values())
