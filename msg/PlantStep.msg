# Lock step: the plant asks for one tick, at this stamp, once the listed samples have arrived.
std_msgs/Header header

uint64 run       # differs from run to run
string[] roles   # pursuer, target, turret, tilt or actuators, one for each sample
int64[] stamps   # their stamps, ns
