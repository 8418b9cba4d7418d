"""Stamped samples in, one trusted state out.

inputs              all of them together, at one time
samples             the measurements
channel             stamps, freshness and drops
timing              why an input keeps going stale; the downsampling of a fast one
monitor             the innovation monitor, which judges every signal and its reported rate
gate                its innovation gate: an outlier, a reset or a fault
noise               how noisy a signal is
hints               the likely mistake behind a wrong rate
body_input          the pursuer's odometry; `body` has its monitors
target_input        the target; `camera` sees it as the detector did
tracking            the filter for a target without velocity
wind_estimator      the air or water, and the speed through it
joint_input         the pan and the tilt joint; `joint` has their checks
actuator_input      the actuators' internal states
surroundings_input  the map, the keep-out mask and the laser
"""
