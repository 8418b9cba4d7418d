"""What every command passes, whichever law or phase it came from.

guard            a setpoint in, a command within every limit out
speed_limiter    the forward speed
hold             a vehicle that does not move when told to: held, or with frozen odometry
surge_estimator  how hard the base really speeds up and brakes
deadband         makes good the small rates that a base or a mount ignores
min_range        `sensor.min_range`, by the manoeuvres of `escape`
mount_guard      the mount's rate and travel
pan_drive        from torque to the joint's effort and rate
tilt_drive       the tilt joint's rate
drives           what those two use on a real joint: the servo, and noticing that it is stuck
"""
