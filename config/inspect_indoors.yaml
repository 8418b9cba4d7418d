# A rover finds its way through five rooms to look at four places on the walls, two seconds each.
# It has a map and a laser. Two people stand in its way, beside a keep-out zone.
/**:
  ros__parameters:
    after_capture: stop
    rate: 20.0
    deadline: 40.0
    dwell: 2.0
    places:
      x: [18.0, 15.5, 7.8, 0.0]
      y: [3.5, 11.0, 5.6, 7.5]
    sensor: {range: 2.5, min_range: 0.8, half_angle: 0.45}
    obstacles: {map: true, scan: true, keep_out: true}
    cmd_vel: {release: 1.0}
    pursuer:
      x: 1.5
      y: 3.6
      heading: 0.0
      speed: 0.0
      radius: 0.25
      slowest: 0.0
      fastest: 1.2
      max_surge: 1.0
      max_yaw_rate: 1.5
      max_accel: 1.5
      accel_scale: 1.5
      actuator: {lag: 0.15}
    turret:
      x: 0.1
      pan: 0.0
      torque_scale: 2.0
      max_torque: 4.0
      max_rate: 1.5
      min_pan: -2.8
      max_pan: 2.8
    plant:
      map: studio
      keep_out: studio_keep_out
      hold: 3.0
      bystanders: {x: [9.0, 13.0], y: [2.6, 2.9]}
      laser: {noise: 0.01}
