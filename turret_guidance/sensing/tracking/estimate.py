"""One Gaussian belief about a point on an arc, and the Kalman steps that change it.

Positions and velocities are x + iy. Given the turn rate, their errors are taken to be alike in
every direction, so the 5 × 5 covariance is six numbers and a step needs no matrices. This is
Friedland's two-stage filter, with the turn rate as its bias.
"""

from cmath import rect
from math import log, sin
from typing import NamedTuple

ROUNDING = 1e-12
"""The share of a variance that is kept when nearly all of it is subtracted."""
FASTEST_TURN = 3.0
"""rad/s."""


class Estimate(NamedTuple):
    """The mean of position p, velocity v and turn rate ω, and the moments of their errors."""

    position: complex
    velocity: complex
    turn_rate: float
    pp: float
    """½ E|δp|²: the variance of one coordinate."""
    pv: complex
    """½ E[δp δv*]."""
    vv: float
    pw: complex
    """E[δp δω]."""
    vw: complex
    ww: float

    def after(self, duration: float, push: float, swerve: float, keep: float = 1.0) -> "Estimate":
        """Carried along its arc.

        On the way the velocity gains the variance `push`, and the turn rate `swerve`. Only the
        share `keep` of the turn rate lasts.
        """
        p, v, w, pp, pv, vv, pw, vw, ww = self
        w, pw, vw, ww = keep * w, keep * pw, keep * vw, keep * keep * ww + swerve
        half_turn = 0.5 * w * duration
        half = rect(1.0, half_turn)
        length = duration * sin(half_turn) / half_turn if half_turn else duration
        chord, rotation = length * half, half * half
        moved, v = chord * v, rotation * v
        bend, swing = 0.5j * duration * moved, 1j * duration * v  # ∂p/∂ω and ∂v/∂ω.
        pp += 2.0 * (pv * chord.conjugate()).real + length * length * vv
        pv = (pv + chord * vv) * rotation.conjugate()
        pw, vw = pw + chord * vw, rotation * vw
        bent, swung = pw + bend * ww, vw + swing * ww
        pp += 0.5 * (bend.conjugate() * (pw + bent)).real + push * duration * duration / 3.0
        pv += 0.5 * (bent * swing.conjugate() + bend * vw.conjugate() + push * duration)
        vv += 0.5 * (swing.conjugate() * (vw + swung)).real + push
        return Estimate(p + moved, v, w, abs(pp), pv, abs(vv), bent, swung, ww)

    def given_position(self, measured: complex, noise: float) -> tuple["Estimate", float, float]:
        """Corrected; the squared Mahalanobis distance of the measurement; its log likelihood."""
        p, v, w, pp, pv, vv, pw, vw, ww = self
        # What is left of the covariance once ω is known, and how the mean leans on ω.
        lean_p, lean_v = pw / ww, vw / ww
        pp = max(pp - 0.5 * (lean_p * pw.conjugate()).real, ROUNDING * pp)
        vv = max(vv - 0.5 * (lean_v * vw.conjugate()).real, ROUNDING * vv)
        pv -= 0.5 * lean_p * vw.conjugate()
        if (square := (pv * pv.conjugate()).real) > pp * vv:  # Only by rounding.
            pv *= (pp * vv / square) ** 0.5
        total, miss = pp + noise, measured - p

        learnt = 1.0 + ww * (lean_p * lean_p.conjugate()).real / total
        turn = ww / learnt * (lean_p.conjugate() * miss).real / total
        turn = min(max(turn, -FASTEST_TURN - w), FASTEST_TURN - w)
        miss -= lean_p * turn
        distance = (miss * miss.conjugate()).real / total + turn * turn / ww

        left, gain = noise / total, pv.conjugate() / total
        v += lean_v * turn + gain * miss
        vv = max(vv - (gain * pv).real, ROUNDING * vv)
        lean_p, lean_v, ww = left * lean_p, lean_v - gain * lean_p, ww / learnt
        pw, vw = lean_p * ww, lean_v * ww
        pp = left * pp + 0.5 * (lean_p * pw.conjugate()).real
        pv = left * pv + 0.5 * lean_p * vw.conjugate()
        vv += 0.5 * (lean_v * vw.conjugate()).real
        corrected = Estimate(measured - left * miss, v, w + turn, pp, pv, vv, pw, vw, ww)
        return corrected, distance, -0.5 * (distance + log(learnt)) - log(total)

    def given_velocity(self, measured: complex, noise: float) -> tuple["Estimate", float]:
        """Corrected, and the log likelihood of the measurement."""
        corrected, _, likelihood = self._swapped().given_position(measured, noise)
        return corrected._swapped(), likelihood

    def given_turn_rate(self, measured: float, noise: float) -> "Estimate":
        """Corrected."""
        p, v, w, pp, pv, vv, pw, vw, ww = self
        total = ww + noise
        miss = (min(max(measured, -FASTEST_TURN), FASTEST_TURN) - w) / total
        pp = max(pp - 0.5 * abs(pw) ** 2 / total, ROUNDING * pp)
        vv = max(vv - 0.5 * abs(vw) ** 2 / total, ROUNDING * vv)
        pv -= 0.5 * pw * vw.conjugate() / total
        p, v, w, left = p + pw * miss, v + vw * miss, w + ww * miss, noise / total
        return Estimate(p, v, w, pp, pv, vv, left * pw, left * vw, left * ww)

    def blend(self, other: "Estimate", share: float) -> "Estimate":
        """The mean and covariance of a mixture in which `other` has this share."""
        p, v, w, pp, pv, vv, pw, vw, ww = self
        p2, v2, w2, pp2, pv2, vv2, pw2, vw2, ww2 = other
        dp, dv, dw, rest = p2 - p, v2 - v, w2 - w, 1.0 - share
        half, dv_star = 0.5 * rest, dv.conjugate()
        return Estimate(
            p + share * dp,
            v + share * dv,
            w + share * dw,
            rest * pp + share * (pp2 + half * (dp * dp.conjugate()).real),
            rest * pv + share * (pv2 + half * dp * dv_star),
            rest * vv + share * (vv2 + half * (dv * dv_star).real),
            rest * pw + share * (pw2 + rest * dw * dp),
            rest * vw + share * (vw2 + rest * dw * dv),
            rest * ww + share * (ww2 + rest * dw * dw),
        )

    def _swapped(self) -> "Estimate":
        p, v, w, pp, pv, vv, pw, vw, ww = self
        return Estimate(v, p, w, vv, pv.conjugate(), pp, vw, pw, ww)
