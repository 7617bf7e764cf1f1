"""A module for each page of the organiser: its forms, then its views."""
