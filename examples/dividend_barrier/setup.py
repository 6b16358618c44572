"""Build the example with ``python setup.py build_ext --inplace``, then run ``python main.py``."""

from Cython.Build import cythonize
from setuptools import Extension, setup

import ruinx

include = [ruinx.get_include()]
extension = Extension("barrier", ["barrier.pyx"], include_dirs=include)
setup(ext_modules=cythonize([extension], include_path=include, build_dir="build"))
