"""Steer a vehicle and its sensor turret together until a moving target is in view.

The names in `__all__` are the library's public interface; the modules behind them are not.
"""

from importlib import import_module
from pkgutil import extend_path
from typing import TYPE_CHECKING

# When the source tree shadows the installed package (pytest, colcon test), still find msg/.
__path__ = extend_path(__path__, __name__)

if TYPE_CHECKING:
    from turret_guidance.errors import InputError
    from turret_guidance.guidance.cycle import Guidance
    from turret_guidance.guidance.output import Output, Phase
    from turret_guidance.laws.lq.law import open_loop_plan
    from turret_guidance.model.state import Body, State
    from turret_guidance.scenario.files import load_scenario
    from turret_guidance.scenario.parameters import Scenario
    from turret_guidance.sensing.samples import (
        ActuatorSample,
        BodySample,
        GridSample,
        JointSample,
        ScanSample,
    )
    from turret_guidance.sim.loop import simulate

__all__ = [
    "ActuatorSample", "Body", "BodySample", "GridSample", "Guidance", "InputError", "JointSample",
    "Output", "Phase", "ScanSample", "Scenario", "State", "load_scenario", "open_loop_plan",
    "simulate",
]  # fmt: skip
_HOMES = (
    "errors", "scenario.parameters", "sensing.samples", "model.state", "guidance.output",
    "scenario.files", "laws.lq.law", "guidance.cycle", "sim.loop",
)  # fmt: skip


def __getattr__(name: str) -> object:
    """Import on first use, so that an executable owns Ctrl-C before SciPy takes its time."""
    if name in __all__:
        for home in _HOMES:
            if hasattr(module := import_module(f"{__name__}.{home}"), name):
                return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
