# A 2 m/s rover with a pan camera goes to look at something 40 m away.
# It also suits a recorded target near the origin: sim rover --target-from BAG
/**:
  ros__parameters:
    law: predictive
    alpha: 0.5
    rate: 20.0
    deadline: 60.0
    sensor: {range: 8.0, min_range: 1.5, half_angle: 0.5}
    pursuer: {x: -30.0, y: -26.0, heading: 0.0, speed: 2.0, accel_scale: 1.0, max_accel: 1.0}
    turret: {pan: 0.0, torque_scale: 0.1, max_torque: 1.0, max_rate: 1.0}
    target: {x: 0.0, y: 0.0, heading: 2.0, speed: 0.5, accel: 0.01}
    cmd_vel: {release: 1.0}
