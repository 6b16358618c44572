"""Build the extensions. Everything else about the package is in pyproject.toml."""

import os
import re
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

BUILD = Path("build/cython")
FORMULA = re.compile(r"^cdef inline double (ppf|isf|inverse|from_gamma)\(([^)]*)\)", re.MULTILINE)


class BuildExtensions(build_ext):
    """Choose the flags once the compiler is known."""

    def build_extensions(self) -> None:
        self.parallel = self.parallel or os.cpu_count()
        for extension in self.extensions:
            extension.extra_compile_args += FLAGS.get(self.compiler.compiler_type, FLAGS["other"])
        super().build_extensions()


def write_formula_table() -> None:
    """Give every generated formula one signature, and list them all for ruinx/_ext/direct.pyx."""
    wrappers, table = [], ["cdef Formula find(str name) noexcept:"]
    for path in sorted(Path("ruinx/_generated/cython").glob("*.pxd")):
        topic = path.stem
        wrappers.append(f"from ruinx._generated.cython cimport {topic} as _{topic}")
        for function, signature in FORMULA.findall(path.read_text("utf-8")):
            _, *names = re.findall(r"double (\w+)", signature)
            drawn = ["uniform(stream)"] * (names[:1] == ["q"])
            arguments = ["x", *drawn, *(f"p[{i}]" for i in range(len(names) - len(drawn)))]
            name, key = f"{topic}_{function}", f"{topic.replace('_', '')}.{function}"
            wrappers += [
                f"cdef double {name}(double x, const double *p, Stream *stream) noexcept nogil:",
                f"    return _{topic}.{function}({', '.join(arguments)})",
            ]
            table.append(f"    if name == {key!r}: return {name}")
    text, target = "\n".join([*wrappers, *table, "    return NULL\n"]), BUILD / "formulas.pxi"
    if not target.exists() or target.read_text("utf-8") != text:  # or it would be compiled again
        BUILD.mkdir(parents=True, exist_ok=True)
        target.write_text(text, "utf-8")


write_formula_table()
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
        build_dir=str(BUILD),
        include_path=[".", str(BUILD)],
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=shared.name,
    ),
    cmdclass={"build_ext": BuildExtensions},
)
