"""Text, LaTeX and diagrams. Importing this package registers them on `core.display`."""

from alakazam.printing import objects as _objects  # noqa: F401
from alakazam.printing import tables as _tables  # noqa: F401
from alakazam.printing.diagrams import draw
from alakazam.printing.graphs import construct_tensorterm_graph
from alakazam.printing.latex import to_latex
from alakazam.printing.layout import show_function_of
from alakazam.printing.unicode import coef_string

__all__ = ["coef_string", "construct_tensorterm_graph", "draw", "show_function_of", "to_latex"]
