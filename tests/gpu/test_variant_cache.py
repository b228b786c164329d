from terrainview.gpu import programs
from terrainview.gpu.context import own_context


def test_variants_in_use_outlast_the_usual_number_and_go_when_they_are_idle(monkeypatch):
    monkeypatch.setattr(programs, "_KEPT_VARIANTS", 2)
    with own_context() as ctx:
        cache = programs.Programs(ctx)

        def frame(count):
            return [cache.get("lib/copy.frag", {"SCREEN_DEPTH": depth}) for depth in range(count)]

        first = frame(4)
        assert frame(4) == first
        for _ in range(programs._RECENT_USES):
            frame(2)
        assert [new is old for new, old in zip(frame(4), first, strict=True)] == [1, 1, 0, 0]
        cache.release()
