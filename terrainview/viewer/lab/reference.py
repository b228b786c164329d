"""The reference, built up in steps short enough to leave the panel its frames."""

import moderngl

from terrainview.render.accumulate import REFERENCE_SAMPLES, Accumulator
from terrainview.render.frame.request import FrameRequest
from terrainview.render.pipeline import Pipeline
from terrainview.scene.scene import Scene
from terrainview.settings.view import Filter

# `off` ignores these, so tuning them against the reference does not start it again.
_TUNING = ("terrain", "textures", "edges", "variance", "taps", "fade_start", "fade_end", "cosine")
_UNFILTERED = {"filter": {"mode": "off", **{name: getattr(Filter(), name) for name in _TUNING}}}
_FIRST_LOOK = 96  # jittered frames, which improve all of the picture at once


class Reference:
    """First a look that is quick to improve, and then the reference itself, strip by strip."""

    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline = pipeline
        self._accumulator = Accumulator(pipeline, interactive=True)
        self._job: tuple[Scene, FrameRequest, int, int] | None = None
        self._stage = (0, 0)  # the samples that the last stage reached, and that this one will

    @property
    def count(self) -> int:
        """Roughly how many samples a pixel has."""
        before, after = self._stage
        return before + int(self._accumulator.progress * (after - before) + 1e-9)

    @property
    def texture(self) -> moderngl.Texture | None:
        return self._accumulator.texture if self.count else None

    @property
    def done(self) -> bool:
        return self._job is None or self.count >= self._job[2]

    def want(self, scene: Scene, request: FrameRequest, samples: int) -> bool:
        """Start again, and say so, unless this is the picture being built."""
        job = (scene.replace(_UNFILTERED), request, samples, self._pipeline.programs.generation)
        if job == self._job:
            return False
        self._job, self._stage = job, (0, 0)
        return True

    def step(self) -> None:
        assert self._job is not None
        scene, request, samples, _ = self._job
        reached = self._stage[1]
        if not reached or self._accumulator.done:
            look = not reached and samples >= REFERENCE_SAMPLES
            self._stage = (reached, _FIRST_LOOK if look else samples)
            self._accumulator.start(scene, request, self._stage[1])
        self._accumulator.step()

    def release(self) -> None:
        self._accumulator.release()
        self._job, self._stage = None, (0, 0)
