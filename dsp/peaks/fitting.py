"""Least squares for several tones at once, by Gauss-Newton steps."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from dsp.arrays import Array
from dsp.peaks.domains import Domain
from dsp.progress import checkpoint

_LONGEST_STEP = 0.3  # bins; a longer step could land on a side lobe
_MOST_STEPS = 30


@dataclass(eq=False)
class Tone:
    """One tone, in the units of `dsp.peaks.domains`. Fitting changes it in place."""

    cycles: float
    lowest: float
    highest: float
    damping: float = 0.0
    damped: bool = False
    """Whether `damping` is fitted."""
    pinned: bool = False
    """Held at Nyquist, where only the cosine exists."""
    parent: "Tone | None" = None
    multiple: int = 1
    """With a parent, the frequency is this multiple of the parent's."""
    width: float = 0.0
    """How wide it looks in the spectrum, in bins."""
    coefficient: complex = 0j
    guess: float = field(init=False)

    def __post_init__(self) -> None:
        self.guess = self.cycles

    def undamp(self) -> None:
        # A strongly damped trial may have wandered anywhere within its width.
        self.cycles = self.guess if self.damping > 3 and not self.pinned else self.cycles
        self.damped, self.damping = False, 0.0

    @property
    def pole(self) -> complex:
        return complex(-self.damping, 2 * np.pi * self.cycles)


@dataclass(frozen=True)
class Spread:
    """A tone's standard deviations, for rows whose weighted noise has the variance 1."""

    cycles: float
    damping: float
    amplitude: float
    phase: float
    evidence: float
    """Half the rise of χ² if the tone were left out."""


def _inverse(normal: Array) -> Array:
    """The inverse of JᵀJ, which stays finite where parameters cannot be told apart."""
    diagonal = np.diag(normal)
    scale = 1 / np.sqrt(np.where(diagonal > 0, diagonal, np.inf))
    return (
        np.linalg.inv(normal * scale * scale[:, None] + 1e-12 * np.eye(len(normal))) * scale * scale[:, None]
    )


