"""What only the workflow needs.

`prank init` copies the rules, notebooks and profiles to users' folders, so whatever they name must
keep working. That is the five modules beside this file, and nothing else: the folders are internal.
"""
