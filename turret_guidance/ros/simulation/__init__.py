"""The nodes that stand in for a robot, and running them apart from any real one.

plant_node     flies the commands
recorder_node  records a simulation; `ledger` knows which of its ticks are whole
player_node    plays a bag's states
sil            the nodes as child processes
isolation      DDS on loopback, in a domain of its own
"""
