"""A run of %%tensor cells, for tests that calculate as a user does."""

import alakazam as ak
from kernel_ext.session import run_statements

SPACETIME = r"""
indices \mu \nu \rho \sigma \tau in spacetime({})
coordinate x in spacetime
"""


class Sheet:
    """Cells that share their variables, after those that declare spacetime and x."""

    def __init__(self, declarations="", spacetime="4"):
        self.variables = {}
        self(SPACETIME.format(spacetime) * bool(spacetime) + declarations)

    def __call__(self, statements):
        """The last result shown."""
        lines = [line.strip() for line in statements.splitlines()]
        return [None, *run_statements("\n".join(lines), self.variables)][-1]

    def gives(self, statement, expected):
        """The result is `expected` as far as `simplify` can tell, which carries out no derivative."""
        result = self(statement)
        assert ak.simplify(result - self(expected)) == 0, result
        assert (result == 0) == (expected == "0"), result

    def amounts_to(self, statement, expected):
        """The result has the components of `expected`, which are not all zero."""
        result = self(statement)
        assert ak.verify(result, self(expected)), result
        assert not ak.verify(result)
