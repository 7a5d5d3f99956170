"""Builds the Cython kernels."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

KERNELS = Path("ltrc/kernels")
CHECKED = os.environ.get("LTRC_BOUNDSCHECK") == "1"
# No -march: wider instructions are chosen at run time. No fused multiply-add: it rounds differently.
FLAGS = ["-O3", "-g0", "-ffp-contract=off", "-pthread"]


class BuildKernels(build_ext):
    def build_extensions(self) -> None:
        for extension in self.extensions:
            extension.extra_compile_args, extension.extra_link_args = FLAGS, ["-pthread"]
        self.parallel = self.parallel or min(os.cpu_count() or 1, 8)
        super().build_extensions()


def mapped_packages(folder: str) -> list[str]:
    """`tui` is taken on PyPI and `data` is too plain, so both ship inside `ltrc`."""
    return [f"ltrc.{folder}", *(f"ltrc.{folder}.{name}" for name in find_packages(folder))]


extensions = [
    Extension(
        f"ltrc.kernels.{source.stem}",
        [source.as_posix()],
        include_dirs=[KERNELS.as_posix()],
        depends=[header.as_posix() for header in KERNELS.glob("*.h")],
    )
    for source in sorted(KERNELS.glob("*.pyx"))
]
# Cython generates this module. Without it each kernel compiles the same support code again.
SUPPORT = "ltrc.kernels._support"
extensions.append(Extension(SUPPORT, [(KERNELS / "_support.c").as_posix()]))

setup(
    packages=[*find_packages(include=["ltrc", "ltrc.*"]), *mapped_packages("tui"), *mapped_packages("data")],
    package_dir={"ltrc": "ltrc", "ltrc.tui": "tui", "ltrc.data": "data"},
    package_data={"": ["py.typed", "*.pyi", "*.tcss", "*.html", "*.css", "*.csv", "*.toml", "*.txt", "*.md"]},
    include_package_data=False,
    cmdclass={"build_ext": BuildKernels},
    ext_modules=cythonize(
        extensions,
        build_dir="build/checked" if CHECKED else "build/cython",
        shared_utility_qualified_name=SUPPORT,
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
        },
    ),
)
