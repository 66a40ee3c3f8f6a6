"""The options of an index set: their defaults, and the combinations that make no sense."""

from __future__ import annotations

from typing import Any, NamedTuple

import sympy

from alakazam.core.algebras import METRIC_TYPES, LieAlgebraBase, SOAlgebra, read_dimension
from alakazam.core.errors import InvalidArgument
from alakazam.core.options import IndexGrading, IndexPosition, read_grading, read_position, upper


class _Default:
    def __repr__(self) -> str:
        return "default"


DEFAULT: Any = _Default()


class SetOptions(NamedTuple):
    """Everything that makes an index set what it is."""

    name: str
    dimension: Any
    signature: tuple[Any, Any]
    metric: Any
    position: IndexPosition
    grading: IndexGrading
    algebra: LieAlgebraBase | None
    lightcone: bool
    levels: bool


def resolve(
    name: str,
    dimension: Any,
    signature: Any,
    metric: Any,
    position: Any,
    grading: Any,
    algebra: LieAlgebraBase | None,
    lightcone: bool | None,
    levels: bool,
) -> SetOptions:
    """Fill in the defaults of `IndexSet`'s arguments, and check them."""
    if not isinstance(name, str) or not name:
        raise InvalidArgument(f"an index set's name must be a non-empty string, not {name!r}")
    if algebra is not None and not isinstance(algebra, LieAlgebraBase):
        raise InvalidArgument(f"algebra must be an algebra such as SUAlgebra(2) or Spin(4), not {algebra!r}")
    lightcone = name == "lightcone" if lightcone is None else bool(lightcone)
    if dimension is None:
        dimension = algebra.dimension if algebra else 2 if lightcone else 4
    dimension = read_dimension(dimension)
    if metric is DEFAULT:
        # The algebra's invariant form belongs to its defining representation alone.
        defining = algebra is not None and dimension == algebra.dimension
        metric = None if lightcone else algebra.invariant_form if algebra and defining else "symmetric"
    metric = _read_metric(metric, dimension)
    if not levels and (metric is None or metric.exchange_sign != 1):
        raise InvalidArgument("levels=False needs a symmetric metric: without one, upper and lower indices differ")
    symmetric = metric is not None and metric.exchange_sign == 1
    if signature is None:
        lorentzian = symmetric and levels and dimension != 1 and not isinstance(algebra, SOAlgebra)
        signature = (1, dimension - 1) if lorentzian else (0, dimension)
    signature = _read_signature(signature, dimension)
    if signature[0] != 0 and not levels:
        raise InvalidArgument("levels=False needs a Euclidean signature: a minus sign tells upper from lower")
    if grading is None:
        grading = 1 if lightcone else algebra.grading if algebra else 0
    return SetOptions(
        name,
        dimension,
        signature,
        metric,
        read_position(position),
        read_grading(grading),
        algebra,
        lightcone,
        bool(levels),
    )


def _read_metric(metric: Any, dimension: Any) -> Any:
    if metric is None:
        return None
    metric = METRIC_TYPES.get(metric, metric) if isinstance(metric, str) else metric
    sign = getattr(metric, "exchange_sign", 0)
    if not isinstance(metric, type) or not sign:
        raise InvalidArgument(
            f"metric must be Metric, EpsilonTensor, SymplecticForm, a subclass of their bases, or None; not {metric!r}"
        )
    if issubclass(metric, METRIC_TYPES["epsilon"]) and dimension != 2:
        raise InvalidArgument(f"ε is a metric only in two dimensions, not {dimension}; use SymplecticForm or None")
    if sign == -1 and isinstance(dimension, int) and dimension % 2:
        raise InvalidArgument(f"an antisymmetric metric has no inverse in the odd dimension {dimension}")
    return metric


def _read_signature(signature: Any, dimension: Any) -> tuple[Any, Any]:
    if isinstance(signature, str) and signature.lower() in ("euclidean", "lorentzian"):
        return (0, dimension) if signature.lower() == "euclidean" else (1, dimension - 1)
    if isinstance(signature, (tuple, list)) and len(signature) == 2:
        minus, plus = (0 if count == 0 else read_dimension(count, "each count in a signature") for count in signature)
        excess = minus + plus - dimension
        if (excess if isinstance(excess, int) else sympy.expand(excess)) == 0:
            return minus, plus
        raise InvalidArgument(f"the signature {(minus, plus)} does not add up to the dimension {dimension}")
    raise InvalidArgument(f'a signature is (minus signs, plus signs) or "euclidean", not {signature!r}')


def describe(options: SetOptions) -> str:
    """The options as text that is the same in every process."""
    metric = options.metric and options.metric.__qualname__
    algebra = options.algebra and (type(options.algebra).__qualname__, str(options.algebra.dimension))
    flags = (options.position is upper, int(options.grading), options.lightcone, options.levels)
    return repr((options.name, options.signature, metric, algebra, flags))
