"""The sums of `workloads.py` as Alakazam expressions."""

from functools import reduce
from operator import mul

from alakazam import AntisymmetricTensor, IndexSet, RiemannTensor, SymmetricTensor, Tensor
from tests.benchmarks.workloads import HEADS, INDEX_NAMES

TYPES = {"none": Tensor, "symmetric": SymmetricTensor, "antisymmetric": AntisymmetricTensor, "riemann": RiemannTensor}


def declare_heads(symmetries=True):
    """The indices and tensors by name, in the current workspace."""
    indices = dict(zip(INDEX_NAMES, IndexSet("spacetime", 4).indices(INDEX_NAMES), strict=True))
    first = list(indices.values())
    tensors = {
        name: TYPES[symmetry if symmetries else "none"](name, *first[:rank]) for name, (rank, symmetry) in HEADS.items()
    }
    return indices, tensors


def build_sum(summands, symmetries=True):
    indices, tensors = declare_heads(symmetries)

    def factor(name, slots):
        return tensors[name][[indices[index] if is_upper else -indices[index] for index, is_upper in slots]]

    return sum(c * reduce(mul, [factor(*entry) for entry in factors]) for c, factors in summands)
