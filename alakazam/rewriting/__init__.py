"""The rewriting package."""

__all__: list[str] = []
