"""Build the extensions that `dqrat/compiled.py` lists.

DQRAT_SANITIZE=address or =thread makes a build that checks itself.
"""

import os
import re
import runpy
import shutil
import subprocess
import sys
import sysconfig
import threading
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

COMPILED = runpy.run_path("dqrat/compiled.py")
SOURCES = [*COMPILED["EXTENSIONS"], "_sweeps"]
INSTRUCTIONS: dict[str, list[str]] = {"baseline": []}
if sysconfig.get_platform().endswith("x86_64"):
    INSTRUCTIONS |= {"avx2": ["-mavx2", "-mpopcnt"], "avx512": ["-mavx512f", "-mpopcnt"]}
# The build with AddressSanitizer emulates the widest vectors, so that any machine can test them.
EMULATES_AVX512 = os.environ.get("DQRAT_SANITIZE") == "address"
if EMULATES_AVX512:
    INSTRUCTIONS["avx512"] = []
FOLDER = Path("build/merged")
STRIDE = 1000  # lines for each module in a merged file, so that a line's number tells its module
DIRECTIVES = [
    "annotation_typing=False",  # annotations are for readers and mypy; C types are in the .pxd
    "infer_types=True",
    "cdivision=True",
    "auto_pickle=False",
    "binding=False",  # methods without introspection compile and load faster
    "emit_code_comments=False",
]
# Garbage collection would take a fifth of Cython's time.
CYTHON = "import gc; gc.disable(); from Cython.Compiler.Main import main; main(command_line=1)"
OPTIMISATION = {"_kernel": "-O3", "_checking": "-O2", "_resolution": "-O2"}  # else -O1
IMPORT = r"(?m)^from (cython\.cimports\.)?(dqrat\.[\w.]+) c?import (\([^)]*\)|.*)"
FOR_MYPY = r"(?m)^(from __future__ .*|__all__ = \[[^]]*\]|if TYPE_CHECKING:\n(( .*)?\n)*)"
DEFINED = {
    ".py": r"(?m)^(?:def |class |(?=[\w, ]+(?::.*)? = ))(\w+(?:, \w+)*)",
    ".pxd": r"(?m)^(?:cdef struct |cdef class |    (?=[A-Z_]+(?: =|  #|$)))(\w+)",
}


def module_of(path: Path) -> str:
    return ".".join(path.with_suffix("").parts)


def declarations_of(extension: str) -> list[Path]:
    """The extension's `.pxd` files, each after those that it imports."""
    found: dict[Path, None] = {}

    def visit(path: Path) -> None:
        if path not in found and COMPILED["extension_of"](module_of(path)) == extension:
            for _, module, _ in re.findall(IMPORT, path.read_text("utf-8")):
                visit(Path(*module.split(".")).with_suffix(".pxd"))
            found[path] = None

    for path in sorted(Path("dqrat").rglob("*.pxd")):
        visit(path)
    return list(found)


def blank(found: re.Match[str]) -> str:
    return "\n" * found[0].count("\n")


def merge(extension: str, paths: list[Path], target: Path) -> None:
    """Join files into one. Imports among them go, and other compiled ones name their extension."""

    def redirect(found: re.Match[str]) -> str:
        other = COMPILED["extension_of"](found[2])
        return blank(found) if other == extension else found[0].replace(found[2], other or found[2])

    merged, owners = "", {}
    for path in paths:
        text = path.read_text("utf-8") if path.exists() else ""
        for name in re.findall(r"\w+", " ".join(re.findall(DEFINED[path.suffix], text))):
            if owners.setdefault(name, path) != path:
                sys.exit(f"{path} and {owners[name]} share an extension, and both define {name}")
        text = re.sub(IMPORT, redirect, re.sub(FOR_MYPY, blank, text))
        merged += text + "\n" * (STRIDE - text.count("\n"))
    if target.suffix == ".py":
        merged = "from __future__ import annotations;" + merged
    target.parent.mkdir(parents=True, exist_ok=True)
    if not target.exists() or target.read_text("utf-8") != merged:
        target.write_text(merged, "utf-8")


