"""Explaining a run.

replay        guidance again on a recording, with `judge` as its referee
account       a run with all that is known about it
findings      what happened, in words: `sightings` on the target, over the `spans` of time
figures       the same in pictures: the `paths` from above, and panels over time
animation     a GIF, each frame of which is a `scene`
track         a run as both of those draw it
report        one run's page; `sweep_report` is a sweep's
studies       the paper's figures
"""
