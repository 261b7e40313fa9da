"""The table in which a benchmark sets its measurements beside their targets."""


def verdict(name: str, figure: str, target: str, met: bool) -> None:
    """Print a row of the table of targets. A figure with no target is only reported."""
    outcome = ("met" if met else "MISSED") if target else ""
    print(f"| {name} | {figure} | {target} | {outcome} |", flush=True)


def verdicts_header() -> None:
    """Start the table of targets."""
    print("\n| what | measured | target | |\n| --- | --- | --- | --- |")
