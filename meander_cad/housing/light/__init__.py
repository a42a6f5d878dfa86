"""The light housing: two flange plates, joined by walls and lids that follow the channel.

One half, cut across the channel::

                       lid
             +----------------------+
             |    +------------+    |
      boss   |    |            |    |
     +--+ +--+    |  channel   |    |
     |  | |       |            |    |
     +--+ +--+    |            |    |
             +----+            +----+      z = 0
              land              land

Seen from outside, a half is a stack of layers, each inside the one below. So a mill reaches all
of it from two sides, and only the plates' outlines and holes are cut from the ports.
"""

from .model import Foot, Layer, LightHousing, Plate
from .plan import LightOptions, plan_light
from .sizes import LightSizes, light_sizes

__all__ = [
    "Foot",
    "Layer",
    "LightHousing",
    "LightOptions",
    "LightSizes",
    "Plate",
    "light_sizes",
    "plan_light",
]
