"""tf_transformations, or the library that it wraps. Only a node that transforms imports this."""

from typing import Any

from turret_guidance.model.state import Quaternion

__all__ = ["quaternion_matrix", "quaternion_multiply"]

try:
    from tf_transformations import quaternion_matrix, quaternion_multiply
except ImportError:
    from transforms3d.quaternions import qmult, quat2mat

    def quaternion_matrix(q: Quaternion) -> Any:
        """As in tf_transformations, whose order is (x, y, z, w)."""
        return quat2mat((q[3], *q[:3]))

    def quaternion_multiply(a: Quaternion, b: Quaternion) -> Any:
        """Likewise."""
        return qmult((a[3], *a[:3]), (b[3], *b[:3]))[[1, 2, 3, 0]]
