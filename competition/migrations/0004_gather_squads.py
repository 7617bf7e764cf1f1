"""Stands alone, because PostgreSQL does not alter a table in the transaction that changed its rows."""

from django.apps.registry import Apps
from django.db import migrations


def _gather(apps: Apps, schema_editor: object) -> None:
    """Entries are one team only if they agree in everything, and in more than a name. Cards keep the reach they had."""
    Squad, Team = (apps.get_model("competition", name) for name in ("Squad", "Team"))
    squads: dict[object, object] = {}
    for team in Team.objects.select_related("track", "division").order_by("pk"):
        event_id, division = team.track.event_id, team.division and team.division.name
        is_described = not team.removed and (team.organisation or team.members)
        key = (event_id, team.name, team.organisation, frozenset(team.members), division) if is_described else team.pk
        if key not in squads:
            squads[key] = Squad.objects.create(event_id=event_id)
        Team.objects.filter(pk=team.pk).update(squad=squads[key])


class Migration(migrations.Migration):
    dependencies = [("competition", "0003_squads_and_rehearsals")]

    operations = [migrations.RunPython(_gather, migrations.RunPython.noop)]
