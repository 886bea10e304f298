import numpy as np
import pytest
from scipy import signal

from spanrisk.errors import InputError
from spanrisk.motions.measures import intensity, motion_spectrum, response_spectrum
from spanrisk.motions.motion import Motion, stack_rows


def motion(first, second, **more):
    return Motion("m", 0.01, stack_rows([first, second, np.full(3, 9.0)]), **more)


@pytest.mark.parametrize("period", [0.05, 0.2, 1.0])
@pytest.mark.parametrize("damping", [0.02, 0.05, 0.3])
def test_steady_harmonic_response(period, damping):
    """Chopra, Dynamics of Structures, section 3.2: the deformation response factor."""
    time = np.arange(0, 200, 0.004)
    ground = np.sin(2 * np.pi * time / 0.2) * np.sin(np.pi * time / 200) ** 2
    ratio = period / 0.2
    expected = 1 / np.hypot(1 - ratio**2, 2 * damping * ratio)
    assert response_spectrum(ground, 0.004, [period], damping) == pytest.approx([expected], 0.005)


def test_the_peak_after_an_impulse_comes_after_the_record():
    """Undamped, an impulse I leaves free vibration of pseudo-acceleration I·ω."""
    spectrum = response_spectrum([0, 1, 0], 0.001, [1.0, 10.0], damping=0)
    assert spectrum == pytest.approx([0.002 * np.pi, 0.0002 * np.pi], 1e-4)


@pytest.mark.parametrize("period", [0.4, 2.0, 20.0])
def test_agrees_with_scipy_state_space(period):
    ground = np.concatenate([[0], np.random.default_rng(1).normal(size=500), np.zeros(2100)])
    omega = 2 * np.pi / period
    system = ([omega**2], [1, 0.1 * omega, omega**2])
    _, response, _ = signal.lsim(system, ground, 0.01 * np.arange(len(ground)))
    assert response_spectrum(ground, 0.01, period) == pytest.approx([abs(response).max()], 1e-6)


def test_short_periods_of_a_coarse_record_give_its_peak():
    time = np.arange(0, 20, 0.05)
    ground = np.sin(2 * np.pi * time) * np.sin(np.pi * time / 20) ** 2
    assert response_spectrum(ground, 0.05, [0, 0.01]) == pytest.approx(
        [abs(ground).max()] * 2, 0.01
    )


def test_horizontal_definitions_of_motion_along_a_line():
    """Along a line the peak in direction θ is r·|cos θ|, whose median is r/√2."""
    pulse = np.sin(np.linspace(0, 2 * np.pi, 101))
    along = motion(0.3 * pulse, -0.4 * pulse)
    expected = {"larger": 0.4, "geometric_mean": 0.12**0.5, "rotd50": 0.5 / 2**0.5}
    unit = response_spectrum(pulse, 0.01, [0.1, 1])
    for horizontal, peak in expected.items():
        assert intensity(along, "PGA", horizontal) == pytest.approx(peak, 1e-3)
        assert motion_spectrum(along, [0.1, 1], horizontal) == pytest.approx(peak * unit, 1e-3)


def test_rotd50_equals_rotating_every_sample():
    first, second = np.random.default_rng(2).normal(size=(2, 3000))
    peaks = [abs(first * np.cos(a) + second * np.sin(a)).max() for a in np.radians(range(180))]
    assert intensity(motion(first, second), "PGA", "rotd50") == pytest.approx(np.median(peaks))


@pytest.mark.parametrize("horizontal", ["geometric_mean", "rotd50"])
def test_one_horizontal_has_no_mean(horizontal):
    with pytest.raises(InputError, match="needs two horizontal"):
        intensity(motion(np.ones(5), None, missing=("h2",)), "PGA", horizontal)
