"""The notation package."""

__all__: list[str] = []
