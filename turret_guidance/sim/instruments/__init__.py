"""What the plant's sensors are made of.

topic     when a sensor measures, and when its samples arrive
detector  where the subject is reported to be, if at all
laser     scans of the walls and the people
gps       positions as latitude and longitude
"""