def flags_of(name: str) -> tuple[list[str], list[str]]:
    """For the compiler and for the linker."""
    common, kind = (
        ["-std=c++17", "-g0", "-w", "-fvisibility=hidden"],
        os.environ.get("DQRAT_SANITIZE"),
    )
    if not kind:
        level = os.environ.get("DQRAT_OPTIMISE") or OPTIMISATION.get(
            name, "-O3" if "sweeps" in name else "-O1"
        )
        inlining = [] if level == "-O3" else ["-DCYTHON_INLINE="]  # of Cython's own helpers
        return [*common, level, *inlining, "-DCYTHON_WITHOUT_ASSERTIONS"], []
    common += ["-g1", "-O1" if name.startswith(("_kernel", "_sweeps")) else "-O0"]
    if kind == "thread":
        return [*common, "-fsanitize=thread", "-DCYTHON_WITHOUT_ASSERTIONS"], ["-fsanitize=thread"]
    checks = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    vectors = ["-D_GLIBCXX_ASSERTIONS", "-D_GLIBCXX_SANITIZE_VECTOR"]
    return [*common, *checks, "-fno-wrapv", *vectors], checks


class Build(build_ext):
    """Each extension goes through Cython and the compiler on a thread of its own."""

    def build_extensions(self) -> None:
        for name in SOURCES:
            for suffix in (".pxd", ".py"):
                paths = [path.with_suffix(suffix) for path in declarations_of(f"dqrat.{name}")]
                merge(f"dqrat.{name}", paths, self.merged(name, suffix))
        (FOLDER / "dqrat/__init__.py").touch()
        self.translating = {name: threading.Lock() for name in SOURCES}
        super().build_extensions()

    def merged(self, name: str, suffix: str) -> Path:
        return FOLDER / "dqrat" / (name + suffix)

    def build_extension(self, extension: Extension) -> None:
        own = extension.name.removeprefix("dqrat.")
        name = next(name for name in SOURCES if own.startswith(name))
        source, target = (self.merged(name, suffix) for suffix in (".py", ".cpp"))
        used = [self.merged(each, ".pxd") for each in SOURCES[: SOURCES.index(name) + 1]]
        changed = max(path.stat().st_mtime for path in [source, *used])
        with self.translating[name]:
            if not target.exists() or target.stat().st_mtime < changed:
                self.translate(source, target)
        if own != name:  # each kind of vector needs an object file of its own
            target = Path(shutil.copy2(target, self.merged(own, ".cpp")))
        extension.sources = [str(target)]
        super().build_extension(extension)

    def translate(self, source: Path, target: Path) -> None:
        def in_module(place: re.Match[str]) -> str:
            index, line = divmod(int(place[3]), STRIDE)
            return f"{declarations_of(f'dqrat.{place[1]}')[index].with_suffix(place[2])}:{line}"

        command = [sys.executable, "-c", CYTHON, "-3", "--cplus", "-X", ",".join(DIRECTIVES)]
        command.append(str(source.relative_to(FOLDER)))
        done = subprocess.run(command, cwd=FOLDER, stderr=subprocess.PIPE, text=True)
        sys.stderr.write(re.sub(r"dqrat/(_\w+)(\.py|\.pxd):(\d+)", in_module, done.stderr))
        if done.returncode != 0:
            target.unlink(missing_ok=True)
            sys.exit(f"Cython could not translate {source.stem}")


def extension(name: str, *more: str) -> Extension:
    compiling, linking = flags_of(name)
    compiling += [f"-DEMULATES_AVX512={EMULATES_AVX512:d}", *more]
    return Extension(
        f"dqrat.{name}", [], language="c++", extra_compile_args=compiling, extra_link_args=linking
    )


def sweeps_for(vectors: str) -> Extension:
    width, name = COMPILED["VECTORS"][vectors], f"_sweeps_{vectors}"
    flags = [f"-DWIDTH={width}", f"-DPyInit__sweeps=PyInit_{name}", *INSTRUCTIONS[vectors]]
    return extension(name, *flags)


setup(
    ext_modules=[*map(extension, COMPILED["EXTENSIONS"]), *map(sweeps_for, INSTRUCTIONS)],
    cmdclass={"build_ext": Build},
    options={"build_ext": {"parallel": os.cpu_count()}},
)
