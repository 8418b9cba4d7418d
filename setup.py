"""Compiles the interfaces with rosidl where ROS is at hand, then installs as ament_python."""

import hashlib
import importlib.metadata
import importlib.util
import os
import shutil
import subprocess
import sys
import sysconfig
from contextlib import suppress
from pathlib import Path

from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

NAME = "turret_guidance"
ROOT = Path(__file__).resolve().parent
EXECUTABLES = {
    "turret-guidance": f"{NAME}.cli.main:main",
    **{
        f"{node}_node": f"{NAME}.ros.executables:{node}"
        for node in ("guidance", "plant", "recorder", "player")
    },
}
LIBRARIES = [
    "jinja2>=3.1", "lz4>=4.0", "matplotlib>=3.6", "mcap>=1.6", "numpy>=1.26",
    "pillow>=10.0", "pymap3d>=3.0", "python-dateutil>=2.8", "pyyaml>=6.0", "rosbags>=0.11.9",
    "tqdm>=4.66", "zstandard>=0.22",
    "scipy>=1.11,!=1.12.*,!=1.13.*,!=1.14.*",  # The planner needs a compiled nnls, which they lack.
]  # fmt: skip
ROS_RUNTIME = [
    "rclpy[fastrtps]", "action-msgs", "diagnostic-msgs", "geometry-msgs", "nav-msgs",
    "sensor-msgs", "std-srvs", "visualization-msgs",
]  # fmt: skip
INTERFACES = ("msg", "action")
"""The folders of definitions, each of which becomes a subpackage."""
UNITY_BUILD = ["-DCMAKE_UNITY_BUILD=ON", "-DCMAKE_UNITY_BUILD_BATCH_SIZE=0"]
"""Compiles each library as one file, which is quicker. It is tested only on the wheels' distros."""
CACHE = os.environ.get("TURRET_GUIDANCE_BUILD_CACHE")
"""A folder that keeps compiled messages, so that the same ones are compiled only once."""
HAS_ROS = importlib.util.find_spec("ament_package") is not None


def ros_wheels():
    """The run-time wheels of the distro that compiles the messages, which crash on any other."""
    for distro in ("jazzy", "kilted"):
        try:
            importlib.metadata.version(f"ros-{distro}-rosidl-default-generators")
        except importlib.metadata.PackageNotFoundError:
            continue
        return [f"ros-{distro}-{name}" for name in ROS_RUNTIME]
    return []  # A system ROS, which package.xml speaks to, or none.


def ament_prefix():
    """Where ament is: /opt/ros, a virtual environment, or pip's temporary one."""
    origin = Path(importlib.util.find_spec("ament_package").origin)
    return next((str(p) for p in origin.parents if (p / "share" / "ament_cmake").is_dir()), "")


def fingerprint():
    """A digest of all that the compiled messages depend on."""
    share = Path(ament_prefix(), "share")
    files = [ROOT / "setup.py", ROOT / "package.xml", *share.glob("rosidl_generator_*/package.xml")]
    files += [file for kind in INTERFACES for file in (ROOT / kind).iterdir()]
    contents = sorted((file.name, file.read_bytes()) for file in files)
    platform = sysconfig.get_config_var("SOABI"), os.environ.get("CMAKE_BUILD_TYPE")
    return hashlib.sha256(repr((contents, platform)).encode()).hexdigest()[:16]


