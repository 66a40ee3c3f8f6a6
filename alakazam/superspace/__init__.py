"""The superspace package."""

__all__: list[str] = []
