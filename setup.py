"""The compiled modules. All else is in pyproject.toml."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# Debug symbols double the time to build. Loops with comparisons vectorise only if none can trap.
FLAGS = ["-g0", "-O3", "-fno-trapping-math", *os.environ.get("CFLAGS", "").split()]
if sys.platform == "win32":
    FLAGS = []


def is_compiled(path: Path) -> bool:
    """Python source is too, if it starts with a directive."""
    return path.suffix == ".pyx" or path.read_bytes().startswith(b"# cython:")


extensions = [
    Extension(
        ".".join(path.with_suffix("").parts),
        [str(path)],
        include_dirs=[str(path.parent)],
        depends=list(map(str, path.parent.glob("*.h"))),
        extra_compile_args=FLAGS,
    )
    for path in sorted(Path("spacy_hybrid_dep").rglob("*.py*"))
    if path.suffix in (".py", ".pyx") and is_compiled(path)
]
setup(
    ext_modules=cythonize(
        extensions,
        build_dir="build",
        compiler_directives={"language_level": 3, "auto_pickle": False, "binding": False},
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
