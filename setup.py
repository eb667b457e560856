"""Compile every module that has a .pxd beside it. DQRAT_SANITIZE=1 or =thread checks the build."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

compile_flags = ["-std=c++17", "-g0", "-Wno-sign-compare", "-Wno-unused"]
link_flags = []
if os.environ.get("DQRAT_SANITIZE") == "thread":
    link_flags = ["-fsanitize=thread"]
    compile_flags += [*link_flags, "-g1", "-DCYTHON_WITHOUT_ASSERTIONS"]
elif os.environ.get("DQRAT_SANITIZE"):
    link_flags = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    compile_flags += [*link_flags, "-g1", "-fno-wrapv"]
    compile_flags += ["-D_GLIBCXX_ASSERTIONS", "-D_GLIBCXX_SANITIZE_VECTOR"]
else:
    compile_flags += ["-DCYTHON_WITHOUT_ASSERTIONS"]


def optimisation(path: Path) -> list[str]:
    """A checked build is slow to optimise, and only its kernel is worth it."""
    if not os.environ.get("DQRAT_SANITIZE"):
        return []
    return ["-O1" if path.parent.name == "kernel" else "-O0"]


modules = [path.with_suffix(".py") for path in sorted(Path("dqrat").rglob("*.pxd"))]
extensions = [
    Extension(
        ".".join(path.with_suffix("").parts),
        [path.as_posix()],
        language="c++",
        extra_compile_args=compile_flags + optimisation(path),
        extra_link_args=link_flags,
    )
    for path in modules
    if path.exists()
]
directives = {
    "language_level": 3,
    "annotation_typing": False,  # annotations are for readers and mypy; C types are in the .pxd
    "infer_types": True,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,  # methods without introspection compile and load faster
}
if __name__ == "__main__":  # Cython's worker processes may import this file
    cores = os.cpu_count()
    setup(
        ext_modules=cythonize(
            extensions, build_dir="build", compiler_directives=directives, nthreads=cores
        ),
        options={"build_ext": {"parallel": cores}},
    )
