"""The guidance laws.

protocol     what a law is given, and what it answers
choice       which one a scenario asks for
lq/          the paper's
predictive/  the same effort, on the true kinematics
follow/      the most time in view, choosing speed too
route/       the same among obstacles
rollouts/    what those two share
"""