class BuildMessages(build_ext):
    """Runs msg/CMakeLists.txt, and adds what it makes to the package and its data files."""

    def run(self):
        """Build, then collect."""
        built = self._build(Path(self.build_temp).resolve())
        generated = next(built.glob(f"**/*-packages/{NAME}"))
        package = ROOT / NAME if self.inplace else Path(self.build_lib) / NAME
        for kind in INTERFACES:
            shutil.rmtree(package / kind, ignore_errors=True)
        for file in [*generated.glob("*.so"), *generated.glob("*/*.py")]:
            copy = package / file.relative_to(generated)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(file, copy)
        self._add_data(built)

    def _build(self, work):
        source, tree, built = work / "src", work / "cmake", work / "out"
        for stale in (source, tree, built):  # CMake's may name a build environment that is gone.
            shutil.rmtree(stale, ignore_errors=True)
        cached = CACHE and Path(CACHE, fingerprint())
        if cached and cached.is_dir():
            return shutil.copytree(cached, built)
        self._compile(source, tree, built)
        if cached:
            draft = shutil.copytree(built, cached.with_suffix(f".{os.getpid()}"))
            with suppress(OSError):  # Another build got there first.
                draft.rename(cached)
        return built

    def _compile(self, source, tree, built):
        for kind in INTERFACES:
            shutil.copytree(ROOT / kind, source / kind)
        shutil.move(source / "msg" / "CMakeLists.txt", source)
        shutil.copy2(ROOT / "package.xml", source)
        env = dict(os.environ)
        for name in ("AMENT_PREFIX_PATH", "CMAKE_PREFIX_PATH"):
            env[name] = os.pathsep.join(filter(None, [ament_prefix(), env.get(name)]))
        options = [
            "-DBUILD_TESTING=OFF",
            "-DCMAKE_INSTALL_MESSAGE=NEVER",
            f"-DCMAKE_INSTALL_PREFIX={built}",
            f"-DPython3_EXECUTABLE={sys.executable}",
            f"-DCMAKE_BUILD_TYPE={env.get('CMAKE_BUILD_TYPE', 'Release')}",
            *(UNITY_BUILD if ros_wheels() else []),
            *(["-GNinja"] if shutil.which("ninja") else []),
        ]
        subprocess.check_call(["cmake", "-S", source, "-B", tree, *options], env=env)
        jobs = ["--parallel", str(os.cpu_count() or 1)]
        subprocess.check_call(["cmake", "--build", tree, "--target", "install", *jobs], env=env)

    def _add_data(self, built):
        data = self.distribution.data_files
        for pattern in (
            "lib/*.so",
            "include/**/*.h*",
            f"share/{NAME}/*/*.idl",
            f"share/{NAME}/*/*.json",
            f"share/{NAME}/cmake/*",
            "share/ament_index/resource_index/rosidl_interfaces/*",
        ):
            data += [(str(f.parent.relative_to(built)), [str(f)]) for f in built.glob(pattern)]
        # Wheel installers ignore setup.cfg and put scripts in bin/, but ROS looks in lib/NAME.
        if {"bdist_wheel", "editable_wheel"} & set(self.distribution.commands):
            for name in EXECUTABLES:
                shim = built / name
                shim.write_text(f'#!/bin/sh\nexec "$(dirname "$0")/../../bin/{name}" "$@"\n')
                shim.chmod(0o755)
                data.append((f"lib/{NAME}", [str(shim)]))
        if getattr(self, "editable_mode", False):
            self.run_command("install_data")  # setuptools leaves it out of editable wheels.

    def get_outputs(self):
        """`run` has put everything in place."""
        return []

    def get_output_mapping(self):
        """Likewise."""
        return {}


def shared(pattern):
    """Files for the package's share directory."""
    files = sorted(str(file.relative_to(ROOT)) for file in ROOT.glob(pattern))
    return str(Path("share", NAME, pattern).parent), files


setup(
    name=NAME,
    version="0.3.0",
    description="Steers a vehicle and its sensor turret until a moving target is in view",
    license="Apache-2.0",
    packages=find_packages(
        include=[NAME, f"{NAME}.*"], exclude=[f"{NAME}.{kind}" for kind in INTERFACES]
    ),
    package_data={NAME: ["py.typed"], f"{NAME}.reports": ["templates/*"]},
    # An empty extension makes build_ext run, and tags the wheel with its platform.
    ext_modules=[Extension(f"{NAME}.msg", [])] if HAS_ROS else [],
    cmdclass={"build_ext": BuildMessages} if HAS_ROS else {},
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{NAME}"]),
        *map(shared, ["package.xml", "launch/*.launch.py", "config/*.*", "config/maps/*"]),
        *map(shared, ["msg/*.msg", "action/*.action"]),
    ],
    python_requires=">=3.10",
    install_requires=LIBRARIES + ros_wheels(),
    extras_require={"dask": ["distributed"], "test": ["pytest"]},
    entry_points={"console_scripts": [f"{name} = {entry}" for name, entry in EXECUTABLES.items()]},
    zip_safe=False,
)
