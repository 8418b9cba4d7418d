"""The predictive law's problem, posed to CasADi and IPOPT. It shares no code with the law."""

import casadi
import numpy as np

INTERVALS = 24


class IpoptPeer:
    """Multiple shooting with a free final time, for ideal actuators."""

    def __init__(self, scenario, intervals=INTERVALS):
        """Build the problem once; the state and the time left are parameters."""
        self.scenario, self.intervals = scenario, intervals
        self._problem, self._low_g, self._high_g = self._transcribe()
        quiet = {"print_time": False, "ipopt.print_level": 0, "ipopt.sb": "yes"}
        quiet |= {"ipopt.max_iter": 300, "ipopt.tol": 1e-6}
        warm = {"ipopt.warm_start_init_point": "yes", "ipopt.mu_init": 1e-6}
        warm |= {"ipopt.warm_start_bound_push": 1e-9, "ipopt.warm_start_mult_bound_push": 1e-9}
        self._cold = casadi.nlpsol("cold", "ipopt", self._problem, quiet)
        self._warm = casadi.nlpsol("warm", "ipopt", self._problem, quiet | warm)

    def best(self, state, time_left):
        """The cheapest solution from twelve starts, or None."""
        guesses = [
            self._guess(state, share * time_left, turn)
            for share in (0.5, 0.7, 0.85, 1.0)
            for turn in (-0.3, 0.0, 0.3)
        ]
        solutions = [self._solve(self._cold, state, time_left, x0=guess) for guess in guesses]
        return min(filter(None, solutions), key=self.effort, default=None)

    def resolve(self, state, time_left, previous):
        """Solve again from the previous solution and its multipliers, or give None."""
        start = {"x0": previous["x"], "lam_x0": previous["lam_x"], "lam_g0": previous["lam_g"]}
        return self._solve(self._warm, state, time_left, **start)

    @staticmethod
    def effort(solution):
        """J of a solution."""
        return float(solution["f"])

    @staticmethod
    def duration(solution):
        """Its final time."""
        return float(solution["x"][0])

    def _transcribe(self):
        """The variables are T, the commands over their scales, and the states; lengths are in R."""
        scenario, count = self.scenario, self.intervals
        pursuer, turret, sensor = scenario.pursuer, scenario.turret, scenario.sensor
        time, commands = casadi.SX.sym("T"), casadi.SX.sym("u", 2, count)
        states, given = casadi.SX.sym("s", 5, count), casadi.SX.sym("p", 10)
        step, state, rows = time / count, given[:5], []
        for k in range(count):
            x, y, heading, pan, rate = casadi.vertsplit(state)
            turn = commands[0, k] * pursuer.accel_scale / pursuer.speed * step
            torque = commands[1, k] * turret.torque_scale
            dx, dy = _arc(heading, pursuer.speed / sensor.range * step, turn)
            swung = pan + rate * step + torque * step**2 / 2
            after = casadi.vertcat(x + dx, y + dy, heading + turn, swung, rate + torque * step)
            state = states[:, k]
            rows += [(gap, 0, 0) for gap in casadi.vertsplit(state - after)]
            dx, dy = _arc(given[7], given[8] * step * (k + 1), given[9] * step * (k + 1))
            dx, dy = given[5] + dx - state[0], given[6] + dy - state[1]
            farthest = 1 if k == count - 1 else np.inf
            rows.append((dx**2 + dy**2, (sensor.min_range / sensor.range) ** 2, farthest))
        boresight, rate = state[2] + state[3], state[4]
        along = dx * casadi.cos(boresight) + dy * casadi.sin(boresight)
        across = dy * casadi.cos(boresight) - dx * casadi.sin(boresight)
        rows.append((casadi.atan2(across, along), -sensor.half_angle, sensor.half_angle))
        stop = state[3] + rate * casadi.fabs(rate) / (2 * min(turret.max_torque, 1e9))
        rows.append((stop, turret.min_pan, turret.max_pan))
        power = scenario.alpha * casadi.sumsqr(commands[0, :])
        power += (1 - scenario.alpha) * casadi.sumsqr(commands[1, :])
        values, low, high = zip(*rows, strict=True)
        problem = {
            "x": casadi.vertcat(time, casadi.vec(commands), casadi.vec(states)),
            "p": given,
            "f": power * step / 2,
            "g": casadi.vertcat(*values),
        }
        return problem, low, high

    def _solve(self, solver, state, time_left, **start):
        pursuer, turret, count = self.scenario.pursuer, self.scenario.turret, self.intervals
        most = [pursuer.max_accel / pursuer.accel_scale, turret.max_torque / turret.torque_scale]
        lowest = [-np.inf] * 3 + [turret.min_pan, -turret.max_rate]
        highest = [np.inf] * 3 + [turret.max_pan, turret.max_rate]
        solution = solver(
            p=self._given(state),
            lbx=[1e-3] + [-most[0], -most[1]] * count + lowest * count,
            ubx=[time_left] + most * count + highest * count,
            lbg=self._low_g,
            ubg=self._high_g,
            **start,
        )
        return solution if solver.stats()["success"] else None

    def _given(self, state):
        unit, (pursuer, target) = self.scenario.sensor.range, state[:2]
        ours = [pursuer.x / unit, pursuer.y / unit, pursuer.heading, state.pan, state.pan_rate]
        theirs = [target.x / unit, target.y / unit, target.heading, target.speed / unit]
        return [*ours, *theirs, target.turn_rate]

    def _guess(self, state, duration, extra_turn):
        """Turn towards where the target will be, during the first third."""
        x, y, heading, pan, _, *target = self._given(state)
        dx, dy = _arc(target[2], target[3] * duration, target[4] * duration)
        turn = np.arctan2(target[1] + dy - y, target[0] + dx - x) - heading
        turn = (turn + np.pi) % (2 * np.pi) - np.pi + extra_turn
        pursuer, step, third = self.scenario.pursuer, duration / self.intervals, self.intervals // 3
        commands, states = [], []
        for k in range(self.intervals):
            now = turn / third * (k < third)
            dx, dy = _arc(heading, pursuer.speed / self.scenario.sensor.range * step, now)
            x, y, heading = x + dx, y + dy, heading + now
            commands += [now / step * pursuer.speed / pursuer.accel_scale, 0]
            states += [x, y, heading, pan, 0]
        return [duration, *commands, *states]


def _arc(heading, length, turn):
    half = casadi.sqrt(turn**2 / 4 + 1e-12)
    chord = length * casadi.sin(half) / half
    return chord * casadi.cos(heading + turn / 2), chord * casadi.sin(heading + turn / 2)
