"""Clients that keep submitting to whichever replica answers, and remember every promise that they are given."""

import http.client
import random
import threading
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from cluster import Replica
from deployment import eventually
from samples import Sample, library, small

CLIENTS = 4
PAUSE_SECONDS = 0.1
# So that the clients stop by themselves. It is enough for a quarter of an hour.
SUBMISSIONS_PER_CLIENT = 9000


class Traffic:
    def __init__(self, replicas: Sequence[Replica]) -> None:
        self.replicas, self.stopping = replicas, threading.Event()
        self.accepted: list[tuple[str, Sample]] = []
        self.turned_away: list[str] = []
        self.threads = ThreadPoolExecutor(CLIENTS)
        self.clients = [self.threads.submit(self._submit_until_stopped, seed) for seed in range(CLIENTS)]

    def _submit_until_stopped(self, seed: int) -> None:
        dice = random.Random(seed)
        for _ in range(SUBMISSIONS_PER_CLIENT):
            if self.stopping.wait(PAUSE_SECONDS):
                return
            sample = (library if dice.random() < 0.03 else small)(dice.random() < 0.3)
            prefer = "wait=1" if dice.random() < 0.2 else "respond-async"
            try:
                reply = dice.choice(self.replicas).submit(sample, prefer=prefer)
            except (OSError, http.client.HTTPException):
                self.turned_away.append("no answer")
                continue
            answer = reply.json(200, 202, 429, 503)
            if reply.status >= 400:
                self.turned_away.append(answer["reason"])
                continue
            if reply.status == 200:
                sample.check(answer)
            self.accepted.append((answer["id"], sample))

    def flows(self, more: int = 30) -> None:
        """Waits until so many more submissions have been accepted."""
        goal = len(self.accepted) + more
        eventually("more are accepted", lambda: len(self.accepted) >= goal or any(it.done() for it in self.clients))
        self._raise_failures()

    def _raise_failures(self) -> None:
        for client in self.clients:
            if client.done():
                client.result()

    def stop(self) -> None:
        self.stopping.set()
        self.threads.shutdown()

    def settle(self) -> str:
        """Stops, and asks every replica for every accepted job. Nothing is submitted again."""
        self.stop()
        self._raise_failures()
        started = time.monotonic()
        for key, sample in self.accepted:
            for replica in self.replicas:
                sample.check(replica.result(key))
        return (
            f"{len(self.accepted)} accepted, all found right {time.monotonic() - started:.0f} s after the last; "
            f"{len(self.turned_away)} turned away"
        )
