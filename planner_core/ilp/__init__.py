"""The integer linear programs. PuLP and HiGHS are imported nowhere else."""
