"""Clifford algebras: the identities of gamma matrices, Pauli matrices and σ^μ.

`chains` finds the products in a term, and `letters` spells them in integers, on which `words`,
`wedges` and `word_traces` compute without building a tensor.
"""
