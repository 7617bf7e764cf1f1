"""The control room: how far each track is, what waits for whom, and what to do next. It writes nothing."""
