"""The tour: eight interactive stops that explain why crossover needs diversity."""
