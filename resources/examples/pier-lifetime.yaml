# spanrisk scour pier-lifetime.yaml --out results
# An invented pier and river. Every value is assumed, the model factor too.
model: hec18
pier_width_m: 1.6
foundation_depth_m: 4.5
model_factor: {distribution: lognormal, mean: 1.0, cov: 0.2}
flood:
  file: pier-peaks.csv
  family: gumbel
  bed_width_m: 30
  side_slope: 1.5
  manning_n: {distribution: lognormal, mean: 0.032, cov: 0.2}
  slope: 0.001
  service_life_years: 75
