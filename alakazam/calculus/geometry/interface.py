"""`Geometry`, through which a user reaches the rest of this package."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from alakazam.algebra.reduction import cong
from alakazam.algebra.simplify import simplify
from alakazam.calculus.geometry import expansion
from alakazam.calculus.geometry.perturbation import perturb
from alakazam.calculus.geometry.sorting import sort_derivatives
from alakazam.calculus.geometry.tensors import (
    Christoffel,
    EinsteinCurvature,
    LeviCivitaDerivative,
    Manifold,
    RicciCurvature,
    RiemannCurvature,
    WeylCurvature,
    manifold_of,
)
from alakazam.core import arithmetic
from alakazam.core.declarations import declare
from alakazam.core.display import Immutable, text, typeset
from alakazam.core.errors import DeclarationConflict, InvalidArgument
from alakazam.core.expressions import TensorExpression, Tensorial, as_expression, as_tensorial
from alakazam.core.heads import merge_claims
from alakazam.core.indices import Index
from alakazam.core.limits import check_factors
from alakazam.core.metrics import SymMetricBase, declared_metric
from alakazam.core.operators import OperatorBase, operator_from
from alakazam.core.tensors import TensorBase
from alakazam.core.workspace import current_workspace
from alakazam.printing.latex import displayed, sum_latex
from alakazam.printing.letters import words_latex


class Geometry(Immutable):
    """The Levi-Civita derivative and the curvature of a metric that depends on the coordinates.

    From now on that metric raises and lowers its set's indices. The parsers learn those of the names g, ∇, Γ, R, G
    and C that are not declared yet; `declare(geometry)` replaces the others too.

    >>> geometry = Geometry(Metric("g", -μ, -ν, depends=x))
    >>> simplify(geometry.riemann[ρ, -μ, -ρ, -ν])
    R_{μν}
    >>> cong(EL(geometry.volume * geometry.scalar, geometry.metric[μ, ν]), geometry.volume * geometry.einstein)
    True
    """

    __slots__ = ("_indices", "_manifold")
    _indices: tuple[Index, ...]
    _manifold: Manifold

    def __init__(self, metric: Any) -> None:
        self._fill(metric)
        workspace = current_workspace()
        workspace.record("metrics", self._manifold.index_set, self._manifold.metric_head)
        for tensor in self:
            key = tensor.name, tensor.labels, tuple(index_set.name for index_set in tensor.head.sets)
            known = workspace.table("tensors").get(key)
            is_taken = key in workspace.table("definitions") or (not key[2] and key[0] in workspace.table("symbols"))
            if not is_taken and (known is None or type(known) is type(tensor)):
                declare(tensor)

    def _fill(self, metric: Any) -> None:
        tensor = metric.as_tensor() if isinstance(metric, Tensorial) and metric.is_tensor else None
        if not isinstance(tensor, SymMetricBase):
            raise InvalidArgument(f'Geometry takes a metric, such as Metric("g", -a, -b, depends=x), not {metric!r}')
        manifold = manifold_of(tensor.head)
        own = [index.at(True) for index in tensor.free_indices if not index.is_wildcard]
        object.__setattr__(self, "_manifold", manifold)
        object.__setattr__(self, "_indices", (*own, *manifold.fresh(4 - len(own), *own)))

    def _lower(self, cls: type[TensorBase], rank: int) -> TensorBase:
        return self._manifold.tensor(cls, *[index.flipped for index in self._indices[:rank]])

    @property
    def metric(self) -> TensorBase:
        """g_{ab}."""
        return self._manifold.metric(self._indices[0].flipped, self._indices[1].flipped)

    @property
    def nabla(self) -> OperatorBase:
        """∇_a. `nabla(e)` applies it, and `nabla[-b]` changes its index."""
        return operator_from(self._manifold.heads[LeviCivitaDerivative], (self._indices[0].flipped,), ())

    @property
    def christoffel(self) -> TensorBase:
        """Γ^a_{bc}."""
        a, b, c, _ = self._indices
        return self._manifold.tensor(Christoffel, a, -b, -c)

    @property
    def riemann(self) -> TensorBase:
        """R_{abcd}, where [∇_a, ∇_b] V^c = R^c_{dab} V^d."""
        return self._lower(RiemannCurvature, 4)

    @property
    def ricci(self) -> TensorBase:
        """R_{bd} = R^a_{bad}."""
        return self._lower(RicciCurvature, 2)

    @property
    def scalar(self) -> TensorBase:
        """R = R^a_a."""
        return self._manifold.scalar

    @property
    def einstein(self) -> TensorBase:
        """G_{ab} = R_{ab} - g_{ab} R/2."""
        return self._lower(EinsteinCurvature, 2)

    @property
    def weyl(self) -> TensorBase:
        """C_{abcd}, the Riemann tensor without its traces."""
        return self._lower(WeylCurvature, 4)

    @property
    def volume(self) -> TensorBase:
        """√|g|."""
        return self._manifold.volume

    def __iter__(self) -> Iterator[TensorBase]:
        """The metric, ∇ and the tensors, which lets `declare` take a geometry."""
        yield from (self.metric, self.nabla, self.christoffel, self.riemann, self.ricci, self.scalar)
        yield from (self.einstein, self.weyl, self.volume)

    def to_riemann(self, expression: Any) -> TensorExpression:
        """Write Einstein and Weyl tensors in the Riemann tensor and its traces.

        >>> geometry = Geometry(Metric("g", -μ, -ν, depends=x))
        >>> geometry.to_riemann(geometry.einstein**2)
        R_{μν} R^{μν}
        """
        return as_expression(simplify(expansion.to_riemann(self._manifold, self._read(expression))))

    def to_christoffel(self, expression: Any) -> TensorExpression:
        """Write ∇ and every curvature in Christoffel symbols and partial derivatives.

        >>> geometry = Geometry(Metric("g", -μ, -ν, depends=x))
        >>> geometry.to_christoffel(geometry.nabla(Tensor("V", ν, depends=x)))
        ∂_{μ}V^{ν} + V^{ρ} Γ^{ν}_{μρ}
        """
        return expansion.to_christoffel(self._manifold, self._read(expression))

    def to_metric(self, expression: Any) -> TensorExpression:
        """Write ∇, Γ and every curvature in g^{ab} and the partial derivatives of g_{ab}.

        >>> geometry = Geometry(Metric("g", -μ, -ν, depends=x))
        >>> geometry.to_metric(geometry.christoffel[ν, -ν, -μ])
        1/2 g^{νρ} ∂_{μ}g_{νρ}
        """
        return expansion.to_metric(self._manifold, self._read(expression))

    def sort_derivatives(self, expression: Any) -> TensorExpression:
        """Put nested ∇s in one order, adding the curvature that this costs. Divergences go innermost.

        >>> geometry = Geometry(Metric("g", -μ, -ν, depends=x))
        >>> D, V = geometry.nabla, Tensor("V", ρ, depends=x)
        >>> geometry.sort_derivatives(D[-ρ](D(V)))
        ∇_{μ}∇_{ν}V^{ν} + R_{μν} V^{ν}
        """
        return sort_derivatives(self._manifold, self._read(expression))

    def perturb(self, expression: Any, h: Any, order: int = 1, flat: bool = False) -> TensorExpression:
        """The part of this order in h, for g → g + h, or with `flat` for g = η + h.

        The background metric raises and lowers the indices of the result. Other fields stay fixed at the levels that
        they were declared with. `h` is a symmetric tensor, or any symmetric expression.

        >>> geometry = Geometry(Metric("g", -μ, -ν, depends=x))
        >>> h = SymmetricTensor("h", -μ, -ν, depends=x)
        >>> geometry.perturb(geometry.metric[μ, ν], h, 2)
        h^{μ}_{ρ} h^{νρ}
        """
        if isinstance(order, bool) or not hasattr(order, "__index__") or order < 0:
            raise InvalidArgument(f"the order of a perturbation is a whole number from 0 up, not {order!r}")
        if not isinstance(flat, bool):
            raise InvalidArgument(f"flat is True or False, not {flat!r}")
        check_factors(int(order), "a perturbation of this order")
        value, change = self._read(expression), self._read(h)
        merge_claims(value._claims, change._claims)
        self._check_perturbation(change)
        return perturb(self._manifold, value, change, int(order), flat)

    def _check_perturbation(self, h: Tensorial) -> None:
        manifold, free = self._manifold, h.free_indices
        if [index.index_set for index in free] != [manifold.index_set] * 2 or h.grading:
            raise InvalidArgument(f"the perturbation {h} must be even, with two indices of the metric's set")
        if manifold.coordinate not in h.depends:
            raise InvalidArgument(f"the perturbation {h} must depend on {manifold.coordinate}; declare it so")
        a, b = free
        if a.is_upper != b.is_upper:
            [c] = manifold.fresh(1, h)
            h = manifold.metric(b.flipped, c.at(a.is_upper)) * h
            b = c.at(a.is_upper)
        if not cong(h, arithmetic.reindex(h, {a: b, b: a})):
            raise InvalidArgument(f"the perturbation {h} must be symmetric; declare it so")

    def _read(self, expression: Any) -> Tensorial:
        value, manifold = as_tensorial(expression), self._manifold
        in_force = declared_metric(manifold.index_set)
        if in_force is None:  # as after unpickling
            current_workspace().record("metrics", manifold.index_set, manifold.metric_head)
        elif in_force is not manifold.metric_head:
            raise DeclarationConflict(
                f"the metric {manifold.metric_head.name} of this geometry is not the one in force for "
                f"{manifold.index_set.name}; make the Geometry again to go back to it"
            )
        return value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Geometry) and other._manifold is self._manifold

    def __hash__(self) -> int:
        return hash(self._manifold.metric_head)

    def __reduce__(self) -> tuple[Any, ...]:
        return Geometry.reconstruct, (self.to_dict(),)

    def to_dict(self) -> dict[str, Any]:
        """What `save` keeps of it."""
        return {"metric": self.metric}

    @classmethod
    def reconstruct(cls, fields: dict[str, Any]) -> Geometry:
        """The geometry that `to_dict` gave these fields. It declares nothing."""
        geometry = object.__new__(cls)
        geometry._fill(fields.get("metric"))
        return geometry


@text.register
def _(geometry: Geometry) -> str:
    metric, *rest = geometry
    return f"geometry of {metric}: {', '.join(map(str, rest))}"


@typeset.register
def _(geometry: Geometry) -> str:
    metric, *rest = map(sum_latex, geometry)
    return displayed(rf"{words_latex('geometry of')}\ {metric}: \quad " + r",\ ".join(rest))
