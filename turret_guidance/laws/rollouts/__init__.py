"""What the two sampling laws share: many plans flown through the kinematics, side by side.

envelope   the speeds, turns and horizon that a plan has
proposals  variations on a plan, and fresh manoeuvres
rollout    flying them
sighting   how the target looks from them
placing    from their frame to the world's, and back
collision  which of them would hit something
"""
