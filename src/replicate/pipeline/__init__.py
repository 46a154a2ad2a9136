"""The workflow behind the Snakefile: what to run, when it is stale, and the body of each job."""
