"""The matrices package."""

__all__: list[str] = []
