"""Hold the daemon to its promise under a seeded crowd: small plans within a second, every request
near its timeout, and memory within the bound."""
import argparse
import statistics
import sys

from support.crowd import Crowd
from support.service import Service

SMALL_PLAN_SECONDS = 1
OVERRUN_SECONDS = 1


def judge(crowd: Crowd, daemon: Service, memory_mb: int) -> list[str]:
    """Print what the crowd saw, and return the faults."""
    for outcome, count in sorted(crowd.counts.items()):
        print(f"{count:8} {outcome}")
    small = crowd.small_plan_seconds
    print(f"{len(small)} small plans: median {statistics.median(small):.3f} s")
    faults = list(crowd.faults)
    for what, value, most in [("slowest small plan, s", max(small), SMALL_PLAN_SECONDS),
                              ("longest overrun, s", max(crowd.overrun_seconds), OVERRUN_SECONDS),
                              ("peak memory, MB", daemon.peak_mb(), memory_mb)]:
        print(f"{what}: {value:.3f} (at most {most})")
        faults += [f"{what}: {value:.3f}"] if value > most else []
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("daemon")
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--memory-mb", type=int, default=256)
    args = parser.parse_args()
    with Service("--total-memory-mb", str(args.memory_mb), binary=args.daemon) as daemon:
        crowd = Crowd(daemon, args.seed)
        crowd.run(args.seconds)
        faults = judge(crowd, daemon, args.memory_mb)
        faults += ["the daemon did not exit with 0"] if daemon.stop() != 0 else []
    print(*faults[:20], f"{len(faults)} faults", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
