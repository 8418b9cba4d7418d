"""Scenario and CSV files, as people save them. No ROS."""
