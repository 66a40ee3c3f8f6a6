"""Testing an identity on random exact components."""

from __future__ import annotations

from typing import Any

from alakazam.components.verdict import Verdict
from alakazam.core.arithmetic import add
from alakazam.core.backgrounds import respects_background
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import as_tensorial
from alakazam.core.rules import Rule


@respects_background
def verify(a: Any, b: Any = 0, *, seed: int = 0, trials: int = 2) -> Verdict:
    """Test `a = b`, or a `Rule`, on random exact components that obey every declared symmetry.

    The result is truthy, or falsy with a `.counterexample`. What has no components raises `ComponentError`.

    >>> R = RiemannTensor(-μ, -ν, -ρ, -σ)
    >>> verify(R * R[μ, ρ, ν, σ], R**2 / 2)
    True
    >>> bool(verify(R * R[μ, ρ, ν, σ], R**2 / 3))
    False
    """
    from alakazam.components.trials import Comparison  # loads NumPy

    for name, number, least in (("seed", seed, 0), ("trials", trials, 1)):
        if not isinstance(number, int) or number < least:
            raise InvalidArgument(f"{name} must be an integer from {least} up, not {number!r}")
    if isinstance(a, bool) or isinstance(b, bool):
        raise InvalidArgument("verify takes the two sides of an identity: write verify(a, b), not verify(a == b)")
    left, right = map(as_tensorial, a if isinstance(a, Rule) and isinstance(b, int) and b == 0 else (a, b))
    add(left, right)  # refuses sides whose free indices or declarations differ
    return Comparison(left, right, seed).verdict(trials)
