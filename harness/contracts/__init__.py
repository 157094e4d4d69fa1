"""What a generator, sampler, process or test must offer to plug in."""
