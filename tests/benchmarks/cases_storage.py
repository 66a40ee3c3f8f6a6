"""Saving and loading long sums, and a product that expands to a million terms on one worker and on two."""

import atexit
from itertools import islice, permutations

import alakazam as ak


def long_sum(count):
    """`count` different terms of ten factors."""
    indices = ak.IndexSet("spacetime", 4).indices("a:e")
    vectors = [ak.Tensor("p", indices[0], labels=k) for k in range(10)]
    orders = islice(permutations([*indices, *(-index for index in indices)]), count)
    terms = (ak.TensorTerm([vector[index] for vector, index in zip(vectors, order, strict=True)]) for order in orders)
    total = sum((number + 1) * term for number, term in enumerate(terms))
    assert len(total.summands) == count
    return total


def is_copy(loaded, total):
    return loaded.coefficients == total.coefficients and loaded.terms[::997] == total.terms[::997]


def saving(count):
    def case():
        total = long_sum(count)

        def check(text):
            assert is_copy(ak.from_json(text), total)

        return lambda: ak.to_json(total), check

    return case


def loading(count):
    def case():
        total = long_sum(count)
        text = ak.to_json(total)

        def check(loaded):
            assert is_copy(loaded, total)

        return lambda: ak.from_json(text), check

    return case


def sharded_square(workers, terms=1000):
    """The square of a sum of n independent scalars expands to n² terms, which collect to n(n + 1)/2."""

    def case():
        from distributed import Client

        μ, ν = ak.IndexSet("spacetime", 4).indices("μ ν")
        F = ak.AntisymmetricTensor("F", -μ, -ν)
        vectors = [ak.Tensor("p", μ, labels=k) for k in range(50)]
        total = sum(
            F * p * q[ν] for p, q in islice(((p, q) for k, p in enumerate(vectors) for q in vectors[:k]), terms)
        )
        client = Client(host="127.0.0.1", dashboard_address="127.0.0.1:0", n_workers=workers, threads_per_worker=1)
        atexit.register(client.close)
        ak.shard(total, client).simplify()  # the workers import alakazam before the clock starts

        def check(count):
            assert count == terms * (terms + 1) // 2

        return lambda: (ak.shard(total, client) * total).simplify().count(), check

    return case


CASES = {
    "Save 10,000 terms of ten factors": (saving(10_000), 0.4),
    "Save 100,000 terms of ten factors": (saving(100_000), 4),
    "Load 10,000 terms of ten factors": (loading(10_000), 0.4),
    "Load 100,000 terms of ten factors": (loading(100_000), 4),
    "Expand and simplify a million terms on one worker": (sharded_square(1), None),
    "Expand and simplify a million terms on two workers": (sharded_square(2), None),
}
