"""What each paper says, as plain JSON in both languages. It carries the facts that a signature covers.

Content leaves out what stands around a sheet: whether the track is final, who has signed, the history of the result
and the event's letterhead.
"""
