"""Reading and writing bags, without ROS.

reader         any bag's messages; `storage` knows the kinds of file
roles          which topic is which
recording      a bag as one engagement; `timeline` makes its ticks
frames         a bag's target in another frame, by its tf; `transforms` is the tree of frames
track          a subject's track; `tracks` knows the formats
writer         a bag that survives a kill; `sim_recorder` fills one from `sim`
message_types  definitions for the rosbags library
"""
