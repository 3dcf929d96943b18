"""Qt parts that the panels, the sidebar and the window share."""
