# A fixed-wing drone films a cyclist for five seconds, from no nearer than 24 m.
/**:
  ros__parameters:
    law: predictive
    alpha: 0.5
    rate: 20.0
    deadline: 60.0
    dwell: 5.0
    sensor: {range: 120.0, min_range: 24.0, half_angle: 0.26}
    pursuer: {x: 0.0, y: 0.0, heading: 1.6, speed: 20.0, accel_scale: 6.0, max_accel: 6.0}
    turret:
      pan: -0.6
      torque_scale: 0.02
      max_torque: 0.2
      max_rate: 0.5
      min_pan: -1.5
      max_pan: 1.5
    target: {x: 700.0, y: -150.0, heading: 0.9, speed: 8.0, accel: 0.1}
    cmd_vel: {idle_speed: 20.0}  # It must keep flying whatever happens.
