"""What the referee is made of.

summary     how a run went
attempt     one subject or place: captured or missed, and at what effort
watch       the time in view after that
collisions  what the vehicle hit
shake       how steady the camera was
"""
