"""The algebra package."""

__all__: list[str] = []
