"""Reading and writing bags, without ROS.

reader         any bag's messages; `storage` knows the kinds of file
roles          which topic is which
recording      a bag as one engagement; `timeline` makes its ticks
frames         a bag's tf topics; `transforms` is the tree of frames that they fill
track          a subject's track; `tracks` knows the formats
writer         a bag that survives a kill; `sim_recorder` fills one from `sim`
message_types  definitions for the rosbags library
"""
