"""The `turret-guidance` command: one module for each verb."""
