"""Explicit components: `evaluate`, and `verify`, a second opinion that shares no algebra with the simplifier."""

from alakazam.components.evaluation import evaluate
from alakazam.components.hooks import ComponentError, Explicit, components_of
from alakazam.components.verification import verify

__all__ = ["ComponentError", "Explicit", "components_of", "evaluate", "verify"]
