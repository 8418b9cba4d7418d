# The guidance node's goal, for every tick after this stamp. It is sent again when it changes.
# Its deadline and dwell are in the GuidanceParameters.
std_msgs/Header header

string action                        # observe or follow; empty under the node's own parameters
uint32 number                        # goes up with each goal
geometry_msgs/PointStamped[] places  # of an Observe goal, each in the frame that it is kept in
float64 patience                     # of a Follow goal, s

bool ended
string reason    # as in the result, once it has ended
float64 in_view  # as in a Follow goal's result
