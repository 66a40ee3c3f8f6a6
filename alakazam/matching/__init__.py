"""The one matcher behind patterns, substitutions, commutators, derivative actions and matrix rules.

`search` finds a pattern in a product, `ordering` brings the factors found together, `templates`
builds what replaces them, and `passes` carries that through an expression. None of it is public.
"""

__all__: list[str] = []
