"""The guidance node.

node       the wiring
outlets    all that it publishes and logs
health     /diagnostics
markers    for RViz
frames     tf2
lock_step  ticking when a simulated plant asks
"""
