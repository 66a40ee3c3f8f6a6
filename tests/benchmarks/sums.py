"""The sums of `workloads.py` as Alakazam expressions."""

from functools import reduce
from operator import mul

from alakazam import AntisymmetricTensor, IndexSet, RiemannTensor, SymmetricTensor, Tensor
from tests.benchmarks.workloads import HEADS, INDEX_NAMES

TYPES = {"none": Tensor, "symmetric": SymmetricTensor, "antisymmetric": AntisymmetricTensor, "riemann": RiemannTensor}


def declare_heads(symmetries=True):
    """The indices by (name, is_upper) and the tensors by name, in the current workspace."""
    indices = IndexSet("spacetime", 4).indices(INDEX_NAMES)
    tensors = {
        name: TYPES[symmetry if symmetries else "none"](name, *indices[:rank])
        for name, (rank, symmetry) in HEADS.items()
    }
    return {(index.name, is_upper): index.at(is_upper) for index in indices for is_upper in (True, False)}, tensors


def multiply_out(summands, indices, tensors):
    """The sum as a user's program would build it, with `[...]`, `*` and `sum`."""
    return sum(
        c * reduce(mul, [tensors[name][[indices[slot] for slot in slots]] for name, slots in factors])
        for c, factors in summands
    )


def build_sum(summands, symmetries=True):
    return multiply_out(summands, *declare_heads(symmetries))
