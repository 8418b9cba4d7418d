"""The following law among obstacles, for a vehicle that can stop.

law        when to plan, and flying the plan
search     one round: the plan, variations on it, and seeds
seeds      plans that follow the route by pure pursuit
forecast   where the subject will walk, bent along the free space
placing    from the frame of the rollouts to the world's, and back
cost       what each plan is worth: room to move, effort, and one of the next two
trailing   keeping a subject in sight
reaching   coming to where a place is seen
collision  the plans that are rejected, for this law and the open-field one

Plans, their limits and their rollouts are those of `follow`. What differs is the aim: in the open
the best place is the middle of the sensor's range, and among walls it is close behind the subject.
"""
