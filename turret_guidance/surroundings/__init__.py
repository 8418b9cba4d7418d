"""What stands round the vehicle: where it may go, and what it can see from there.

world           `Surroundings`, which sensing fills and the laws and the guard ask
layers          the map, the keep-out mask, the fence and the scans, laid over each other
grid            an occupancy grid, and rays through it
patch           a square of cells, and drawing a grid or a polygon on it
distance_field  how far each cell of a patch is from an obstacle
scan            one laser scan
scan_grid       what the scans have shown to be free or occupied
movers          people and other things that move, tracked from scan to scan
navigator       the way to where a goal can be seen, kept up to date
cost_to_go      Dijkstra's algorithm on a patch
route_search    long routes, a patch at a time

Points are complex numbers, x + iy, in the pursuer's frame.
"""
