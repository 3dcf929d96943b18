"""The Spectrum Explorer program. Private: only the command line and the setup format are public."""
