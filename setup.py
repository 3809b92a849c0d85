"""Builds core_ext/ into relcore._core, and lists the packages. Everything else is in pyproject.toml."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

# These let loops with sqrt and comparisons vectorise, and change no result; contraction would, so it is off.
GCC_FLAGS = ["-O3", "-g0", "-fno-math-errno", "-fno-trapping-math", "-ffp-contract=off"]
GCC_FLAGS += os.environ.get("RELCORE_CFLAGS", "").split()
MSVC_FLAGS = ["/O2", "/std:c11", "/fp:precise"]


class BuildCore(build_ext):
    def build_extensions(self) -> None:
        for extension in self.extensions:
            extension.extra_compile_args = MSVC_FLAGS if self.compiler.compiler_type == "msvc" else GCC_FLAGS
        super().build_extensions()


def core_files(*patterns: str) -> list[str]:
    return sorted(path.as_posix() for pattern in patterns for path in Path("core_ext").rglob(pattern))


def packages() -> list[str]:
    """Every package in relcore/, and every one in dashboard/, which is installed as relcore.dashboard."""
    library = find_packages(include=["relcore", "relcore.*"])
    dashboard = find_packages(include=["dashboard", "dashboard.*"])
    return library + [f"relcore.{name}" for name in dashboard]


core = Extension(
    "relcore._core",
    core_files("*.pyx", "*.c"),
    depends=core_files("*.h", "*.pxi"),
    include_dirs=["core_ext"],
    libraries=["m"] if os.name == "posix" else [],
)
setup(packages=packages(), ext_modules=cythonize([core], build_dir="build/cython"), cmdclass={"build_ext": BuildCore})
