#!/usr/bin/python3
"""Solves seeded random problems with minioc, and checks each against an independent solver.

right        success, with the objective within 1e-6, the state and the control within 1e-4, and
             the state's bounds kept to 1e-8; or the status infeasible, where that is so
wrong        success with any other answer, or the status infeasible where it is not so
short        minioc said that it did not converge
crashed      minioc gave no report
uncertified  the independent solver could not vouch for an answer of its own

With alpha = 0 the control is judged by the state and the objective that it brings about.
Problems with walls, reactions, bounds on the state and alpha = 0 are numbered from 1000000.
The exit status is 1 if any problem is wrong or crashed, or if more than 1% are short.
"""

import argparse
import os
import statistics
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from cache import cached_optimum
from generator import DEFAULT_SEED, FAMILIES, FIRST_WIDER, constraints_of, family_of, generate
from program import Crash, Program
from reference import Uncertified, optimum
from verdict import Errors, verdict

ROOT = Path(__file__).resolve().parents[2]
VERDICTS = ("right", "wrong", "short", "crashed", "uncertified")
MOST_SHORT = 0.01


@dataclass(frozen=True)
class Outcome:
    number: int
    cells: tuple[int, ...]
    verdict: str
    details: str = ""
    cycles: int | None = None
    seconds: float = 0

    def __str__(self) -> str:
        kind = f"{family_of(self.number):10} {constraints_of(self.number):11}"
        cells = "x".join(map(str, self.cells))
        return f"{self.number:5} {kind} {cells:8} {self.verdict:5}  {self.details}".rstrip()


def examine(options: argparse.Namespace, number: int) -> Outcome:
    try:
        problem = generate(number, options.seed)
    except Uncertified:  # State bounds are drawn around the optimum without them.
        return Outcome(number, (), "uncertified")
    outcome = partial(Outcome, number, problem.cells)
    with tempfile.TemporaryDirectory() as scratch:
        input_file = problem.write(options.keep / str(number) if options.keep else Path(scratch))
        try:
            best = cached_optimum(problem, options.cache) if options.cache else optimum(problem)
            if options.reference_only:
                return outcome("certified")
            run = Program(options.program, options.ranks, options.set).solve(input_file)
        except Uncertified:
            return outcome("uncertified")
        except Crash as crash:
            return outcome("crashed", str(crash))
    errors = Errors.of(run.answer, best, problem) if best.feasible else None
    status, seconds = run.report["status"], run.report["time"]["solve"]
    details = f"{status:9} {errors or 'no control is feasible,'} cycles {run.cycles}"
    return outcome(verdict(run.succeeded, status, errors), details, run.cycles, seconds)


def table(outcomes: list[Outcome]) -> str:
    def row(name: str, members: list[Outcome]) -> list[object]:
        counts = Counter(member.verdict for member in members)
        cycles = [member.cycles for member in members if member.cycles is not None]
        work = [f"{statistics.median(cycles):g}", max(cycles)] if cycles else ["", ""]
        seconds = f"{sum(member.seconds for member in members):.1f}"
        return [name, len(members), *(counts[word] for word in VERDICTS), *work, seconds]

    head: list[object] = ["family", "problems", *VERDICTS]
    head += ["median cycles", "most cycles", "seconds"]
    groups = {name: [one for one in outcomes if family_of(one.number) == name] for name in FAMILIES}
    body = [row(name, members) for name, members in {**groups, "all": outcomes}.items() if members]
    lines = ["| " + " | ".join(map(str, cells)) + " |" for cells in [head, *body]]
    return "\n".join([lines[0], "|---" * len(head) + "|", *lines[1:]])


def passed(verdicts: list[str]) -> bool:
    counts = Counter(verdicts)
    few_short = counts["short"] <= MOST_SHORT * len(verdicts)
    return few_short and counts["wrong"] == counts["crashed"] == 0


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    program = os.environ.get("MINIOC", ROOT / "build/openmp/minioc")
    add("--count", type=int, default=160, help="how many numbers to go through (160)")
    add("--first", type=int, default=0, help="the first number (0)")
    add("--wider", action="store_true", help=f"count --first from {FIRST_WIDER}")
    add("--seed", type=int, default=DEFAULT_SEED, help=f"of all problems ({DEFAULT_SEED})")
    add("--family", choices=FAMILIES, action="append", help="skip the other families' numbers")
    add("--jobs", type=int, default=os.cpu_count(), help="problems at a time (all processors)")
    add("--program", type=Path, default=program, help="minioc ($MINIOC, or the openmp build)")
    add("--ranks", type=int, default=1, help="started by $MINIOC_MPIEXEC, or by 'mpiexec -n'")
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="passed on to minioc")
    add("--keep", type=Path, metavar="DIR", help="keep each run's files, as DIR/NUMBER/input.yaml")
    add("--cache", type=Path, metavar="DIR", help="keep the independent solver's answers")
    add("--reference-only", action="store_true", help="do not run minioc: only fill the cache")
    add("--all", action="store_true", help="print a line for the right problems too")
    options = parser.parse_args(arguments)

    for name, least in {"count": 1, "first": 0, "seed": 0, "jobs": 1, "ranks": 1}.items():
        if getattr(options, name) < least:
            parser.error(f"--{name} must be at least {least}")
    first = options.first + FIRST_WIDER * options.wider
    numbers = range(first, first + options.count)
    options.numbers = [n for n in numbers if family_of(n) in (options.family or FAMILIES)]
    if not options.numbers:
        parser.error("none of these numbers is of that family; raise --count, or see --wider")
    runnable = options.program.is_file() and os.access(options.program, os.X_OK)
    if not runnable and not options.reference_only:
        parser.error(f"{options.program} is not a program; build it, or give --program")
    return options


def main(arguments: list[str]) -> int:
    options = parse(arguments)
    outcomes = []
    with ProcessPoolExecutor(options.jobs) as pool:
        for outcome in pool.map(partial(examine, options), options.numbers):
            outcomes.append(outcome)
            if options.all or outcome.verdict not in ("right", "certified"):
                print(outcome, flush=True)
    verdicts = [outcome.verdict for outcome in outcomes]
    if options.reference_only:
        print(f"{verdicts.count('certified')} of {len(verdicts)} certified")
    else:
        print(f"\n{table(outcomes)}")
    return 0 if passed(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
