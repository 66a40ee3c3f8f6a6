"""The canonical package."""

__all__: list[str] = []
