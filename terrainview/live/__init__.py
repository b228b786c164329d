"""Real-time pictures on a slow machine: key frames, their warp, and the schedule of both."""
