"""The compiled core: the random stream, the samplers and the surplus loops."""
