"""The predictive law: the paper's cost, minimised on the true kinematics within hard limits.

    law          when to search, when to replan, and which plan to fly
    verdict      a plan in the words of the status
    search       a tournament among seeds, a step each tick
    seeds        first guesses, from a catalogue of path shapes
    candidate    a plan under sequential quadratic programming
    subproblem   one step of that, which qp solves
    constraints  what a plan must satisfy, with gradients
    way_out      how near it must come after its end
    flight       a plan flown through the kinematics, with sensitivities
    problem      the state, the limits and the aim at one tick
    plan         commands over time

Positions are complex numbers, with the vehicle at zero and travelling along the real axis.
"""
