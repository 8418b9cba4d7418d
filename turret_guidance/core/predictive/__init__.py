"""The predictive law: the paper's cost, minimised on the true kinematics within hard limits.

    law       when to search, when to replan, and which plan to fly
    search    a tournament among seeds, a few steps each tick
    seeds     first guesses, from a catalogue of path shapes
    candidate a plan under sequential quadratic programming
    subproblem, qp   one step of it
    verdict   a plan in the words of the status
    demands   what a plan must satisfy, with gradients
    flight    a plan flown through the kinematics, with sensitivities
    problem   the state, the limits and the aim at one tick
    plan      commands over time

Positions are complex numbers, with the vehicle at zero and travelling along the real axis.
"""
