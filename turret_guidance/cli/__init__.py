"""The `turret-guidance` command.

main       picks the verb: `sil`, `sim`, `sweep`, `replay` or `studies`
arguments  the flags
console    what goes to the terminal
products   the files that a run leaves
"""
