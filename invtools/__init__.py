"""The tools for other people's tables: `invlib check` and `invlib sweep`. No notebook imports them."""
