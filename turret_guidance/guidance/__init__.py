"""One tick: sense, choose the phase, ask a law, guard the command.

cycle       `Guidance`, which does that
engagement  the phases, and what moves between them
conduct     what the vehicle does in each
resting     where to stop
lookout     searching with the mount
output      what a tick returns
"""
