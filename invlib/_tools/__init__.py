"""The tools beside the replication: `reproduce`'s runner, `check`, `sweep`, and the table readers."""
