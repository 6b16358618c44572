"""Build the compiled simulation. Everything else about the package is in pyproject.toml."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# If the compiler chose where to fuse a multiply and an add, results would depend on the processor.
# Python's own -fwrapv slows every loop that has an int for its index.
FLAGS = {"msvc": ["/O2", "/fp:precise"], "other": ["-O3", "-g0", "-ffp-contract=off", "-fno-wrapv"]}
DIRECTIVES = {
    "language_level": 3,
    "auto_pickle": False,
    "boundscheck": False,
    "cdivision": True,
    "initializedcheck": False,
    "wraparound": False,
}


class BuildExtensions(build_ext):
    """Choose the flags once the compiler is known."""

    def build_extensions(self) -> None:
        self.parallel = self.parallel or os.cpu_count()
        for extension in self.extensions:
            extension.extra_compile_args += FLAGS.get(self.compiler.compiler_type, FLAGS["other"])
        super().build_extensions()


headers = [path.as_posix() for path in sorted(Path("ruinx/_ext").glob("*.h"))]
extensions = [
    Extension(
        ".".join(path.with_suffix("").parts), [path.as_posix()], include_dirs=["."], depends=headers
    )
    for path in sorted(Path("ruinx").rglob("*.pyx"))
]
# Cython's code for memory views is then compiled once, not into every module.
shared = Extension("ruinx._ext._shared", [])

setup(
    ext_modules=cythonize(
        [*extensions, shared],
        build_dir="build/cython",
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=shared.name,
    ),
    cmdclass={"build_ext": BuildExtensions},
)
