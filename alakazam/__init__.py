"""Symbolic tensor algebra for field theory. Only the names in `__all__` are public."""

from alakazam import (
    algebra,
    calculus,
    canonical,
    cluster,
    components,
    core,
    matching,
    matrices,
    notation,
    printing,
    rewriting,
    storage,
    superspace,
    widgets,
)
from alakazam.algebra import *
from alakazam.calculus import *
from alakazam.canonical import *
from alakazam.cluster import *
from alakazam.components import *
from alakazam.core import *
from alakazam.matching import *
from alakazam.matrices import *
from alakazam.notation import *
from alakazam.printing import *
from alakazam.rewriting import *
from alakazam.storage import *
from alakazam.superspace import *
from alakazam.widgets import *

__version__ = "0.1.0"

__all__: list[str] = []
__all__ += core.__all__
__all__ += printing.__all__
__all__ += components.__all__
__all__ += canonical.__all__
__all__ += matching.__all__
__all__ += algebra.__all__
__all__ += matrices.__all__
__all__ += calculus.__all__
__all__ += superspace.__all__
__all__ += notation.__all__
__all__ += rewriting.__all__
__all__ += storage.__all__
__all__ += cluster.__all__
__all__ += widgets.__all__


def load_ipython_extension(shell: object) -> None:
    """What `%load_ext alakazam` calls. IPython is imported only now."""
    from importlib import import_module

    import_module("kernel_ext").load_ipython_extension(shell)


def unload_ipython_extension(shell: object) -> None:
    """What `%unload_ext alakazam` calls."""
    from importlib import import_module

    import_module("kernel_ext").unload_ipython_extension(shell)
