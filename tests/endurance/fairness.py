"""Hold the daemon to its promise under a seeded crowd: small plans within a second, every request
near its timeout, and memory within the bound."""
import argparse
import sys

from support.crowd import Crowd
from support.service import Service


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
        faults = crowd.judge(daemon.peak_mb(), args.memory_mb)
        faults += ["the daemon did not exit with 0"] if daemon.stop() != 0 else []
    print(*faults[:20], f"{len(faults)} faults", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
