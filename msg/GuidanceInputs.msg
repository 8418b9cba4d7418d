# What a tick had besides GuidanceStatus's input_stamps, so that replay can give it the same.
# It goes with the status of the same stamp, when there are such inputs.
std_msgs/Header header

string[] roles  # map, keep_out, scan, fix, or target for a NavSatFix: those that were heard
int64[] stamps  # of the newest message of each, ns

geometry_msgs/TransformStamped[] transforms  # by which it placed the maps and the places
