"""What the camera's own past motion shows of the detections that were placed through it.

history    where the camera was, and where it looked, at any recent time
latch      a detector that repeats its last place in the picture
stamp_lag  how late the detections are stamped
"""
