# spanrisk scour pier.yaml --out results
# The pier of Yanmaz & Çalamak (2016), combination B. A plain number is a fixed value.
model: dimensionless # or as_printed, hec18
pier_width_m: 1.6
foundation_depth_m: 2.0
duration_s: 14400
flow_depth_m: {distribution: normal, mean: 1.4, cov: 0.15}
velocity_m_s: {distribution: normal, mean: 0.70, cov: 0.015}
d50_m: {distribution: normal, mean: 0.004, cov: 0.075}
