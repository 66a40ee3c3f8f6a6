"""Limits on the size of a result, checked before the work is done."""

from __future__ import annotations

from dataclasses import dataclass

from alakazam.core.errors import LimitExceeded


@dataclass(slots=True)
class Limits:
    """The sizes past which work is refused. Raise one by assigning to `limits`.

    >>> limits.terms
    5000000
    """

    #: Terms in one result.
    terms: int = 5_000_000
    #: Factors in one term.
    factors: int = 10_000
    #: Digits in a power of a number.
    digits: int = 4_000
    #: Distinct terms in one system of linear relations.
    relations: int = 200_000
    #: Times that a rule is applied to its own result.
    passes: int = 1_000


limits = Limits()


def exceeded(what: str, size: str, limit: str) -> LimitExceeded:
    """The error for work that outgrows `limits.<limit>`."""
    return LimitExceeded(
        f"{what} would need {size}, and the limit is {getattr(limits, limit):,}; "
        f"to raise it, set alakazam.limits.{limit} to a larger number"
    )


def _rounded(count: int) -> str:
    return f"{count:,}" if count < 10**18 else "more than 10¹⁸"


def check_terms(count: int, what: str) -> None:
    """Refuse a result of `count` terms if that is too many."""
    if count > limits.terms:
        raise exceeded(what, f"{_rounded(count)} terms", "terms")


def check_factors(count: int, what: str) -> None:
    """Refuse a product of `count` factors if that is too many."""
    if count > limits.factors:
        raise exceeded(what, f"{_rounded(count)} factors", "factors")
