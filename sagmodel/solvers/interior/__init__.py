"""The interior-point method, which closes tight gaps."""
