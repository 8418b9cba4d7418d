# The parameter table of Jha, Bopardikar, Von Moll and Casbeer, flown with their law.
/**:
  ros__parameters:
    law: lq
    alpha: 0.5
    rate: 100.0
    deadline: 30.0
    sensor: {range: 500.0, min_range: 0.0, half_angle: 0.785398163397}
    pursuer: {x: 0.0, y: 0.0, heading: 0.785398163397, speed: 400.0, accel_scale: 1.0}
    turret: {pan: 0.785398163397, pan_rate: 0.0, torque_scale: 1.0e-4}
    target: {x: 5000.0, y: 0.0, heading: 2.356194490192, speed: 350.0, accel: 0.0}
