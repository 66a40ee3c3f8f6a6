from IPython.core.interactiveshell import InteractiveShell

import alakazam as ak
import kernel_ext


def test_a_list_of_expressions_is_typeset_while_the_extension_is_loaded():
    shell = InteractiveShell.instance()
    latex = shell.display_formatter.formatters["text/latex"]
    A, B = ak.Tensor("A"), ak.Tensor("B")
    kernel_ext.load_ipython_extension(shell)
    kernel_ext.load_ipython_extension(shell)
    formatter = latex.lookup_by_type(list)
    assert formatter([A, 2 * B]) == r"$\displaystyle \left[A,\quad 2 B\right]$"
    assert formatter([A * B] * 30).count(r"\\") == 29
    assert formatter([1, 2]) is None
    assert formatter([]) is None
    kernel_ext.unload_ipython_extension(shell)
    assert list not in latex
    kernel_ext.load_ipython_extension(shell)
