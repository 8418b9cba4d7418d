# A fixed-wing drone, 60 m up in a 5 m/s wind, circles a cyclist with a pan and tilt camera.
# It estimates the wind, and hears only late, noisy positions of the cyclist.
/**:
  ros__parameters:
    after_capture: follow
    rate: 20.0
    deadline: 60.0
    sensor: {range: 220.0, min_range: 70.0, half_angle: 0.3, half_height: 0.2}
    pursuer:
      z: 60.0
      heading: 1.6
      speed: 18.0
      slowest: 18.0
      fastest: 18.0
      drifts: true
      accel_scale: 6.0
      max_accel: 6.0
      actuator: {lag: 0.5}
    turret:
      pan: 0.0
      torque_scale: 0.2
      max_torque: 1.0
      max_rate: 0.8
      min_pan: -2.5
      max_pan: 2.5
    tilt: {joint: turret_tilt, min: -0.5, max: 1.5, max_rate: 0.8}
    target: {message: point, x: 420.0, y: -60.0, heading: 0.3, speed: 6.0}
    cmd_vel: {idle_speed: 18.0}  # It must keep flying whatever happens.
    plant:
      hold: 150.0
      banks: true
      wind: {speed: 5.0, heading: -2.0, gust: 0.5}
      wander: {leg: 30.0, corner: 0.8, turn_rate: 0.4}
      target: {rate: 10.0, noise: 1.0, delay: 0.1}
