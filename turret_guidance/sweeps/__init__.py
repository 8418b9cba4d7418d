"""Many runs.

cases      the list of them
case_file  the same from a CSV
workers    flying them, on every core or on a cluster
results    a CSV that a later sweep resumes from
tally      their statistics
"""
