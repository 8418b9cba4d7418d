"""The Kalman filters: for a target that gives no velocity or a noisy one, and for the wind.

kalman         the textbook steps, on one Gaussian or a stack of them
tracker        which of the target's positions to believe, and when to start again
motion_models  still, steady and agile, mixed
wander         how fast the error of a GPS fix drifts
drift          the wind or current, and how the vehicle banks in it
"""
