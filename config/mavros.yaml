# A rover, boat or multicopter behind MAVROS follows a subject who carries a GPS.
# docs/autopilots.md has the remappings. MAVROS's setpoint_velocity needs mav_frame: BODY_NED.
/**:
  ros__parameters:
    after_capture: follow
    rate: 20.0
    deadline: 120.0
    sensor: {range: 40.0, min_range: 8.0, half_angle: 0.5}  # Room for both receivers' errors.
    pursuer:
      slowest: 0.0
      fastest: 2.0        # No more than ArduPilot's WP_SPEED.
      max_surge: 1.0      # No more than the autopilot will brake.
      max_accel: 1.0
      max_yaw_rate: 0.8
      speed: 0.0          # Only a simulation reads this, and the target's motion.
    turret: {drive: rate, pan: 0.0, torque_scale: 0.1, max_torque: 2.0, max_rate: 1.0}
    target: {message: navsat, timeout: 3.0, x: 60.0, y: 10.0, heading: 1.2, speed: 1.2}
    cmd_vel: {stamped: true, release: 1.0}
