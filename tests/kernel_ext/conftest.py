import pytest
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from tests.kernel_ext.notebook import Notebook


@pytest.fixture
def notebook(workspace):
    shell = InteractiveShell.instance(config=Config({"HistoryManager": {"enabled": False}}))
    notebook = Notebook(shell)
    notebook.run("%load_ext alakazam")
    yield notebook
    shell.extension_manager.unload_extension("alakazam")
    shell.reset()
