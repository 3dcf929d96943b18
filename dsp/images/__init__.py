"""The two-dimensional transform. x runs to the right and y upward, so angles turn anticlockwise as seen."""

from dsp.images.image import Image, keep_every
from dsp.images.loading import load
from dsp.images.masks import MaskShape, mask
from dsp.images.patterns import pattern
from dsp.images.transforms import ImageTransform, Spot, transform

__all__ = [
    "Image",
    "ImageTransform",
    "MaskShape",
    "Spot",
    "keep_every",
    "load",
    "mask",
    "pattern",
    "transform",
]
