"""Many runs, in local processes or on a Dask cluster, saved as they finish.

Start at `running.run_campaign`. `folder` has the stored form.
"""
