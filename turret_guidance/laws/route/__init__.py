"""The following law among obstacles, for a vehicle that can stop.

law        when to plan and to search for a route
executor   the plan being flown
search     one round: the plan, variations on it, and seeds
seeds      plans that follow the route by pure pursuit
forecast   where the subject will walk, bent along the free space
cost       what each plan is worth: room to move, effort, and one of the next two
trailing   keeping a subject in sight
reaching   coming to where a place is seen

In the open the best place is the middle of the sensor's range, and `follow` aims for that. Among
walls it is close behind the subject.
"""
