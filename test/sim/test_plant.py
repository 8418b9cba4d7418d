import numpy as np
import pytest
from scipy.integrate import solve_ivp

from turret_guidance import load_scenario, simulate
from turret_guidance.scenario.actuator import realise
from turret_guidance.sim.drive import Drive
from turret_guidance.sim.plant import Plant
from turret_guidance.sim.world import World


@pytest.mark.parametrize(
    "values",
    [
        {},
        {"pursuer.actuator": {"frequency": 6, "damping": 0.5}, "turret.actuator.lag": 0.02},
        {
            "target": {
                "weave_accel": 20,
                "weave_period": 3,
                "change_times": [1.5],
                "change_accels": [-25],
            }
        },
    ],
)
def test_against_solve_ivp(values):
    scenario = load_scenario("paper", values | {"target.accel": 15, "rate": 10})
    vehicle, turret, target = (
        realise(scenario.pursuer.actuator),
        realise(scenario.turret.actuator),
        scenario.target,
    )
    world, split = World(scenario), 8 + vehicle.order

    def slope(t, s, u1, u2):
        accel, torque = (
            vehicle.c @ s[8:split] + vehicle.d * u1,
            turret.c @ s[split:] + turret.d * u2,
        )
        theirs = target.change_accels[0] if target.change_times and t > 1.5 else 15
        theirs += target.weave_accel * np.sin(2 * np.pi * t / target.weave_period)
        ours = [400 * np.cos(s[2]), 400 * np.sin(s[2]), accel / 400, s[4], torque]
        lags = [*(vehicle.a @ s[8:split] + vehicle.b * u1), *(turret.a @ s[split:] + turret.b * u2)]
        return [*ours, 350 * np.cos(s[7]), 350 * np.sin(s[7]), theirs / 350, *lags]

    s = np.r_[
        0,
        0,
        np.pi / 4,
        np.pi / 4,
        0,
        5000,
        0,
        3 * np.pi / 4,
        np.zeros(vehicle.order + turret.order),
    ]
    for step, commands in enumerate(np.random.default_rng(2).normal(0, [80, 0.3], (30, 2))):
        world.advance(Drive(*commands))
        s = solve_ivp(
            slope, (step / 10, (step + 1) / 10), s, args=commands, rtol=1e-11, atol=1e-11
        ).y[:, -1]
    state = world.plant.state
    assert [*state.pursuer[:3], state.pan, state.pan_rate] == pytest.approx(s[:5], abs=1e-6)
    assert state.target[:3] == pytest.approx(s[5:8], abs=0.02 if target.weave_accel else 1e-6)


def test_hardware_enforces_its_limits():
    limits = {"pan": 0, "max_pan": 1.0, "max_rate": 0.5, "max_torque": 2.0}
    plant = Plant(load_scenario("paper", {"turret": limits, "pursuer.max_accel": 8}))
    plant.state, hit = plant.after(100.0, 100.0, 1.0)
    assert hit
    assert (plant.state.pursuer.turn_rate, plant.state.pan_rate) == (8 / 400, 0.5)
    assert plant.state.pan == pytest.approx(0.5 - 0.5**2 / (2 * 2.0))
    plant.state, _ = plant.after(0.0, 1.0, 3.0)
    assert (plant.state.pan, plant.state.pan_rate) == (1.0, 0.0)


def coast(**values):
    """A pass 300 m abeam of a target at rest, with the sensor looking left."""
    start = {"pursuer.heading": 0, "turret.pan": np.pi / 2, "target": {"y": 300, "speed": 0}}
    world = World(load_scenario("paper", start | values))
    while not world.finished:
        world.advance(Drive())
    return world.referee.summary


def test_capture_is_found_between_ticks():
    summary = coast(rate=0.5, **{"sensor.half_angle": 0.05})
    assert summary.captured
    assert summary.time == pytest.approx((5000 - 300 * np.tan(0.05)) / 400, abs=1e-6)


def test_dwell_and_deadline_are_judged_exactly():
    entry = (5000 - 300) / 400  # And it leaves the view 1.5 s later.
    assert coast(dwell=1.49).time == pytest.approx(entry)
    assert not coast(dwell=1.51).captured
    assert coast(deadline=entry + 1e-4, rate=3, dwell=1).captured
    missed = coast(deadline=entry - 1e-4, rate=3)
    assert (missed.captured, missed.time) == (False, entry - 1e-4)
    assert coast(**{"sensor.min_range": 490}).min_range == pytest.approx(300)


def test_effort_is_the_papers_cost_up_to_capture():
    _, summary, trace = simulate(load_scenario("paper", {"plant.hold": 1}))
    power = 0.5 * trace["accel_command"] ** 2 + 0.5 * (trace["torque_command"] / 1e-4) ** 2
    held = np.diff(np.minimum(trace["t"], summary.time))
    assert summary.effort == pytest.approx(0.5 * power[:-1] @ held, rel=1e-9)


def test_faults_have_their_stated_statistics_and_repeat():
    def arrivals(seed, ticks):
        feed = {"rate": 20, "noise": 5, "delay": 0.1, "loss": 0.2, "outage_start": 10, "outage": 5}
        values = {
            "plant": {"seed": seed, "target": feed},
            "target": {"speed": 0, "message": "point"},
        }
        world, got = World(load_scenario("paper", values)), []
        for _ in range(ticks):
            got += [(world.stamp, sample) for role, sample in world.sense() if role == "target"]
            world.advance(Drive())
        return got

    got = arrivals(1, 10_000)
    times = np.array([sample.stamp / 1e9 - 1 for _, sample in got])
    assert got[:50] == arrivals(1, 500)[:50] != arrivals(2, 500)[:50]
    assert {now - sample.stamp for now, sample in got} == {100_000_000}
    assert len(got) == pytest.approx(95 * 20 * 0.8, rel=0.04)
    assert not ((times >= 10) & (times < 15)).any()
    assert np.std([sample.position[1] for _, sample in got]) == pytest.approx(5, rel=0.06)
    assert all(sample.linear is None for _, sample in got)


@pytest.fixture(scope="module")
def clean():
    return simulate(load_scenario("rover")).summary


@pytest.mark.parametrize(
    "values",
    [
        {
            "plant.pursuer_actuator.lag": 0.6,
            "plant.turret_actuator": {"numerator": 0.8, "denominator": [0.2, 1]},
        },
        {
            "target": {"weave_accel": 0.05, "weave_period": 15, "message": "pose"},
            "plant.target.noise": 0.05,
        },
        {"target": {"change_times": [10], "change_accels": [-0.04]}},
        {"plant.target": {"outage_start": 5, "outage": 3}},
        {"plant.target": {"noise": 0.2, "rate_noise": 0.1}, "tracker.smooth_odometry": True},
    ],
)
def test_predictive_captures_through_the_mess(values, clean):
    messy = simulate(load_scenario("rover", values)).summary
    assert messy.captured
    assert messy.effort != clean.effort
