from cmath import phase, rect

import numpy as np
import pytest

from turret_guidance import load_scenario, simulate


@pytest.mark.parametrize(
    "values", [{"law": "lq"}, {"law": "predictive"}, {"after_capture": "follow"}]
)
def test_every_law_points_from_where_the_camera_is(values):
    """The offset is three times the picture's half width at the sensor's range."""
    pivot, half_angle = 0.3 + 0.72j, 0.03
    values = values | {"rate": 10, "turret.x": pivot.real, "turret.y": pivot.imag, "deadline": 20}
    values |= {"sensor.half_angle": half_angle, "target": {"x": 18, "y": 1, "speed": 0, "accel": 0}}
    values |= {"pursuer": {"x": 0, "y": 0, "heading": 0}, "turret.pan": 0, "plant.hold": 0.3}
    _, summary, trace = simulate(load_scenario("rover", values))
    assert summary.captured
    x, y, yaw, pan = (
        np.interp(summary.time, trace["t"], trace[name])
        for name in ("pursuer_x", "pursuer_y", "pursuer_heading", "pan")
    )
    sight = 18 + 1j - complex(x, y) - pivot * rect(1, yaw)
    assert abs(phase(sight * rect(1, -yaw - pan))) <= 1.05 * half_angle
