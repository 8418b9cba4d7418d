# The paper's geometry, with limits, second-order steering and a first-order turret drive.
/**:
  ros__parameters:
    law: predictive
    alpha: 0.5
    rate: 100.0
    deadline: 15.0
    sensor: {range: 500.0, min_range: 100.0, half_angle: 0.785398163397}
    pursuer:
      x: 0.0
      y: 0.0
      heading: 0.785398163397
      speed: 400.0
      accel_scale: 100.0
      max_accel: 100.0
      actuator: {frequency: 4.0, damping: 0.7}
    turret:
      pan: 0.785398163397
      torque_scale: 0.05
      max_torque: 0.05
      actuator: {lag: 0.5}
    target: {x: 5000.0, y: 0.0, heading: 2.356194490192, speed: 350.0, accel: 10.0}
