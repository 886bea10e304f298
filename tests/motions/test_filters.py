import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from spanrisk.motions import filters


@pytest.mark.parametrize("frequency", [0.05, 0.1, 0.2, 2.0])
def test_high_pass_has_the_squared_butterworth_gain_and_no_phase(frequency):
    wave = np.sin(2 * np.pi * frequency * np.arange(0, 600, 0.05))
    filtered = filters.high_pass(wave, 0.05, 0.1)
    gain = 1 / (1 + (0.1 / frequency) ** 8)
    assert filtered[4000:8000] == pytest.approx(gain * wave[4000:8000], abs=2e-4)


def test_high_pass_takes_the_ends_to_be_at_rest():
    samples = np.random.default_rng(0).normal(size=500)
    surrounded = filters.high_pass(np.pad(samples, 20_000), 0.02, 0.1)[20_000:-20_000]
    assert filters.high_pass(samples, 0.02, 0.1) == pytest.approx(surrounded, abs=1e-9)


def test_windows_count_all_rows():
    rows = np.zeros((2, 1000))
    rows[0, 100:200] = 1.2
    rows[:, 600:700] = 1
    assert filters.strongest_window(rows, 0.1, 10) == slice(600, 700)
    assert filters.strongest_window(rows, 0.1, 500) == slice(0, 1000)
    assert filters.arias_window(rows[1], 0.055, 0.945, margin=2) == slice(603, 697)


def test_taper_is_half_a_cosine():
    tapered = filters.taper(np.ones(101), 0.1, 1.0)
    assert tapered[[0, 5, 10, 50, 95, 100]] == pytest.approx([0, 0.5, 1, 1, 0.5, 0])


def test_a_record_ends_at_rest():
    rows = filters.taper(np.random.default_rng(0).normal(size=(3, 2000)), 0.01, 0.5)
    velocity = cumulative_trapezoid(filters.remove_drift(rows, 0.01, 0.1), dx=0.01, initial=0)
    assert velocity[:, -1] == pytest.approx(0, abs=1e-9)
    assert np.trapezoid(velocity, dx=0.01) == pytest.approx(0, abs=1e-9)


def test_slow_drift_goes_and_shaking_stays():
    time = np.linspace(0, 40, 4001)
    displacement = np.exp(-(((time - 20) / 3) ** 2)) * np.sin(2 * np.pi * time)
    shaking = np.gradient(np.gradient(displacement, time), time)
    drifting = shaking + 0.3 * np.sin(3 * np.pi * time / 40)
    assert filters.remove_drift(drifting, 0.01, 0.05) == pytest.approx(shaking, abs=1e-6)
