"""What every paper's replication shares: its record, its steps, the result files and the plots."""
