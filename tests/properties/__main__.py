"""The long run: rounds of new examples of every property, until enough have passed.

python -m tests.properties [EXAMPLES] [PATH ...]
"""

import argparse
import os
import random
import sys
from collections import Counter

import pytest
from hypothesis import Phase, settings

PATHS = ["tests/properties", "tests/calculus/test_properties.py"]
PER_ROUND = 100


class Tally:
    """A pytest plugin that keeps only the properties, and counts the examples that run to their end."""

    def __init__(self):
        self.passed, self.failed = Counter(), []

    def pytest_collection_modifyitems(self, items):
        items[:] = [item for item in items if hasattr(getattr(item, "obj", None), "hypothesis")]

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item):
        handle = item.obj.hypothesis
        inner = handle.inner_test

        def counted(*arguments, **options):
            inner(*arguments, **options)
            self.passed[item.nodeid] += 1

        handle.inner_test = counted
        try:
            return (yield)
        finally:
            handle.inner_test = inner

    def pytest_runtest_logreport(self, report):
        if report.failed:
            self.failed.append(report.nodeid)


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.properties", description=__doc__.splitlines()[0])
    parser.add_argument("examples", nargs="?", type=int, default=100_000)
    parser.add_argument("paths", nargs="*", default=PATHS)
    options = parser.parse_args()
    os.environ["ALAKAZAM_EXAMPLES"] = str(PER_ROUND)
    # Shrinking can take minutes, so it is left to the command that repeats a failure.
    settings.register_profile("long", phases=[Phase.generate])
    tally, repeats = Tally(), []
    while (before := tally.passed.total()) < options.examples:
        seed = f"--hypothesis-seed={random.getrandbits(32)}"
        pytest.main(
            [*options.paths, "-qq", "--tb=short", "--disable-warnings", "--hypothesis-profile=long", seed],
            plugins=[tally],
        )
        repeats += [f"ALAKAZAM_EXAMPLES={PER_ROUND} python -m pytest '{test}' {seed}" for test in tally.failed]
        tally.failed.clear()
        print(f"{seed}: {tally.passed.total():,} examples have passed, and {len(repeats)} failed", flush=True)
        if tally.passed.total() == before:
            return "no example ran"
    return "\n".join(["To repeat and shrink each failure:", *repeats]) if repeats else 0


if __name__ == "__main__":
    sys.exit(main())
