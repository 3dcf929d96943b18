"""The mathematics of the labs. Not part of the public interface."""
