"""The labs: their scripts, and the scenes of those that have a view of their own. No Qt."""
