from django import template

from tracks.geometry import has_geometry

register = template.Library()
register.filter("has_geometry", has_geometry)
