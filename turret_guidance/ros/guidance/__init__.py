"""The guidance node.

node         the wiring
rate_timer   when to tick
subscribers  the input topics, taken at the tick
map_reader   the maps, which are too large to take at a tick
live         their samples on the node's own clock
lock_step    or ticking when a simulated plant asks
tf           tf2's buffer
actions      the two action servers; `attempts` follows a goal to its result
publishers   all that it publishes and logs
release      when to leave the vehicle to others
health       /diagnostics
markers      for RViz
advice       warnings about the set-up
"""
