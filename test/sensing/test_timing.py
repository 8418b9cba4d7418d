import pytest

from test.support import SECOND, odometry
from turret_guidance import Body, Guidance, JointSample, load_scenario
from turret_guidance.sensing.inputs import Inputs

TICK = SECOND // 20


def listen(role, period, delay=0.0, silence=(0, 0), **values):
    """The warnings, and the reasons at each tick of the last five seconds of ten."""
    warnings, reasons = [], set()
    inputs = Inputs(load_scenario("rover", values), lambda _, text: warnings.append(text))
    channel = getattr(inputs, role)
    for tick in range(200):
        now = 100 * SECOND + tick * TICK
        stamp = now - round(delay * SECOND)
        if tick % round(20 * period) == 0 and not silence[0] <= tick / 20 < silence[1]:
            at_rest = odometry(stamp, Body(0, 0, 0, 0))
            channel.receive(JointSample(stamp, 0.0, 0.0) if role == "turret" else at_rest, now)
        if tick >= 100:
            reasons.add(channel.trouble(now))
    return warnings, reasons - {""}


@pytest.mark.parametrize(
    ("role", "parameter"),
    [("pursuer", "timeout"), ("turret", "timeout"), ("target", "target.timeout")],
)
@pytest.mark.parametrize(
    ("period", "delay", "advice"),
    [(1, 0, "too seldom"), (0.4, 0.3, "too seldom"), (0.1, 2, "clock"), (1, 2, "clock")],
)
def test_names_the_parameter_or_the_clock(role, parameter, period, delay, advice):
    warnings, (reason,) = listen(role, period, delay)
    for text in (warnings[-1], reason):
        assert advice in text
        assert f"raise {parameter}" in text


def test_the_targets_time_out_loosens_no_other():
    assert listen("target", 1, **{"target.timeout": 3}) == ([], set())
    assert listen("pursuer", 1, **{"target.timeout": 3})[1]


def test_one_outage_is_no_ones_habit():
    assert listen("target", 0.1, silence=(6, 8)) == (
        [],
        {"target/state is stale (older than 0.5 s)"},
    )


def test_a_detector_may_fall_silent_but_not_run_late():
    assert listen("target", 1, **{"tracker.uses_sensor": True})[0] == []
    assert "clock" in listen("target", 0.1, 2, **{"tracker.uses_sensor": True})[0][-1]


def flood(period, rate, second_publisher=False):
    """The stamps of the odometry that was used in half a second, and what is wrong with it."""
    pursuer = Guidance(load_scenario("rover", {"rate": rate})).inputs.pursuer
    used = set()
    for stamp in range(SECOND, 3 * SECOND // 2, period):
        body = Body(0, 0, 0, 1).after(stamp / SECOND)
        for lag, each in [(0, body), (1000, body._replace(y=9))][: 1 + second_publisher]:
            pursuer.receive(odometry(stamp + lag, each), stamp + lag)
            used.add(pursuer.stamp)
    return used, pursuer


@pytest.mark.parametrize(
    ("hertz", "rate", "share"), [(500, 100, 1 / 3), (1000, 20, 1 / 3), (250, 20, 1), (500, 500, 1)]
)
def test_only_a_topic_much_faster_than_the_ticks_is_thinned(hertz, rate, share):
    used, pursuer = flood(SECOND // hertz, rate)
    assert len(used) == pytest.approx(share * hertz / 2, abs=4)
    assert (pursuer.trouble(3 * SECOND // 2), pursuer.drops) == ("", {})


@pytest.mark.parametrize("hertz", [50, 150, 250, 1000])
def test_a_second_publisher_in_step_with_the_first_is_noticed_at_any_rate(hertz):
    _, pursuer = flood(SECOND // hertz, 100, second_publisher=True)
    assert pursuer.trouble(3 * SECOND // 2) or pursuer.drops.total() > hertz / 10
