"""One tick: sense, choose the phase, ask a law, guard the command.

cycle           `Guidance`, which does that
engagement      the phases, and what moves between them
behaviour       what the vehicle does in each
waiting         what it does without an input
resting         where to stop
search_pattern  searching with the mount
lost_subject    where among walls they may have gone
perception      what is made of the surroundings at each tick
output          what a tick returns
"""
