"""One module for each kind of job. Each has `run(job)`, and imports only what that job needs."""
