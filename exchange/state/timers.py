"""The engine's own timers. They fire in order of deadline, and then of creation."""

from enum import StrEnum, auto
from heapq import heapify, heappop, heappush
from typing import Final

NEVER: Final = 2**62 - 1


class Alarm(StrEnum):
    """What a timer is for. It is plain data, so that it can be stored."""

    MORNING = auto()
    QUEUING = auto()
    OPEN = auto()
    CLOSE = auto()
    LATE_CLOSE = auto()
    END_OF_DAY = auto()
    EXPIRY = auto()
    DRILL_THROUGH = auto()
    OPENING_WAIT = auto()
    INDICATION = auto()
    AUCTION = auto()
    LAST_CALL = auto()


class Timer:
    def __init__(self, deadline: int, serial: int, alarm: Alarm, subject: object) -> None:
        self.deadline = deadline
        self.serial = serial
        self.alarm = alarm
        self.subject = subject  # the order, book or auction, if any
        self.is_set = True


class Timers:
    def __init__(self) -> None:
        self.deadline = NEVER
        self.created = 0
        self._heap: list[tuple[int, int, Timer]] = []
        self._cancelled = 0

    def at(self, deadline: int, alarm: Alarm, subject: object = None) -> Timer:
        self.created += 1
        return self.add(Timer(deadline, self.created, alarm, subject))

    def add(self, timer: Timer) -> Timer:
        heappush(self._heap, (timer.deadline, timer.serial, timer))
        self.deadline = self._heap[0][0]
        return timer

    def cancel(self, timer: Timer | None) -> None:
        if timer is None or not timer.is_set:
            return
        timer.is_set, timer.subject = False, None
        self._cancelled += 1
        # Far-off timers, such as those of cancelled GTD orders, must not pile up.
        if self._cancelled * 2 > len(self._heap):
            self._heap = [entry for entry in self._heap if entry[2].is_set]
            heapify(self._heap)
            self._cancelled = 0
        self._skip_cancelled()

    def due(self, now: int) -> list[Timer]:
        """In the order that they would fire. They stay set."""
        heap, found, places = self._heap, [], [0]
        while places:
            place = places.pop()
            if place < len(heap) and heap[place][0] <= now:
                found.append(heap[place])
                places += (2 * place + 1, 2 * place + 2)
        return [entry[2] for entry in sorted(found) if entry[2].is_set]

    def pop(self) -> Timer:
        """The next to fire. It keeps its subject only in the copy that is returned."""
        timer = heappop(self._heap)[2]
        due = Timer(timer.deadline, timer.serial, timer.alarm, timer.subject)
        timer.is_set, timer.subject = False, None  # which would make a circle for the collector
        self._skip_cancelled()
        return due

    def _skip_cancelled(self) -> None:
        while self._heap and not self._heap[0][2].is_set:
            heappop(self._heap)
            self._cancelled -= 1
        self.deadline = self._heap[0][0] if self._heap else NEVER
