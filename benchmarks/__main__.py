"""Run the benchmarks and print their tables: ``python benchmarks [NAME ...]``.

They get an environment of their own, so that chainladder-python stays out of the book's.
"""

import os
import platform
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
NAMES = ["peers", "gibbs", "methods", "cash_flows", "reading", "slips", "widgets", "book", "pages"]
NAMES += ["drifting", "try_your_triangle", "lesson_in_browser", "code_tasks"]


def main() -> None:
    sys.path.insert(0, str(HERE.parent))
    from run import Environment

    names = sys.argv[1:] or NAMES
    if not set(names) <= set(NAMES):
        sys.exit(f"The benchmarks are: {', '.join(NAMES)}.")
    environment = Environment(HERE.parent / ".venv-benchmarks")
    environment.set_up("book", "pdf", "lab", "peers")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    for name in names:
        print(f"\n## {name}\n", flush=True)
        environment.python(HERE / f"{name}.py", failure=f"The benchmark {name} failed.")


main()