class Fit:
    """Fits on construction. The parameters are, in order: the tones' real parts, their imaginary parts,
    the background, the drift, the free frequencies, the free dampings.
    """

    def __init__(
        self, domain: Domain, tones: list[Tone], weights: Array | None = None, drift: bool = False
    ) -> None:
        self.domain, self.tones = domain, tones
        self._weights = np.ones(domain.data.size) if weights is None else weights
        self._nuisance = np.hstack([domain.background, domain.drift]) if drift else domain.background
        self._moving = [
            tone for tone in tones if tone.parent is None and not tone.pinned and tone.lowest < tone.highest
        ]
        self._damped = [tone for tone in tones if tone.damped]
        self._linear_count = 2 * len(tones) + self._nuisance.shape[1]
        self._evaluate()
        for _ in range(_MOST_STEPS if self._moving or self._damped else 0):
            checkpoint()
            if not self._improve():
                break

    def _evaluate(self) -> None:
        """Solve for the linear parameters at the current poles."""
        tones, count, weights = self.tones, len(self.tones), self._weights[:, None]
        for tone in tones:
            tone.cycles = tone.parent.cycles * tone.multiple if tone.parent else tone.cycles
        real, imaginary, ramped_real, ramped_imaginary = self.domain.shapes(
            np.array([tone.pole for tone in tones], complex)
        )
        imaginary[:, [tone.pinned for tone in tones]] = 0
        design = np.hstack([real, imaginary, self._nuisance]) * weights
        self._linear_inverse = _inverse(design.T @ design)
        self._linear, self._rest = np.zeros(design.shape[1]), self.domain.data * self._weights
        for _ in range(2):  # The second round recovers what the normal equations lose to rounding.
            step = self._linear_inverse @ (design.T @ self._rest)
            self._linear, self._rest = self._linear + step, self._rest - design @ step
        a, b = self._linear[:count], self._linear[count : 2 * count]
        for tone, coefficient in zip(tones, a + 1j * b, strict=True):
            tone.coefficient = coefficient
        shares = [
            [tone.multiple * (moving in (tone, tone.parent)) for moving in self._moving] for tone in tones
        ]
        by_cycles = (
            2
            * np.pi
            * (a * ramped_imaginary - b * ramped_real)
            @ np.reshape(shares, (count, len(self._moving)))
        )
        by_damping = -(a * ramped_real + b * ramped_imaginary)[:, [tone.damped for tone in tones]]
        self._jacobian = np.hstack([design, by_cycles * weights, by_damping * weights])
        self.chi_square = float(self._rest @ self._rest)

    def _improve(self) -> bool:
        """One step, halved until it helps. False once there is nothing more to gain."""
        jacobian, before = self._jacobian, self.chi_square
        gradient = jacobian.T @ self._rest
        step = _inverse(jacobian.T @ jacobian) @ gradient
        if (
            step @ gradient < 0.003 * before / self._rest.size
            or np.abs(step[self._linear_count :]).max() < 1e-12
        ):
            return False
        cycle_steps, damping_steps = np.split(step[self._linear_count :], [len(self._moving)])
        cycles, dampings = [tone.cycles for tone in self._moving], [tone.damping for tone in self._damped]
        for share in (1, 0.4, 0.1, 0):
            for tone, start, change in zip(self._moving, cycles, cycle_steps, strict=True):
                longest = _LONGEST_STEP + tone.damping / (2 * np.pi) * (tone.damping > 0)
                tone.cycles = min(
                    max(start + share * min(max(change, -longest), longest), tone.lowest), tone.highest
                )
            for tone, start, change in zip(self._damped, dampings, damping_steps, strict=True):
                longest = 1 + abs(start) / 2
                tone.damping = max(start + share * min(max(change, -longest), longest), -3.0)
            self._evaluate()
            if self.chi_square < before:
                return before - self.chi_square > 0.003 * before / self._rest.size
        return False

    @property
    def residual(self) -> Array:
        return self._rest / self._weights

    @property
    def freedom(self) -> int:
        return self._jacobian.shape[0] - self._jacobian.shape[1]

    @cached_property
    def _covariance(self) -> Array:
        return _inverse(self._jacobian.T @ self._jacobian)

    @cached_property
    def leverage(self) -> Array:
        """The share of each row's noise that the fit absorbs."""
        return np.clip(np.einsum("ij,ij->i", self._jacobian @ self._covariance, self._jacobian), 0, 1)

    @property
    def drift_evidence(self) -> float:
        """The rise of χ² if the drift were left out."""
        part = slice(self._linear_count - self.domain.drift.shape[1], self._linear_count)
        return float(self._linear[part] @ _inverse(self._covariance[part, part]) @ self._linear[part])

    def spread(self, tone: Tone) -> Spread:
        index = self.tones.index(tone)
        pair = np.ix_(*2 * [[index, index + len(self.tones)]])
        size = abs(tone.coefficient) or 1.0
        along = np.array([tone.coefficient.real, tone.coefficient.imag]) / size
        across = np.array([-along[1], along[0]])

        def deviation(among: list[Tone], member: Tone, first: int) -> float:
            place = first + among.index(member) if member in among else None
            return 0.0 if place is None else float(np.sqrt(abs(self._covariance[place, place])))

        return Spread(
            cycles=tone.multiple * deviation(self._moving, tone.parent or tone, self._linear_count),
            damping=deviation(self._damped, tone, self._linear_count + len(self._moving)),
            amplitude=float(np.sqrt(abs(along @ self._covariance[pair] @ along))),
            phase=float(np.sqrt(abs(across @ self._covariance[pair] @ across))) / size,
            evidence=float(size**2 * along @ _inverse(self._linear_inverse[pair]) @ along) / 2,
        )
