"""Chart descriptions, and how they are drawn, panned and zoomed."""
