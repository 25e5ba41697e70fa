"""Earth-station antenna design: solve a request here with `run`, or through a running service with `Client`.

The names in `__all__` are the public library. The modules that hold them are internal and may change.
"""

from dishforge import schema
from dishforge.client import Client
from dishforge.job import Job
from dishforge.problems import Problem, ProblemError
from solver import __version__, run

__all__ = ["Client", "Job", "Problem", "ProblemError", "__version__", "run", "schema"]
