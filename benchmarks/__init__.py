"""Benchmarks: `python -m benchmarks`. Each figure is measured beside its peer, in one run.

Each group that `__main__` names is a module, whose `run` prints tables and says whether every
target was met. The other modules serve them:

trials/      plants that are not the project's own
engagements  the cases in cases/; `families` draws more of their kinds
ipopt_peer   the predictive law's problem, posed to IPOPT
driver       stands where the plant would; `bare_node` is the least that an rclpy node does
table        prints the results
"""
