"""What every system is asked to do, and the inputs that they share."""

from collections.abc import Callable
from typing import Any, NamedTuple

from tests.benchmarks.workloads import INDEX_NAMES, zero_sum


class Trial(NamedTuple):
    """One workload for one system, after its declarations. `build` and `run` are timed apart."""

    build: Callable[[Any], Any]
    run: Callable[[Any], Any]
    is_right: Callable[[Any], bool]
    #: From the number of the repetition to what `build` takes. Not timed.
    prepare: Callable[[int], Any] = int


def random_sum(length, names, symmetries):
    return lambda seed: zero_sum(seed, length, names=names, symmetries=symmetries)


def as_latex(summands):
    def factor(name, slots):
        return name + "{}".join(f"{'^' if is_upper else '_'}{{{index}}}" for index, is_upper in slots)

    return " ".join(f"{c:+} " + " ".join(factor(*entry) for entry in factors) for c, factors in summands)


def monomial_names(order):
    """The dummies of (X·X)^(order/2), none of them the derivative's index."""
    return INDEX_NAMES[1 : 1 + order // 2]
