# ./run systems --configfile examples/rossler.yaml
plugins: [rossler.py]
systems:
  rossler:
    truth: { c: 5.7 }
    model: { c: 5.9 }
    sampling_interval: 1.0
    longest_lead: 20.0
    compared_lead: 10.0
    observation_noise: 0.2
    bin_width: 1.0
