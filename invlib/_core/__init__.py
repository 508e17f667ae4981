"""What every layer above builds on: errors, numerics, declared parameters and batches."""
