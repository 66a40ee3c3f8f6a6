"""The lightcone indices +, -, ± and ∓ of two dimensions. Each is odd, and is never summed, raised or renamed."""

from alakazam.core.indices import IndexSet
from alakazam.core.workspace import Workspace
from alakazam.superspace.signs import expand_lc

__all__ = ["expand_lc", "lightcone_indices", "minus", "minus_plus", "plus", "plus_minus"]

# Sets and indices are interned, so these serve in every workspace and are declared in none.
with Workspace():
    lightcone_indices = IndexSet("lightcone")
    plus, minus, plus_minus, minus_plus = lightcone_indices.indices("+ - ± ∓")
