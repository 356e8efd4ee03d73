"""Makes a network of files that were laid out for something else."""
