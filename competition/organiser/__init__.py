"""The organiser's services, and under `pages` their forms and views."""
