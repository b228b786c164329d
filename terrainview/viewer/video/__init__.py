"""Recording a flight, replaying it, and saving it as a video."""
