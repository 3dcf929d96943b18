"""What each panel shows: pure functions from an analysis to chart descriptions. No Qt."""
