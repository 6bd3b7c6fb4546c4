"""Runs the OMPL baseline of bench/peer, and remembers the costs that it reaches."""
import dataclasses
import hashlib
import json
import os
import pathlib
import statistics
import subprocess

from bench.problems import Problem
from support.oracle import Checker, Json


@dataclasses.dataclass(frozen=True)
class Ompl:
    binary: pathlib.Path
    cache: pathlib.Path

    @staticmethod
    def job(problem: Problem, planner: str, seconds: float, runs: int) -> str:
        return json.dumps({
            "environment": {key: problem.environment.get(key, [])
                            for key in ("boundary", "obstacles")},
            "footprint": problem.robot["footprint"], "drive": problem.robot.get("drive"),
            "beta": problem.query.get("beta", 0), "start": problem.query["start"],
            "goal": problem.query["goal"], "planner": planner, "seconds": seconds, "runs": runs})

    def run(self, problem: Problem, planner: str, seconds: float, runs: int = 1) -> list[Json]:
        """Fresh runs in one process. Times are never remembered."""
        done = subprocess.run([self.binary], input=self.job(problem, planner, seconds, runs),
                              stdout=subprocess.PIPE, text=True, check=True)
        return [json.loads(line) for line in done.stdout.splitlines()]

    def first_path(self, problem: Problem, seconds: float, runs: int) -> tuple[float, float | None]:
        """RRTConnect's median ms with its simplifier, and its mean cost if every run has a path."""
        results = self.run(problem, "RRTConnect", seconds, runs)
        costs = [result["cost"] for result in results]
        return (1e3 * statistics.median(result["cpu_s"] for result in results),
                None if None in costs else statistics.fmean(costs))

    def cost(self, problem: Problem, planner: str, seconds: float) -> float | None:
        """The cost after so much CPU time. A path counts only if the oracle accepts it."""
        key = hashlib.sha256(self.job(problem, planner, seconds, 1).encode()).hexdigest()[:32]
        file = self.cache / f"{key}.json"
        if not file.exists():
            result = self.run(problem, planner, seconds)[0]
            fault = Checker(problem.environment, problem.query["robot"]).fault(result["path"])
            self.cache.mkdir(parents=True, exist_ok=True)
            draft = file.with_suffix(f".{os.getpid()}")
            draft.write_text(json.dumps({"cost": None if fault else result["cost"],
                                         "fault": fault}))
            draft.replace(file)
        cost: float | None = json.loads(file.read_text())["cost"]
        return cost
