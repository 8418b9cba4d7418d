"""Steer a vehicle and its sensor turret together until a moving target is in view."""

from pkgutil import extend_path

# When the source tree shadows the installed package (pytest, colcon test), still find msg/.
__path__ = extend_path(__path__, __name__)
