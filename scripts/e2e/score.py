"""Running checks, and counting how they end."""

import traceback
from collections.abc import Callable


class Skipped(Exception):
    """This machine cannot run the check."""


def title(check: Callable[..., str]) -> str:
    return check.__name__.replace("_", " ")


class Score:
    def __init__(self) -> None:
        self.passed = self.failed = self.skipped = 0

    def run(self, name: str, check: Callable[[], str], logs: Callable[[], str]) -> None:
        """A check returns what it saw."""
        try:
            seen = check()
        except Skipped as cause:
            self.skipped += 1
            print(f"skipped {name}: {cause}", flush=True)
        except Exception:
            self.failed += 1
            print(f"FAILED  {name}\n{traceback.format_exc()}{logs()}", flush=True)
        else:
            self.passed += 1
            print(f"ok      {name}" + (f" ({seen})" if seen else ""), flush=True)

    def close(self) -> int:
        """Returns the exit status."""
        print(f"{self.passed} passed, {self.failed} failed" + (f", {self.skipped} skipped" if self.skipped else ""))
        return 1 if self.failed or not self.passed else 0
