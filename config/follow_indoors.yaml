# A rover films a walker through five rooms, among bystanders and round a keep-out zone.
# It has a map and a laser, and hears only late, noisy positions of the walker.
/**:
  ros__parameters:
    after_capture: follow
    rate: 20.0
    deadline: 30.0
    sensor: {range: 6.0, min_range: 1.2, half_angle: 0.55}
    obstacles: {map: true, scan: true, keep_out: true}
    cmd_vel: {release: 1.0}
    pursuer:
      x: 1.5
      y: 3.6
      heading: 0.5
      speed: 0.0
      radius: 0.25
      slowest: 0.0
      fastest: 2.0
      max_surge: 1.5
      max_yaw_rate: 2.0
      max_accel: 2.0
      accel_scale: 2.0
      actuator: {lag: 0.15}
    turret:
      x: 0.1
      pan: 0.0
      torque_scale: 4.0
      max_torque: 4.0
      max_rate: 1.5
      min_pan: -2.8
      max_pan: 2.8
    target: {message: point, x: 4.2, y: 2.2, speed: 1.1, radius: 0.25}
    plant:
      map: studio  # A shipped map. For your own, give the path of its YAML file.
      keep_out: studio_keep_out
      hold: 48.0
      waypoints:
        x: [9.6, 15.0, 15.4, 9.6, 4.0, 2.6]
        y: [2.3, 3.0, 8.2, 8.4, 8.2, 7.0]
        pause: [4.0, 0.0, 4.0, 0.0, 0.0, 0.0]
      bystanders: {count: 2, speed: 0.8}
      laser: {noise: 0.01}
      target: {rate: 10.0, noise: 0.05, delay: 0.1}
