"""Builds the Cython core. PESS_BOUNDS_CHECKS=1 checks every index, for tests."""

import os
import re
import shlex
import subprocess
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CORE = Path("pess/core")
VECTORIZED = CORE / "vectorized"
CHECKED = os.environ.get("PESS_BOUNDS_CHECKS") == "1"
BUILD = Path("build/checked" if CHECKED else "build/fast")
JOBS = min(os.cpu_count() or 1, 8)
# Cython's memoryview support, built once. A copy in each module makes the build far slower.
SUPPORT = "pess.core._support"

if sys.platform == "win32":
    C_FLAGS = ["/O2"]
    FLAGS = [*C_FLAGS, "/std:c++17", "/fp:precise"]
else:
    C_FLAGS = ["-O1" if CHECKED else "-O3", "-g0"]
    # No fast-math and no fused multiply-add: every machine must get the same bits.
    FLAGS = [*C_FLAGS, "-std=c++17", "-ffp-contract=off", "-fno-math-errno", "-fno-wrapv"]


def targets_x86_64() -> bool:
    """Ask the compiler, which may build for another processor than this machine's."""
    if sys.platform == "win32":
        return False
    compiler = os.environ.get("CXX") or sysconfig.get_config_var("CXX") or "c++"
    flags = [os.environ.get(name, "") for name in ("CXXFLAGS", "ARCHFLAGS")]
    command = [*shlex.split(" ".join([compiler, *flags])), "-dM", "-E", "-x", "c++", os.devnull]
    try:
        return b"__x86_64__" in subprocess.run(command, capture_output=True, check=False).stdout
    except OSError:
        return False


def extensions(folder: Path, package: str, flags: list[str]) -> list[Extension]:
    return [
        Extension(
            f"{package}.{source.stem}",
            [source.as_posix()],
            language="c++",
            include_dirs=[str(CORE)],
            depends=[header.as_posix() for header in CORE.glob("*.h")],
            extra_compile_args=FLAGS + flags,
        )
        for source in sorted(folder.glob("*.pyx"))
    ]


def copy_for_avx2() -> Path:
    """Cython takes a module's name from its file, so the second build needs renamed copies."""
    folder = BUILD / "avx2" / VECTORIZED
    folder.mkdir(parents=True, exist_ok=True)
    for package in (folder, folder.parent, folder.parent.parent):
        (package / "__init__.py").touch()
    copies = {
        folder / f"{source.stem}_avx2{source.suffix}": re.sub(
            r"(?m)^from \.(\w+) cimport", r"from .\1_avx2 cimport", source.read_text("utf-8")
        )
        for source in VECTORIZED.glob("*.p[xy][dx]")
    }
    for stale in set(folder.glob("*.p[xy][dx]")) - set(copies):
        stale.unlink()
    for copy, text in copies.items():
        if not copy.exists() or copy.read_text("utf-8") != text:
            copy.write_text(text, "utf-8")
    return folder


def compiled_modules() -> list[Extension]:
    # Cython writes this source. It is C, as Cython 3.1.0 and 3.2.0 fail to write it as C++.
    modules = [Extension(SUPPORT, [(CORE / "_support.c").as_posix()], extra_compile_args=C_FLAGS)]
    modules += extensions(CORE, "pess.core", [])
    modules += extensions(VECTORIZED, "pess.core.vectorized", [])
    if targets_x86_64():
        modules += extensions(copy_for_avx2(), "pess.core.vectorized", ["-mavx2"])
    return cythonize(
        modules,
        build_dir=str(BUILD / "cython"),
        include_path=[".", str(BUILD / "avx2")],
        nthreads=JOBS,
        shared_utility_qualified_name=SUPPORT,
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "show_performance_hints": not CHECKED,
        },
    )


if __name__ == "__main__":
    # An sdist holds the Cython sources, and has no use for their translation.
    sources_only = {"sdist", "egg_info"} & set(sys.argv)
    setup(
        ext_modules=[] if sources_only else compiled_modules(),
        options={"build": {"build_base": str(BUILD)}, "build_ext": {"parallel": JOBS}},
    )
