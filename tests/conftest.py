import os

import matplotlib
from hypothesis import settings

os.environ.pop("PYTHONUNBUFFERED", None)  # a program's output is buffered, as it is for users
matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
