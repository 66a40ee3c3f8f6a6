"""SU(N) colour.

`networks` spells the colour factors of a term in integers, `flows` sums over their indices by the completeness
relation, and `shortening` finds f and d again in the result.
"""
