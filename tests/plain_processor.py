"""Run a command as on an older processor: python tests/plain_processor.py COMMAND..."""

import os
import platform
import subprocess
import sys

import numpy as np

PLAIN_KERNELS = {"x86_64": "Nehalem", "AMD64": "Nehalem", "aarch64": "ARMV8", "arm64": "ARMV8"}


def plain_environment():
    """NumPy's optional vector instructions are off, and OpenBLAS has its plainest kernel."""
    environment = dict(os.environ)
    optional = np.show_config(mode="dicts")["SIMD Extensions"].get("found", [])
    environment.setdefault("NPY_DISABLE_CPU_FEATURES", " ".join(optional))
    # A machine that names its own kernel may get wrong results from another.
    if kernel := PLAIN_KERNELS.get(platform.machine()):
        environment.setdefault("OPENBLAS_CORETYPE", kernel)
    return environment


if __name__ == "__main__":
    sys.exit(subprocess.call(sys.argv[1:], env=plain_environment()))
