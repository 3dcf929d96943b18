"""Recording and playing, through PortAudio. No Qt."""
