"""Build the compiled simulation. Everything else about the package is in pyproject.toml."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# A fused multiply-add rounds once, so allowing it would make results depend on the processor.
FLAGS = {"msvc": ["/O2", "/fp:precise"], "other": ["-O3", "-g0", "-ffp-contract=off"]}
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

setup(
    ext_modules=cythonize(extensions, build_dir="build/cython", compiler_directives=DIRECTIVES),
    cmdclass={"build_ext": BuildExtensions},
)
