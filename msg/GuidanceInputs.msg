# What a tick had besides GuidanceStatus's input_stamps, so that replay can give it the same.
# It goes with the status of the same stamp, when there are such inputs.
std_msgs/Header header

string[] roles  # fix, map, keep_out or scan: those that have been heard
int64[] stamps  # of the newest message of each, ns

geometry_msgs/TransformStamped[] transforms  # by which it placed the maps and the places
