"""The following law: the most time in view over a horizon that recedes, with a steady picture.

law        when to plan, and when to start afresh
executor   the plan being flown
search     a leader and a challenger, improved by trying many variations at once
newton     a step of Newton's method, which smooths the leader
rest       when to hold still instead
making_way when to get out of the subject's way
cost       what each of them is worth
weights    what a vehicle that can stop, and one that cannot, cares about
shake      the part of the cost that keeps the picture steady

The cost saturates, so that a brief loss of view can pay, and has kinks at every stop. Gradients
say little about which manoeuvre is best, so this law samples where `predictive` solves.
"""
