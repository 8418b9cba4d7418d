# A rover starts from rest, catches up with a walker, and trails them through stops and corners.
# It hears only late, noisy positions.
/**:
  ros__parameters:
    after_capture: follow
    rate: 20.0
    deadline: 60.0
    sensor: {range: 8.0, min_range: 1.5, half_angle: 0.5}
    cmd_vel: {release: 1.0}
    pursuer:
      heading: 2.0
      speed: 0.0
      slowest: 0.0
      fastest: 2.0
      max_surge: 1.0
      max_yaw_rate: 1.0
      max_accel: 1.0
    turret:
      pan: 0.0
      torque_scale: 0.1
      max_torque: 1.0
      max_rate: 1.0
      min_pan: -2.5
      max_pan: 2.5
    target: {message: point, x: 14.0, y: -4.0, heading: 0.9, speed: 1.3}
    plant:
      hold: 80.0
      wander: {leg: 9.0, corner: 1.3}
      target: {rate: 10.0, noise: 0.05, delay: 0.1}
