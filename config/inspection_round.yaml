# A rover looks at four fixed places in turn, for three seconds each, and stops by the last.
# It needs no tracker.
/**:
  ros__parameters:
    after_capture: stop
    rate: 20.0
    deadline: 40.0
    dwell: 3.0
    places:
      x: [18.0, 30.0, 14.0, -4.0]
      y: [-4.0, 14.0, 26.0, 16.0]
    sensor: {range: 6.0, min_range: 2.0, half_angle: 0.4}
    cmd_vel: {release: 1.0}
    pursuer:
      heading: 0.0
      speed: 0.0
      slowest: 0.0
      fastest: 1.5
      max_surge: 0.7
      max_yaw_rate: 1.0
      max_accel: 1.0
    turret:
      pan: 0.0
      torque_scale: 0.1
      max_torque: 1.0
      max_rate: 1.0
      min_pan: -1.6
      max_pan: 1.6
    plant: {hold: 10.0}
