"""The day itself, with a sub-package for each job."""
