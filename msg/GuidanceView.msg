# How well the target is kept in view, by guidance's own estimate. It goes with the
# GuidanceStatus of the same stamp.
std_msgs/Header header

bool in_view          # at this tick, whatever the phase
float64 share         # of the time since capture, from 0 to 1
float64 longest_loss  # since capture, s
uint32 place          # in a round, the index of the place that it is looking at

geometry_msgs/Vector3 wind  # or current, m/s, in the header's frame; zero without pursuer.drifts
string mount_fault          # why the mount is taken not to follow; empty while it does

int64 tilt_stamp  # ns, of the newest tilt sample that this tick used; as input_stamps, for replay
