"""Stamped samples in, one trusted state out.

inputs          all of them together, at one time
samples         the measurements
channel         stamps, freshness and drops
timing          why an input keeps going stale
monitor         the innovation monitor, which judges every signal and its reported rate
gate            its innovation gate: an outlier, a reset or a fault
noise           how noisy a signal is
body_input      the pursuer and the target
checks          what their poses and twists must pass
tracking        the filter for a target without velocity
wind_estimator  the air or water, and the speed through it
joint_input     the pan and the tilt joint; `joint` has their checks
actuator_input  the actuators' internal states
"""
