"""Young projection, multi-term reduction and bases of contractions."""

from functools import reduce
from operator import mul

import alakazam as ak

# Five Riemann tensors with no traces and no symmetry between them. A capital is an upper index.
FIVE = ["abcd", "ACef", "BEgh", "DGij", "FIHJ"]


def bianchi_by_projection():
    a, b, c, d = (-index for index in ak.IndexSet("spacetime", 4).indices("a:d"))
    R1, R2, R3 = ak.RiemannTensor(a, b, c, d), ak.RiemannTensor(a, c, d, b), ak.RiemannTensor(a, d, b, c)

    def check(result):
        assert result == 0

    return lambda: ak.young_projection(R1 + R2 + R3), check


def five_riemanns():
    """A product, less the same with the Bianchi identity used in every factor: 33 terms."""
    indices = {index.name: index for index in ak.IndexSet("spacetime", 4).indices("a:j")}
    slots = [[indices[letter.lower()].at(letter.isupper()) for letter in word] for word in FIVE]
    R = ak.RiemannTensor
    product = reduce(mul, [R(a, b, c, d) for a, b, c, d in slots])
    consequence = product - reduce(mul, [R(a, c, b, d) + R(a, d, c, b) for a, b, c, d in slots])

    def check(result):
        assert result == 0
        assert ak.simplify(consequence) != 0

    return lambda: ak.hard_simplify(consequence, multiterm=True), check


def _quartic_scalars(count, **options):
    R = ak.RiemannTensor(*ak.IndexSet("spacetime", 4).indices("a:d"))

    def check(result):
        assert len(result) == count

    return lambda: ak.all_contractions([R] * 4, **options), check


def quartic_scalars():
    return _quartic_scalars(26)


def quartic_scalars_in_four_dimensions():
    return _quartic_scalars(13, dimension_identities=True)


CASES = {
    "Bianchi identity by Young projection, on first use": (bianchi_by_projection, None),
    "A Bianchi consequence among five Riemann tensors": (five_riemanns, 2),
    "The 26 quartic Riemann scalars": (quartic_scalars, 5),
    "The 13 quartic Riemann scalars in four dimensions": (quartic_scalars_in_four_dimensions, 30),
}
