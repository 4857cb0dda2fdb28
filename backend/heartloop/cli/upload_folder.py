"""The work of `heartloop upload`. It keeps no state: the server knows each file by its hash."""

import time
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

import httpx
from rich.console import Console
from rich.progress import track

from heartloop.cli.startup import fail

LOOK_EVERY_S = 1
#: A file that has not changed for this long is taken to be fully written.
SETTLED_S = 3
#: A patient who is unknown now may be added later.
ASK_AGAIN_S = 60
TRIES = 3
_UNFINISHED = (".tmp", ".part", ".crdownload")
_OF_WFDB = (".dat", ".mat")
Group = tuple[Path, ...]


class Sender:
    def __init__(
        self,
        folder: Path,
        url: str,
        key: str,
        identify: Callable[[str], str | None],
        options: Mapping[str, str],
    ) -> None:
        self._folder, self._identify, self._options = folder, identify, options
        self._client = httpx.Client(
            base_url=f"{url.rstrip('/')}/api/v1",
            headers={"Authorization": f"Bearer {key}"},
            timeout=httpx.Timeout(1800, connect=10),
        )
        self._out = Console(highlight=False, markup=False, soft_wrap=True)
        self._outcomes = Counter[str]()
        #: For each group that has had its turn: how it looked, and when to try it again.
        self._done: dict[Group, tuple[object, float]] = {}

    def run(self, *, watch: bool) -> bool:
        with self._client, suppress(*[KeyboardInterrupt] * watch):
            before = {} if watch else self._look()
            while True:
                time.sleep(LOOK_EVERY_S * watch)
                now = self._look()
                ready = [one for one in now if self._is_due(one, now[one], before.get(one), watch)]
                for group in (
                    track(ready, "Sending", console=self._out, transient=True) if ready else ()
                ):
                    self._done[group] = now[group], time.monotonic() + self._send(group, watch)
                before = now
                if not watch:
                    break
        counts = (f"{self._outcomes[name]:,} {name}" for name in ("added", "duplicate", "refused"))
        self._out.print(", ".join(counts) + ".")
        return not self._outcomes["refused"]

    def _look(self) -> dict[Group, list[tuple[float, int]]]:
        """Each file, or a WFDB header with its signals, and their times and sizes."""
        paths = {
            path
            for path in self._folder.rglob("*")
            if not any(part.startswith(".") for part in path.relative_to(self._folder).parts)
            and path.suffix.lower() not in _UNFINISHED
            and path.is_file()
        }
        groups = {}
        for path in sorted(paths):
            if path.suffix in _OF_WFDB and path.with_suffix(".hea") in paths:
                continue
            beside = map(path.with_suffix, _OF_WFDB) if path.suffix == ".hea" else ()
            group = (path, *paths.intersection(beside))
            with suppress(FileNotFoundError):
                groups[group] = [(one.stat().st_mtime, one.stat().st_size) for one in group]
        return groups

    def _is_due(
        self, group: Group, state: list[tuple[float, int]], before: object, watch: bool
    ) -> bool:
        sent, again_at_s = self._done.get(group, (None, 0))
        settled = state == before and abs(time.time() - max(state)[0]) > SETTLED_S
        return (settled or not watch) and (state != sent or time.monotonic() > again_at_s)

    def _send(self, group: Group, watch: bool) -> float:
        """Returns the seconds after which it is worth sending again."""
        name = group[0].relative_to(self._folder).as_posix()
        if (identifier := self._identify(name)) is None:
            return self._refuse(name, "Its path names no patient. See --patient and --pattern.")
        try:
            response = self._post(group, identifier, watch)
        except OSError as error:
            self._refuse(name, f"It cannot be read: {error.strerror}.")
            return ASK_AGAIN_S
        try:
            answer = response.json()
        except ValueError:
            fail(
                f"the server answered {response.status_code}, and not as Heartloop does. See --url."
            )
        if response.status_code in (401, 403, 404):
            fail(answer["detail"])
        if response.is_error:
            return self._refuse(name, answer["detail"])
        (item,) = answer["items"]
        if item["problem"]:
            self._refuse(name, item["problem"]["detail"])
            return ASK_AGAIN_S if item["problem"]["code"] == "not_found" else float("inf")
        for member in item["recording"]["members"]:
            if member["problem"]:
                self._refuse(f"{name}: {member['name']}", member["problem"]["detail"])
                continue
            self._outcomes[member["outcome"]] += 1
            if watch and member["outcome"] == "added":
                self._out.print(f"Sent {name}")
        return float("inf")

    def _post(self, group: Group, identifier: str, watch: bool) -> httpx.Response:
        """When watching, it waits for the server however long that takes."""
        failures, data = 0, {"external_id": identifier, "together": "true", **self._options}
        while True:
            with ExitStack() as stack:
                files = [("file", (one.name, stack.enter_context(one.open("rb")))) for one in group]
                try:
                    response = self._client.post("/recordings/batch", data=data, files=files)
                except httpx.TransportError as error:
                    trouble = f"cannot reach {self._client.base_url}: {error}"
                else:
                    if response.status_code == 429:
                        time.sleep(min(float(response.headers.get("Retry-After", 5)), 60))
                        continue
                    if response.status_code not in (502, 503, 504):
                        return response
                    trouble = f"the server answered {response.status_code}"
            failures += 1
            if failures >= TRIES and not watch:
                fail(f"{trouble}. Run this again later; nothing is stored twice.")
            if failures == 1:
                self._out.print(f"Trying again: {trouble}.")
            time.sleep(min(2 ** (failures - 1), 30))

    def _refuse(self, name: str, why: str) -> float:
        self._outcomes["refused"] += 1
        self._out.print(f"{name}: {why}")
        return float("inf")
