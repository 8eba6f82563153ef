"""Learn and teach Markov chain Monte Carlo."""
