"""The sheets that notaries print and teams sign."""
