"""Settings for every test, the notebooks included."""

import os

from hypothesis import settings

# Progress bars and half-drawn pictures depend on the machine's speed, and outputs must not.
os.environ["MHWIDGETS_PROGRESS"] = "0"
for threads in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(threads, "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# The students' copies fail by design. tests/assignments checks where.
collect_ignore_glob = ["notebooks/assignments/assignment_*.ipynb"]
