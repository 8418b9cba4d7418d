"""The filter for a target that gives no velocity, or a noisy one.

tracker        which positions to believe, and when to start again
noise          how noisy they are
motion_models  still, steady and agile, mixed
estimate       one model's Kalman steps
"""
