"""The fault drill: plays a synthetic event on a server of its own, breaks that server, and checks what is left."""
