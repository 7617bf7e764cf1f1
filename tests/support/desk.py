"""Hands files in as the desk does: through the API, or on its page."""

import hashlib
import uuid


class Sending:
    """One upload through Django's test client."""

    def __init__(self, client, event, content, name="a.tif", uid=None):
        self.client, self.content, self.name, self.uid = client, content, name, uid or str(uuid.uuid4())
        self._url = f"/api/v1/events/{event.pk}/uploads/"

    def begin(self):
        facts = {"uid": self.uid, "name": self.name, "size": len(self.content)}
        return self.client.post(self._url, facts, "application/json")

    def put(self, start, end):
        query = f"offset={start}&sha256={hashlib.sha256(self.content[:end]).hexdigest()}"
        return self.client.put(f"{self._url}{self.uid}/?{query}", self.content[start:end])
