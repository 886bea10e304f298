# Which of the assumed values matter? Copy this file over a study's config/config.yaml.
# Each distribution is centred on the default. The spreads are assumed too: they say how little
# the paper tells, not how real bridges vary.
version: 1
title: Modelling uncertainty of a steel railway bridge
records: starter

uncertainty:
  samples: 300

model:
  panels: {distribution: uniform, low: 10.5, high: 17.5}
  girder_spacing_m: {distribution: uniform, low: 3.6, high: 4.4}
  floor_level_m: {distribution: uniform, low: -0.7, high: -0.4}
  girder:   # the default girder as plates, so that its flanges can vary
    depth_mm: 1820
    width_mm: 360
    web_mm: 14
    flange_mm: {distribution: uniform, low: 45, high: 57}
    weak_inertia_cm4: 31300
    torsion_cm4: 1200
  stringers:
    middle: {offset_m: {distribution: uniform, low: 0.85, high: 1.15}}
  steel:
    hardening: {distribution: uniform, low: 0.005, high: 0.015}
  deck_plate_mm: {distribution: lognormal, mean: 2.0, cov: 0.4}
  deck_t_m: {distribution: uniform, low: 3.5, high: 5.5}
  train_t_m: {distribution: uniform, low: 5.6, high: 10.4}
  damping:
    ratio: {distribution: uniform, low: 0.02, high: 0.06}
    second_frequency_hz: {distribution: uniform, low: 10, high: 30}
  bearings:
    fixed_longitudinal:
      yield_kn: {distribution: lognormal, mean: 300, cov: 0.3}
      hardening: {distribution: uniform, low: 0.005, high: 0.035}
    fixed_transverse:
      yield_kn: {distribution: lognormal, mean: 300, cov: 0.3}
      hardening: {distribution: uniform, low: 0.005, high: 0.035}
    sliding_transverse:
      yield_kn: {distribution: lognormal, mean: 300, cov: 0.3}
      hardening: {distribution: uniform, low: 0.005, high: 0.035}
    friction:
      stiffness_kn_mm: {distribution: lognormal, mean: 100, cov: 0.5}
    vertical_stiffness_kn_mm: {distribution: lognormal, mean: 5000, cov: 0.5}
    gap_stiffness_ratio: {distribution: uniform, low: 0.0002, high: 0.0018}
