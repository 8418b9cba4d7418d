# One guidance command. It holds until the next. The stamp is the tick's time.
std_msgs/Header header

float64 lateral_acceleration  # u1, m/s^2, positive to the left
float64 torque                # u2, rad/s^2 (per unit inertia), positive counter-clockwise
