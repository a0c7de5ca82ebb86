import os

# A library built with AddressSanitizer cannot be loaded into a Python that was not.
collect_ignore_glob = ["*.py"] if "-fsanitize" in os.environ.get("CFLAGS", "") else []
