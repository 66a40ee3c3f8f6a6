"""Text, LaTeX and diagrams. Importing this package registers them on `core.display`."""

from alakazam.printing import unicode as _unicode  # noqa: F401

__all__: list[str] = []
