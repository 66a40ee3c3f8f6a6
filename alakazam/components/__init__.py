"""The components package."""

__all__: list[str] = []
