"""The code of the workflow: a folder per topic, and in it a script per rule.

A script ends in `run_job(main)`. The other modules hold what several of them share.
"""
