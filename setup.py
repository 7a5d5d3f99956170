"""Builds the Cython kernels, with OpenMP where the compiler has it."""

import os
import sys
import tempfile
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError, LinkError

KERNELS = Path("ltrc/kernels")
CHECKED = os.environ.get("LTRC_BOUNDSCHECK") == "1"
# No -march: wider instructions are chosen at run time. No fused multiply-add: it rounds differently.
FLAGS = ["-O3", "-g0", "-ffp-contract=off"]
OPENMP_CHOICES = [(["-fopenmp"], ["-fopenmp"]), (["-Xpreprocessor", "-fopenmp"], ["-lomp"])]


class BuildKernels(build_ext):
    def openmp_flags(self) -> tuple[list[str], list[str]]:
        """The first compile and link flags that build a small OpenMP program."""
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "probe.c")
            source.write_text("#include <omp.h>\nint main(void) { return omp_get_max_threads() < 1; }\n")
            for compiling, linking in OPENMP_CHOICES:
                try:
                    objects = self.compiler.compile([str(source)], folder, extra_postargs=compiling)
                    self.compiler.link_executable(objects, "probe", folder, extra_postargs=linking)
                except (CompileError, LinkError):
                    continue
                return compiling, linking
        print("ltrc: this compiler has no OpenMP; the kernels will use one thread.", file=sys.stderr)
        return [], []

    def build_extensions(self) -> None:
        compiling, linking = self.openmp_flags()
        for extension in self.extensions:
            extension.extra_compile_args = FLAGS + compiling
            extension.extra_link_args = linking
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
