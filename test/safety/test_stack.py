"""The whole of `Guidance` in a real robot's stack. The benchmark runs these for longer."""

from math import sin

import pytest

from benchmarks.trials import stack

SHORT = {"seconds": 14, "settled": 5}


def varied(case, **changes):
    return type(case.__name__, (case,), changes)


CASES = [
    varied(stack.CameraFollower, **SHORT),
    varied(stack.CameraOffCentre, **SHORT),
    varied(stack.SelfStabilisingGimbal, **SHORT),
    varied(stack.PanRateDeadband, **SHORT),
    varied(stack.WheelDeadband, seconds=30),
    varied(stack.HeldForFiveSeconds, holds=[(3, 8)], settled=20, seconds=22),
    varied(stack.ReleasedFromAHold, holds=[(4, 6)], settled=12, seconds=14),
    varied(stack.FaceAboveWheelOdometry, seconds=10),
]


@pytest.mark.parametrize(("seed", "case"), list(enumerate(CASES)))
def test_it_ends_as_its_user_would_expect(seed, case):
    right, seen = stack.outcome(case, seed)
    assert right, seen


class Weaving(stack.Follower):
    """The walker weaves past a torque-driven pan. The base's turn throws it by `coupling`."""

    settings, seconds, coupling = {"turret.drive": "torque"}, 20, 0.0

    def walk(self):
        return self.pace * complex(1, sin(self.t))

    def move(self, output):
        thrown = self.coupling * (output.yaw_rate - self.yaw_rate)
        rate = self.pan_rate + output.joint_effort * stack.DT - thrown
        super().move(output._replace(joint_rate=rate))


@pytest.mark.parametrize(("coupling", "learnt"), [(0.0, (0.0, 0.1)), (1.0, (0.7, 1.0))])
def test_a_turn_that_the_camera_ignores_by_its_inertia_is_not_cancelled_again(coupling, learnt):
    run = varied(Weaving, coupling=coupling)().run()
    assert learnt[0] <= run.past[-1].output.state.pan_coupling <= learnt[1]
    assert run.follows()
