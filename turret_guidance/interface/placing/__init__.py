"""Brings what arrives in its own frame into the pursuer's, for the node and for replay alike.

A target, a scan or a fix is placed as of its stamp, and waits for tf or the odometry to get that
far. A map or a place stays in its own frame, and is placed anew at each tick.

placer  what stands in front of `Guidance`
frames  tf and the odometry, together
scans   a laser's scans
beacon  a subject that carries a GPS
grids   the map and the keep-out mask
places  a goal's places
"""

from turret_guidance.interface.placing.placer import Placer

__all__ = ["Placer"]
