"""The one canonical form: term -> integer graph -> canonical term and sign."""

from alakazam.canonical import kernel as _kernel
from alakazam.canonical.collecting import canonicalise, collect_terms

#: Whether the kernel was compiled when the package was installed. If not, the same source runs, more slowly.
compiled = not _kernel.__file__.endswith(".py")
canonicalize = canonicalise

__all__ = ["canonicalise", "canonicalize", "collect_terms", "compiled"]
