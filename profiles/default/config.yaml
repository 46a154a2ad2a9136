# Snakemake reads this by itself, on every run.

# The workflow holds a lock of its own, which a killed run does not leave behind.
nolock: true
rerun-incomplete: true
# A job's file holds all that its result depends on (see replicate.pipeline.plan), so a reworded caption
# or a moved Python environment reruns nothing.
rerun-triggers: [mtime, input]
# The default starts a linear-programming solver between jobs, which takes longer than most of them.
scheduler: greedy
