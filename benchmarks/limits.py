"""How long each kind of input over a limit takes to be refused."""

import time

import sagmodel
from benchmarks.verdicts import verdict, verdicts_header
from tests.support.oversized import attempts


def main() -> None:
    """Print each refusal's time beside the target."""
    verdicts_header()
    for words, attempt in attempts().items():
        began = time.perf_counter()
        try:
            attempt()
        except sagmodel.LimitError as error:
            seconds, subject = time.perf_counter() - began, str(error).partition(", over")[0]
            verdict(subject, f"{seconds:.2f} s", "under 2 s", seconds < 2)
        else:
            verdict(words, "not refused", "under 2 s", met=False)


if __name__ == "__main__":
    main()
