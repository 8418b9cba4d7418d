# The internal states of the actuator models, in the order of their realisations.
std_msgs/Header header

float64[] pursuer  # x_P
float64[] turret   # x_C
