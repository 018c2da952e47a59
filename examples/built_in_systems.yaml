# ./run systems --configfile examples/built_in_systems.yaml
# Each forecast model has one parameter wrong by one to four per cent.
systems:
  lorenz63:
    truth: { r: 28 }
    model: { r: 29 }
    sampling_interval: 0.1
    longest_lead: 2.0
    compared_lead: 1.0
    observation_noise: 0.2
    bin_width: 2.0
  moore_spiegel:
    truth: { r: 100 }
    model: { r: 101 }
    sampling_interval: 0.1
    longest_lead: 2.0
    compared_lead: 1.0
    observation_noise: 0.01
    bin_width: 0.25
  lorenz96:
    truth: { dimension: 40, forcing: 8 }
    model: { dimension: 40, forcing: 8.3 }
    sampling_interval: 0.1
    longest_lead: 2.0
    compared_lead: 1.0
    observation_noise: 0.2
    bin_width: 1.0
