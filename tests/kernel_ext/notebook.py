"""A real IPython shell, driven as a notebook drives it."""

from IPython.utils.capture import capture_output

DECLARATIONS = r"""indices \mu \nu \rho \sigma in spacetime(4)
coordinate x in spacetime
antisymmetric F_{\mu\nu}(x)
symmetric S_{\mu\nu}
tensor A_\mu(x)
"""
MAIN_CELL = (
    DECLARATIONS
    + r"""
F_{\mu\nu} S^{\mu\nu} + F_{\mu\nu} F^{\nu\mu} + 3 F_{\rho\sigma} F^{\rho\sigma} |> simplify

L = -\frac14 F_{\mu\nu} F^{\mu\nu}
L |> substitute(F_{\mu\nu} -> \partial_\mu A_\nu - \partial_\nu A_\mu) |> EL(A^\rho) |> simplify"""
)


class Notebook:
    def __init__(self, shell):
        self.shell = shell

    def __getitem__(self, variable):
        return self.shell.user_ns[variable]

    def __contains__(self, variable):
        return variable in self.shell.user_ns

    def attempt(self, cell):
        """Run a cell, and keep what it displays and prints."""
        with capture_output() as self.captured:
            return self.shell.run_cell(cell, store_history=True)

    def run(self, cell):
        """The value of a cell, which must succeed."""
        result = self.attempt(cell)
        result.raise_error()
        return result.result

    def tensor(self, statements):
        return self.run("%%tensor\n" + statements)

    @property
    def displayed(self):
        """What the last cell showed before its value."""
        return [output.data for output in self.captured.outputs]
