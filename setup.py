"""The compiled modules. All else is in pyproject.toml."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# Python's own flags ask for -O3 and debug symbols, which triple the time to build and gain nothing.
FLAGS = [] if sys.platform == "win32" else ["-g0", *os.environ.get("CFLAGS", "-O2").split()]

extensions = [
    Extension(".".join(path.with_suffix("").parts), [str(path)], extra_compile_args=FLAGS)
    for path in sorted(Path("spacy_hybrid_dep").rglob("*.pyx"))
]
setup(
    ext_modules=cythonize(
        extensions,
        build_dir="build",
        compiler_directives={"language_level": 3, "auto_pickle": False, "binding": False},
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
