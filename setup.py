"""Compile every module that has a .pxd beside it. Without a C compiler the same source runs as it is."""

import compileall
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,
    "infer_types": True,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
}


class BuildAllOrNothing(build_ext):
    """Compiled modules call each other at the C level, so one cannot be left beside another's plain source."""

    def run(self):
        in_place = self.inplace  # setuptools switches it off while it compiles
        if in_place:  # pip writes no bytecode for an editable install, and Python may not be allowed to
            compileall.compile_dir("alakazam", quiet=1)
        try:
            super().run()
        except (BaseError, CCompilerError, OSError) as error:
            print(f"warning: Alakazam's kernel was not compiled and will run more slowly: {error}", file=sys.stderr)
            for self.inplace in (False, in_place):
                for extension in self.extensions:
                    Path(self.get_ext_fullpath(extension.name)).unlink(missing_ok=True)
            self.extensions = self.distribution.ext_modules = []


def extensions():
    sources = [path.with_suffix(".py") for path in sorted(Path("alakazam").rglob("*.pxd"))]
    optimise = ["/O2" if sys.platform == "win32" else "-O2"]
    modules = [
        Extension(".".join(source.with_suffix("").parts), [source.as_posix()], extra_compile_args=optimise)
        for source in sources
        if source.exists()
    ]
    return cythonize(modules, compiler_directives=DIRECTIVES, build_dir="build/cython")


setup(
    packages=[*find_packages(include=["alakazam*", "kernel_ext*"]), "kernel_ext.tutorials"],
    package_dir={"kernel_ext.tutorials": "notebooks"},
    ext_modules=extensions(),
    cmdclass={"build_ext": BuildAllOrNothing},
)
