"""Times two runs of the benchmark in short turns on the same cores.

Whatever slows the machine for longer than a turn then slows both, and leaves their ratio alone.
"""

from __future__ import annotations

import os
import re
import select
import shlex
import signal
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from common.program import Launch, RunError, spawn

TURN_SECONDS = 0.1
STARTS = re.compile(rb"timing starts\n")
ENDS = re.compile(rb"timing ends after (\d+) solves\n")


@dataclass
class Tally:
    """Timed solves, and the seconds for which they had the cores."""

    solves: float = 0
    seconds: float = 0

    @property
    def mean(self) -> float:
        return self.seconds / self.solves


class Player:
    """One process of `minioc bench`, which stands still except in its turns."""

    def __init__(self, words: Sequence[str], threads: int) -> None:
        self._words = words
        self._said = b""
        self._read_up_to = 0
        self._child = spawn(words, Launch(threads), subprocess.DEVNULL, subprocess.PIPE)

    def __enter__(self) -> Player:
        return self

    def __exit__(self, *_: object) -> None:
        with self._child:  # closes the pipe, and waits
            self._child.kill()

    def run_to_timing(self) -> None:
        """Runs until the timed solves of its next grid start."""
        self._run_until(STARTS, None)

    def take_turn(self, tally: Tally) -> bool:
        """Runs timed solves for one turn. True if they have ended."""
        start = time.perf_counter()
        ended = self._run_until(ENDS, start + TURN_SECONDS)
        tally.seconds += time.perf_counter() - start
        if ended:
            tally.solves += int(ended[1])
        return bool(ended)

    def finish(self) -> None:
        self._child.send_signal(signal.SIGCONT)
        self._said += self._child.communicate()[1]
        if self._child.returncode != 0:
            raise self._failure()

    def _run_until(self, line: re.Pattern[bytes], deadline: float | None) -> re.Match[bytes] | None:
        assert self._child.stderr
        pipe = self._child.stderr.fileno()
        self._child.send_signal(signal.SIGCONT)
        while not (found := line.search(self._said, self._read_up_to)):
            left = None if deadline is None else max(0, deadline - time.perf_counter())
            if not select.select([pipe], [], [], left)[0]:
                break
            if not (more := os.read(pipe, 4096)):
                raise self._failure()
            self._said += more
        self._child.send_signal(signal.SIGSTOP)
        if found:
            self._read_up_to = found.end()
        return found

    def _failure(self) -> RunError:
        status = self._child.wait()
        outcome = f"exited with {status}" if status else "did not say when its timing starts"
        return RunError(f"{shlex.join(self._words)} {outcome}\n"
                        f"{self._said.decode(errors='replace').strip()}")


def time_in_turns(player: Player, new_partner: Callable[[], Player]) -> tuple[Tally, Tally]:
    """Times the player's next grid against the first grid of as many partners as that takes."""
    own, partners = Tally(), Tally()
    player.run_to_timing()
    has_ended = False
    while not has_ended:
        latest = Tally()
        with new_partner() as partner:
            partner.run_to_timing()
            while not latest.solves:
                has_ended = has_ended or player.take_turn(own)
                partner.take_turn(latest)
        # The last partner runs on alone, so each counts for the player's seconds beside it.
        partners.solves += (own.seconds - partners.seconds) / latest.mean
        partners.seconds = own.seconds
    return own, partners
