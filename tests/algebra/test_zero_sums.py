"""The random sums of the benchmark, and the sameness of simplified output."""

import os
import random
import subprocess
import sys
from pathlib import Path

import pytest

from alakazam import hard_simplify, simplify
from tests.benchmarks.sums import build_sum
from tests.benchmarks.workloads import disguise, zero_sum

SHAPES = [(5, "VFSCH"), (10, "VFSCH"), (20, "VFSCH"), (50, "VFSCH"), (12, "R"), (100, "V")]


@pytest.mark.parametrize(("length", "names"), SHAPES)
@pytest.mark.parametrize("free", [0, 2])
@pytest.mark.parametrize("symmetries", [True, False])
def test_zero_sums_cancel_and_a_withheld_summand_remains(length, names, free, symmetries):
    summands = zero_sum(length, length, pairs=12, names=names, free=free, symmetries=symmetries)
    assert hard_simplify(build_sum(summands, symmetries)) == 0
    withheld = next(summand for summand in summands if simplify(build_sum([summand], symmetries)))
    summands.remove(withheld)
    rest = hard_simplify(build_sum(summands, symmetries))
    assert len(rest.summands) == 1
    assert rest == -simplify(build_sum([withheld], symmetries))


def test_output_does_not_depend_on_dummy_names_or_on_the_order_typed():
    rng = random.Random(0)
    summands = zero_sum(1, 8, pairs=30, names="VFSCHR", free=2)[:30]
    twins = [(c * sign, twin) for c, factors in summands for sign, twin in [disguise(rng, factors, 2, True)]]
    assert str(simplify(build_sum(twins[::-1]))) == str(simplify(build_sum(summands)))


def test_output_does_not_depend_on_the_hash_seed():
    program = (
        "from tests.benchmarks.sums import *; from tests.benchmarks.workloads import *; import alakazam;"
        "print(alakazam.to_latex(alakazam.simplify(build_sum(zero_sum(1, 6, names='VFSCHR', free=1)[:20]))))"
    )
    root = Path(__file__).parents[2]
    outputs = {
        subprocess.check_output([sys.executable, "-c", program], cwd=root, env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in ("1", "2")
    }
    assert len(outputs) == 1
