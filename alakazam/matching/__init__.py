"""The matching package."""

__all__: list[str] = []
