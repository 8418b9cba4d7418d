# Five furnished rooms, 18 by 11 m in all, with doors about 1.5 m wide.
image: studio.png
mode: trinary
resolution: 0.05
origin: [-0.5, -0.5, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
