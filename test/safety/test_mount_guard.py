import numpy as np
import pytest

from turret_guidance import Phase, load_scenario, simulate
from turret_guidance.safety.mount_guard import MountGuard
from turret_guidance.sim.plant import Plant

LIMITS = {"min_pan": -0.3, "max_pan": 0.5, "max_rate": 0.6, "max_torque": 0.8, "pan": 0.0}


@pytest.mark.parametrize("rate", [5, 100])
@pytest.mark.parametrize(
    "actuator",
    [
        {},
        {"lag": 0.4},
        {"frequency": 5, "damping": 0.4},
        {"numerator": [-0.2, 2], "denominator": [0.3, 1]},
    ],
)
@pytest.mark.parametrize("max_torque", [0.8, np.inf])
def test_no_sequence_of_setpoints_reaches_a_stop(rate, actuator, max_torque):
    turret = LIMITS | {"actuator": actuator, "max_torque": max_torque}
    scenario = load_scenario("paper", {"rate": rate, "turret": turret})
    mount, plant, random, pans = MountGuard(scenario), Plant(scenario), np.random.default_rng(3), []
    for setpoint in np.repeat(
        random.choice([-9.0, -0.1, 0.1, 9.0], 24), random.integers(1, 3 * rate, 24)
    ):
        plant.state, hit = plant.after(0.0, mount.limit(setpoint, plant.state), 1 / rate)
        assert not hit
        pans.append(plant.state.pan)
    assert max(pans) - min(pans) > 0.4


def test_a_mount_beyond_new_limits_is_eased_back():
    plant = Plant(load_scenario("paper", {"turret.pan": 1.2}))
    mount = MountGuard(load_scenario("paper", {"turret": LIMITS}))
    for _ in range(1500):
        plant.state, _ = plant.after(0.0, mount.limit(1.0, plant.state), 0.01)
        assert abs(plant.state.pan_rate) <= 0.6 + 1e-12
    assert plant.state.pan == pytest.approx(0.5, abs=1e-6)


@pytest.mark.parametrize("law", ["lq", "predictive"])
def test_holding_follows_the_target_then_comes_to_rest(law):
    values = {"law": law, "plant.hold": 30, "sensor.min_range": 0, "target.heading": 1.0}
    values |= {"pursuer.heading": 0.7, "turret.pan": 0.0, "target.accel": 0}
    scenario, summary, trace = simulate(load_scenario("rover", values))
    holding = trace["phase"] == Phase.HOLDING
    in_range = holding & (trace["range"] < scenario.sensor.range) & (trace["t"] < summary.time + 2)
    assert summary.captured
    assert not trace["accel_command"][holding].any()
    assert abs(trace["pointing_error"][in_range][-1]) < 0.5
    assert abs(trace["pan_rate"][-1]) < 1e-5


def test_holding_swerves_rather_than_run_over_the_target():
    values = {"plant.hold": 10, "pursuer": {"x": -30, "y": 0}, "target": {"speed": 0}}
    _, summary, trace = simulate(load_scenario("rover", values))
    assert summary.effort < 1e-6
    assert 1.5 <= trace["range"].min() < 2.5
