"""Explaining a run.

replay        guidance again on a recording, with `judge` as its referee
account       a run with all that is known about it
findings      what happened, in words; `sightings` has those on the target
spans         stretches of time, for both
figures       the same in pictures, with the parts in `drawing/`; `animation` moves
report        one run's page; `sweep_report` is a sweep's
studies       the paper's figures
"""
