"""What every model shares: declared parameters, one `solve`, batches and tables of scenarios."""
