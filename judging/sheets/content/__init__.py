"""What each paper says, as plain JSON in both languages. Its hash is what a signature is bound to.

Content leaves out whatever may change while a signature stands: whether the track is final, who has signed, and the
event's letterhead.
"""
