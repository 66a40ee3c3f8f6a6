"""The calculus package."""

__all__: list[str] = []
