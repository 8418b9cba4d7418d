# A survey boat comes about to inspect a drifting buoy with a narrow, slow sonar head.
/**:
  ros__parameters:
    law: predictive
    alpha: 0.5
    rate: 10.0
    deadline: 150.0
    sensor: {range: 50.0, min_range: 10.0, half_angle: 0.17}
    pursuer: {x: 0.0, y: 0.0, heading: 2.4, speed: 5.0, accel_scale: 0.4, max_accel: 0.4}
    turret:
      pan: 0.8
      torque_scale: 0.002
      max_torque: 0.002
      max_rate: 0.02
      min_pan: -1.0
      max_pan: 1.0
    target: {x: 350.0, y: -60.0, heading: 1.2, speed: 0.8, accel: 0.0}
    cmd_vel: {release: 1.0}
