"""The formats that a subject's track comes in. Imports nothing, so that --help can list them.

positions   what every format gives, and latitude and longitude as metres
from_bag    a bag's topic; `fixed_frame` chooses the frame to give it in
from_gpx    GPX
from_table  CSV; `clock` reads its times
from_tum    TUM trajectories
"""

FORMATS = (
    "a bag with Odometry, PoseStamped, PointStamped or NavSatFix; GPX; "
    "TUM (t x y z qx qy qz qw); or CSV with t, in seconds or clock times, "
    "and either x and y or latitude and longitude"
)
