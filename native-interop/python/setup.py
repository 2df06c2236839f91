"""Builds the C library with CMake, and puts it and its engines into the package.

HYBRIDCLUSTER_BUILD may name a CMake build folder of native-interop, which is then used and kept.
"""

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from setuptools import setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parents[2]
LIBRARIES = ("libhybridcluster.so", "libhybridcluster.dylib", "hybridcluster.dll", "*hybridcluster-engine-*")


def build_library(folder: Path) -> None:
    for program in ("cmake", "dotnet"):
        if not shutil.which(program):
            raise SystemExit(f"Building hybridcluster needs {program} on the PATH. A wheel needs none to install.")
    if not (folder / "CMakeCache.txt").exists():
        settings = ["-DCMAKE_BUILD_TYPE=Release", "-DBUILD_TESTING=OFF"]
        subprocess.run(["cmake", "-S", str(ROOT / "native-interop"), "-B", str(folder), *settings], check=True)
    subprocess.run(["cmake", "--build", str(folder), "--config", "Release", "--target", "hybridcluster"], check=True)


class BuildWithLibrary(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        package = Path(self.build_lib, "hybridcluster")
        folder = Path(os.environ.get("HYBRIDCLUSTER_BUILD") or Path(self.build_lib).with_name("cmake"))
        build_library(folder)
        for pattern in LIBRARIES:
            for library in folder.glob(pattern):
                shutil.copy(library, package)
        shutil.copy(ROOT / "LICENSE", package)


with tempfile.TemporaryDirectory() as scratch:
    setup(
        version=ElementTree.parse(ROOT / "Directory.Build.props").findtext(".//Version"),
        cmdclass={"build_py": BuildWithLibrary},
        options={
            # A new folder, so that no file of an earlier build gets into the wheel.
            "build": {"build_base": scratch},
            # The library is called through ctypes, so the wheel is for one platform but any Python.
            "bdist_wheel": {"plat_name": sysconfig.get_platform()},
        },
    )
