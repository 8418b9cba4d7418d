"""Bags, replay, figures and reports. No ROS."""
