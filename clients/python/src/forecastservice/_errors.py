"""What the service refuses, and what it warns of."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong: where, what, and what to do about it."""

    field: str
    problem: str
    remedy: str


class ServiceError(Exception):
    """The service refused a call, or did not answer. `status` is that of HTTP, or 0 without an answer."""

    def __init__(self, status: int, faults: Sequence[Fault]) -> None:
        super().__init__(status, faults)
        self.status = status
        self.faults = tuple(faults)

    def __str__(self) -> str:
        return "\n".join(f"{fault.problem} {fault.remedy}" for fault in self.faults)


class ServiceWarning(UserWarning):
    """Something that the service repaired or doubts in what it was sent."""
