"""Many runs, in local processes or on a Dask cluster, saved as they finish.

Start at `running.run_campaign`. `executors` has the places where runs go, and `folder` the stored form.
"""
