"""Every parameter, and the files that hold them.

parameters        each one's default, unit, bounds and meaning
plant_parameters  those that only a simulated plant reads
schema            how one is described, and one value checked
validation        loose keys and values to a checked `Scenario`
actuator          an actuator's parameters as a state-space model
files             scenarios as ROS 2 parameter files
parameter_file    the YAML of those
map_paths         where the maps that they name are
"""
