"""The LaTeX and compact notations."""

from alakazam.notation.parsing import LT, T, parse_latex, parse_pattern2tensor, parse_tensor

__all__ = ["LT", "T", "parse_latex", "parse_pattern2tensor", "parse_tensor"]
