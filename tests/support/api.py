"""The API over real HTTP, as an official's device calls it."""

import uuid

import httpx

from competition.signin.keys import sign_in_path


def signed_in(url, person):
    client = httpx.Client(base_url=url, trust_env=False, timeout=60, headers={"Accept-Language": "en"})
    client.get(sign_in_path(person), follow_redirects=True).raise_for_status()
    client.headers["X-CSRFToken"] = client.cookies["csrftoken"]
    return client


def entry_batch(run, values, **details):
    entry = {"uid": str(uuid.uuid4()), "run": run.pk, "values": values, **details}
    return {"device": f"tablet of {run.pk}", "entries": [entry]}
