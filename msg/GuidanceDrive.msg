# What a simulated plant flies besides the GuidanceCommand of the same stamp.
# Hardware takes the same numbers from cmd_vel and the turret's topics, which lack stamps.
std_msgs/Header header

float64 speed         # m/s, forward
float64 yaw_rate      # rad/s
float64 joint_effort  # N m, in the pan joint's sign
float64 joint_rate    # rad/s, in the pan joint's sign
float64 tilt_rate     # rad/s, in the tilt joint's sign
uint32 place          # in a round, the index of the place that it is looking at
