"""What a person sees: matrices as text and LaTeX, drawings of a system, plots of a solution."""
