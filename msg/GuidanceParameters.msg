# The guidance node's effective parameters, for every tick after this stamp.
std_msgs/Header header

string scenario  # the text of a scenario file
