"""Settings, the analysis pipeline and exports. No Qt."""
