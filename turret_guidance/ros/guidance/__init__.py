"""The guidance node.

node         the wiring
rate_timer   when to tick
subscribers  the state topics, taken at the tick
live         their samples on the node's own clock
lock_step    or ticking when a simulated plant asks
frames       tf2, with `rotations`
observe      the action; `goals` reads what one asks for
publishers   all that it publishes and logs
health       /diagnostics
markers      for RViz
advice       warnings about the set-up
"""
