"""Plan, edit, replace maps and force evictions for minutes, with spells of demanding clients: no
fault, and flat memory."""
import argparse
import collections
import concurrent.futures
import os
import random
import statistics
import sys
import threading
import time

from support.clutter import world
from support.crowd import Crowd
from support.notation import box
from support.oracle import Checker, Json
from support.service import Service

MAPS, CLIENTS = 6, 4
# Scratch memory grows to fit the hardest world yet, so all of them must come up early in the run.
WORLDS = 12
# Small enough that both caches are full within the first fifth of the run.
TOTAL_MEMORY_MB = 256
LIMITS = ("--memory-mb", "8", "--store-mb", "12", "--total-memory-mb", str(TOTAL_MEMORY_MB))
CROWDED_SHARE = 0.2  # of each fifth of the run; memory is sampled in the rest
# What may grow by 5 % and this much, from the second fifth of the run to the last.
SLACK = {"memory": 1, "open files": CLIENTS, "the store": 1}
EXTRAS: list[Json] = [{}, {}, {"beta": 0.5}, {"max_step": 0.1}, {"timeout_ms": 1},
                      {"obstacles": [[[4, 4], [4.5, 4], [4, 4.5]]]}]


class Soak:
    def __init__(self, daemon: Service) -> None:
        self.daemon = daemon
        self.lock = threading.Lock()
        self.counts: collections.Counter[str] = collections.Counter()
        self.faults: list[str] = []
        self.queries: dict[str, Json] = {}
        self.by_revision: dict[str, Json] = {}
        self.built: set[tuple[str, int, float]] = set()
        for i in range(MAPS):
            self.replace(random.Random(i), f"map-{i}")

    def note(self, route: str, status: int, answer: Json) -> None:
        outcome = answer.get("code") or answer.get("graph") or ""
        with self.lock:
            self.counts[f"{route} {status} {outcome}".strip()] += 1
        intended = (status in (200, 201, 422) or outcome in ("overloaded", "timeout")
                    or answer.get("limit") == "--memory-mb")
        if not intended:
            self.faults.append(f"{route}: {status} {answer}")

    def replace(self, rng: random.Random, name: str) -> None:
        environment, query = world(rng.randrange(WORLDS))
        environment["boundary"][0][0] -= rng.random() / 100  # a map that no cache has seen
        environment["robots"] = {"robot": environment["robots"][query.pop("robot")]}
        with self.lock:  # a plan that sees the new revision must find it recorded
            status, answer = self.daemon.call("PUT", f"/environments/{name}", environment)
            self.by_revision[answer.get("revision", "")] = environment
            self.queries[name] = query
        self.note("PUT", status, answer)

    def edit(self, rng: random.Random, name: str) -> None:
        x, y = rng.uniform(0, 10), rng.uniform(0, 10)
        with self.lock:
            status, answer = self.daemon.call("PUT", f"/environments/{name}/obstacles/pallet",
                                              box(x, y, x + 0.3, y + 0.3))
            edited = self.daemon.call("GET", f"/environments/{name}")[1]
            self.by_revision[answer.get("revision", "")] = edited
        self.note("edit", status, answer)

    def plan(self, rng: random.Random, name: str) -> None:
        resolution, clearance = rng.choice((8, 12, 18, 36, 36)), rng.choice((0, 0, 0, 0.02))
        extra = rng.choice(EXTRAS)
        status, answer = self.daemon.plan(name, self.queries[name], resolution=resolution,
                                          clearance=clearance, **extra)
        self.note("/plan", status, answer)
        if status != 200:
            return
        with self.lock:
            environment = self.by_revision[answer["revision"]]
            if answer["graph"] == "built":
                key = (answer["revision"], resolution, clearance)
                self.counts["built again"] += key in self.built
                self.built.add(key)
        if rng.random() < 0.05:
            checker = Checker(environment, None, clearance, extra.get("obstacles", []))
            fault = checker.fault(answer["path"])
            with self.lock:
                self.counts["paths checked"] += 1
                self.faults += [f"{name}: {fault}"] if fault else []

    def matrix(self, name: str) -> None:
        poses = [self.queries[name][end] for end in ("start", "goal")]
        self.note("/matrix", *self.daemon.call(
            "POST", "/matrix", {"environment": name, "starts": poses, "goals": poses}))

    def client(self, seed: int, deadline: float, pause: float) -> None:
        rng = random.Random(f"client-{seed}")
        while (began := time.monotonic()) < deadline:
            name, choice = f"map-{rng.randrange(MAPS)}", rng.random()
            if choice < 0.01:
                self.replace(rng, name)
            elif choice < 0.02:
                self.edit(rng, name)
            elif choice < 0.06:
                self.matrix(name)
            else:
                self.plan(rng, name)
            time.sleep(max(0, began + pause - time.monotonic()))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("daemon")
    parser.add_argument("--seconds", type=int, default=600)
    parser.add_argument("--rate", type=float, default=40, help="requests per second, at most")
    args = parser.parse_args()

    with Service(*LIMITS, binary=args.daemon) as daemon:
        soak, deadline, fifths = Soak(daemon), time.monotonic() + args.seconds, []
        crowd = Crowd(daemon, seed=1)
        with concurrent.futures.ThreadPoolExecutor(CLIENTS) as pool:
            clients = [pool.submit(soak.client, i, deadline, CLIENTS / args.rate)
                       for i in range(CLIENTS)]
            for fifth in range(1, 6):
                crowd.run(CROWDED_SHARE * args.seconds / 5)
                samples = []
                for _ in range(100):
                    time.sleep((1 - CROWDED_SHARE) * args.seconds / 500)
                    samples.append((daemon.resident_mb(),
                                    len(os.listdir(f"/proc/{daemon.process.pid}/fd")),
                                    daemon.db.stat().st_size))
                memory, files, disk = (statistics.median(column) for column in zip(*samples))
                fifths.append((memory, files, disk / 2**20))
                print(f"{fifth}/5: {memory:.1f} MB resident, {files:.0f} open files, "
                      f"{disk / 2**20:.1f} MB stored", flush=True)
            for client in clients:
                client.result()
        soak.faults += crowd.judge(daemon.peak_mb(), TOTAL_MEMORY_MB)
        if daemon.stop() != 0:
            soak.faults.append("the daemon did not exit with 0")

    for (what, slack), early, late in zip(SLACK.items(), fifths[1], fifths[4]):
        if late > 1.05 * early + slack:
            soak.faults.append(f"{what} grew from {early:.1f} to {late:.1f}")
    for proof in ("/plan 200 store", "built again", "paths checked"):
        if not soak.counts[proof]:
            soak.faults.append(f"the run was too light to show anything: no '{proof}'")
    for outcome, count in sorted(soak.counts.items()):
        print(f"{count:8} {outcome}")
    print(*soak.faults[:20], f"{len(soak.faults)} faults", sep="\n")
    return 1 if soak.faults else 0


if __name__ == "__main__":
    sys.exit(main())
