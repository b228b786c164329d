"""A value that follows its settings from another thread."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from terrainview.errors import InputError
from terrainview.viewer.jobs import Jobs

T = TypeVar("T")


class Latest(Generic[T]):
    """One job runs at a time, so a drag skips the settings that it has already left behind."""

    def __init__(self, jobs: Jobs) -> None:
        self.value: T | None = None
        self.problem = ""  # why there is no value
        self._jobs = jobs
        self._asked: Hashable = self

    def follow(self, version: Hashable, make: Callable[[], T]) -> T | None:
        """The last value made. `make` is called when `version` changes."""

        def attempt(_: object) -> tuple[T | None, str]:
            try:
                return make(), ""
            except InputError as error:
                return None, str(error)

        if version != self._asked and not self._jobs.busy(self):
            self._asked = version
            self._jobs.start("", attempt, self._keep, key=self)
        return self.value

    def _keep(self, outcome: tuple[T | None, str]) -> None:
        self.value, self.problem = outcome
