"""The IPython extension and the command line."""
