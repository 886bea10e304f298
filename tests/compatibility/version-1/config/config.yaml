version: 1
title: Seismic fragility of a steel railway bridge
records: records/manifest.csv
processing: {baseline: none, highpass_hz: null, lowpass_hz: null, start_s: 0.0, end_s: null, arias_kept: 1.0}
intensity:
  measure: PGA
  horizontal: larger
  period_s: null
  design: ida
  levels: [0.3, 0.8, 1.5]
  stripes: null
  tolerance: null
  highest_level: null
  scale_warning: 20.0
engine: condensed
analysis: {time_step_s: 0.005, rest_s: 0.0, angle_deg: 0.0, modes: 60, large_displacements: false, time_limit_s: 7200.0}
audit: {analyses: 1, duration_s: 0.5, tolerance: 0.05}
model:
  span_m: 8.0
  panels: 4
  girder_spacing_m: 4.0
  floor_level_m: -0.55
  bearing_level_m: null
  girder: RIVETED1820
  cross_beam: IPN450
  stringers:
    inner: {offset_m: 0.35, section: IPN300, load_share: 0.25}
    middle: {offset_m: 1.0, section: IPN300, load_share: 0.2}
    edge: {offset_m: 1.6, section: UPN240, load_share: 0.05}
  steel: {yield_mpa: 235.0, elastic_modulus_gpa: 210.0, shear_modulus_gpa: 81.0, density_t_m3: 7.85, hardening: 0.01}
  deck_plate_mm: 2.0
  deck_t_m: 4.5
  train_t_m: 8.0
  damping: {ratio: 0.04, second_frequency_hz: 20.0, mass_coefficient_per_s: null, stiffness_coefficient_s: null}
  bearings:
    fixed_longitudinal: {gap_mm: 2.0, stiffness_kn_mm: 210.0, yield_kn: 300.0, hardening: 0.02, points_mm_kn: null}
    fixed_transverse: {gap_mm: 1.5, stiffness_kn_mm: 350.0, yield_kn: 300.0, hardening: 0.02, points_mm_kn: null}
    sliding_transverse: {gap_mm: 3.0, stiffness_kn_mm: 87.5, yield_kn: 300.0, hardening: 0.02, points_mm_kn: null}
    friction: {coefficient: 0.35, stiffness_kn_mm: 100.0, reaction: gravity}
    vertical_stiffness_kn_mm: 5000.0
    gap_stiffness_ratio: 0.001
    hysteretic: false
limits: {}
fitting: {confidence: 0.9, resamples: 100, seed: 1, capacity_beta: 0.0, group_by: site_class}
hazard: null
train_occupancy: null
report: {im_min: 0.0, im_max: null}
