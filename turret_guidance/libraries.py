"""What to say when a library will not import. Needs none itself."""

import shlex
import sys
import sysconfig
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

_PYPI_NAMES = {
    "PIL": "pillow", "yaml": "pyyaml", "dateutil": "python-dateutil", "ruamel": "ruamel.yaml",
    "backports": "backports.zstd", "mpl_toolkits": "matplotlib", "dask": "distributed",
}  # fmt: skip
"""By module, where the two differ."""
_FROM_APT = (
    "dateutil", "jinja2", "matplotlib", "numpy", "PIL", "scipy", "tqdm", "yaml",
)  # fmt: skip
"""Ubuntu 24.04 has each of these as python3-NAME, new enough and built for its NumPy."""
_FROM_PIP = ("rosbags", "mcap", "pymap3d")
"""Bags and tracks need these. They are offered together, so that one command is enough."""


def import_advice(error: ImportError) -> str:
    """One line that names the package, and a command that installs it for this Python."""
    module = (error.name or "").partition(".")[0]
    cause = " ".join(str(error).split())
    if not module or module == __name__.partition(".")[0]:
        return f"a library cannot be loaded: {cause}"
    package = _PYPI_NAMES.get(module, module)
    if not isinstance(error, ModuleNotFoundError):
        return f"the Python package {package} is too old or broken: {cause}"
    return f"the Python package {package} is not installed; run: {_command(module, package)}"


def _command(module: str, package: str) -> str:
    python = shlex.quote(sys.executable)
    packages = " ".join(dict.fromkeys([package, *(n for n in _FROM_PIP if not find_spec(n))]))
    if not _is_managed():
        if find_spec("pip"):
            return f"{python} -m pip install {packages}{_keep_numpy()}"
        return f"uv pip install --python {python} {packages}{_keep_numpy()}"
    if module in _FROM_APT:
        return f"sudo apt install python3-{module.lower()}"
    # With --user, pip writes only under ~/.local, whatever the other flag's name suggests.
    pip = f"{python} -m pip install --user --break-system-packages {packages}{_keep_numpy()}"
    return pip if find_spec("pip") else f"sudo apt install python3-pip && {pip}"


def _is_managed() -> bool:
    """Whether this is a system's own Python, where a plain pip install is refused (PEP 668)."""
    marker = Path(sysconfig.get_path("stdlib"), "EXTERNALLY-MANAGED")
    return sys.prefix == sys.base_prefix and marker.exists()


def _keep_numpy() -> str:
    """ROS's messages and the system's SciPy are compiled for one NumPy, which pip must leave."""
    try:
        return f" numpy=={metadata.version('numpy')}"
    except metadata.PackageNotFoundError:
        return ""
