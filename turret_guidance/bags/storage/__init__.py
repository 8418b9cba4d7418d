"""A bag's files, as topics and serialised messages.

parts        finds the files, and opens each by its kind
feed         what an open file offers, whatever its kind
mcap_file    MCAP; `mcap_salvage` mends a cut one
sqlite_file  sqlite3; `sqlite_salvage` mends a cut one
ros1_file    ROS 1, with or without its index

No topic can keep another from being read: a definition is not looked at until it is needed.
"""
