"""The nodes. This is the only place that imports rclpy."""
