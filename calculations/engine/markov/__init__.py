"""Continuous-time Markov chains, solved without subtraction so that tiny results keep their digits."""
