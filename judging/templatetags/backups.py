from django import template

from judging.backups.status import report

register = template.Library()
register.simple_tag(report, name="backup_report")
